import { mapPaced, type Pacer } from '../../common/pace.ts';
import type { JsonObject } from '../../json/value.ts';
import type { Field } from '../../mapping/field.ts';
import { readLists } from '../../mapping/items.ts';
import type { Mapping } from '../../mapping/mapping.ts';
import { listAround, listsBetween } from '../../mapping/nested-lists.ts';
import { readStored } from '../../mapping/read-stored.ts';
import { SegmentCache } from '../../segment/cache.ts';
import { Column, entriesOf } from '../../segment/column.ts';
import { compareDerived, digestField, type Digests } from '../../segment/digests.ts';
import { allLive, SegmentReader } from '../../segment/reader.ts';
import { ROUTING } from '../../segment/segment.ts';
import { writeSegment } from '../../segment/writer.ts';
import type { StoredDocument } from '../../store/rows.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { parseSource } from '../documents/document.ts';
import type { Finding } from './difference.ts';

const NO_VALUES = new Column(entriesOf([], []), 0);

/** What is kept of a segment while its documents are compared, so that it is read only once. */
export interface Audit {
  readonly segment: string;
  /** The differences within the segment, which concern no single document. */
  readonly findings: readonly Finding[];
  readonly ids: Column;
  readonly seqNos: Column;
  readonly routings: Column | undefined;
  readonly docsBySeqNo: Uint32Array;
  /** By the field's number. A field that was mapped after the audit has none. */
  readonly digests: ReadonlyMap<number, Digests>;
  /** The mapping that the digests were taken by. */
  readonly mapping: Mapping;
}

const listKeysOf = (mapping: Mapping, { path }: Field): string[] =>
  listsBetween(mapping, '', listAround(mapping, path)).map(({ key }) => key);

/** The fields of which a segment should have every value. */
export const fieldsExpectedIn = ({ segment }: SegmentReader, { fields }: Mapping): Field[] =>
  fields.filter(({ epoch = 0 }) => epoch <= segment.epoch);

/** Reads a whole segment. It throws INDEX_DAMAGED for a part that is missing or fails its checksum. */
export async function auditSegment(reader: SegmentReader, mapping: Mapping, pacer: Pacer): Promise<Audit> {
  const { id, parts, size } = reader.segment;
  for (const name of parts.keys()) {
    await reader.bytesOf(name);
    if (pacer.isDue) await pacer.pause();
  }
  const findings: Finding[] = [];
  const digests = new Map<number, Digests>();
  for (const field of fieldsExpectedIn(reader, mapping)) {
    digests.set(field.number, await digestField(reader, field, pacer, listKeysOf(mapping, field)));
    const { hasRightAccuracyTerms, hasRightTotals } = await compareDerived(reader, field, pacer);
    const note = (kind: Finding['kind'], what: string): unknown =>
      findings.push({
        kind,
        field: field.path,
        message: `The ${what} of segment ${id} do not fit its values.`,
      });
    if (!hasRightAccuracyTerms) note('accuracy_counts', 'accuracy terms');
    if (!hasRightTotals) note('field_totals', 'totals');
  }
  return {
    segment: id,
    findings,
    // A segment that only deletes has no columns.
    ids: size > 0 ? await reader.ids() : NO_VALUES,
    seqNos: size > 0 ? await reader.seqNos() : NO_VALUES,
    routings: await reader.column(ROUTING),
    docsBySeqNo: size > 0 ? await reader.docsBySeqNo() : new Uint32Array(0),
    digests,
    mapping,
  };
}

const CACHE_BYTES = 8 * 1024 * 1024;

/** A row, and its document in the segment. */
export interface MatchedRow {
  readonly stored: StoredDocument;
  readonly doc: number;
}

/** Indexes some sources into a segment in memory, and compares each document's fields in the two segments. */
export async function compareSources(
  { name, mapping }: IndexDefinition,
  { audit, fields, pacer }: { audit: Audit; fields: readonly Field[]; pacer: Pacer },
  pairs: readonly MatchedRow[],
): Promise<Finding[]> {
  const findings: Finding[] = [];
  const read = await mapPaced(pairs, ({ stored, doc }) => {
    const { id, routing } = stored;
    const source = sourceIn(stored);
    if (!source) {
      findings.push({ kind: 'source', id, message: 'The source is not a JSON object.', remedy: 'write' });
      return [];
    }
    const [code] = audit.routings?.codesOf(doc) ?? [];
    if ((code === undefined ? undefined : audit.routings?.valueOf(code)) !== routing?.toWellFormed())
      findings.push({ kind: 'terms_and_values', id, message: 'Its routing is not that of its row.' });
    const invalid = new Set<Field>();
    const values = readStored(mapping, source, fields, { onInvalid: (field) => invalid.add(field) });
    for (const field of [...invalid].filter((own) => wasAlwaysStrict(own) && !own.hasUnfitValues)) {
      const message = 'The source has a value that does not fit the field.';
      findings.push({ kind: 'source', id, field: field.path, message, remedy: 'write' });
    }
    // The new segment sorts its documents. Each carries its number in the stored segment as its sequence number, to be found again.
    return [{ id, seqNo: doc, routing, invalid, lists: readLists(mapping, source, fields), ...values }];
  });
  const documents = new Map(read.flat().map((document) => [document.seqNo, document]));
  if (documents.size === 0) return findings;

  const input = { from: 0, to: 0, documents: [...documents.values()], superseded: [] };
  const parts = { index: name, cache: new SegmentCache(CACHE_BYTES), read: () => Promise.resolve(undefined) };
  const fresh = new SegmentReader(allLive(await writeSegment(mapping, input, pacer)), parts);
  const { codes: storedDocs } = await fresh.seqNos();
  for (const field of fields) {
    const lists = listKeysOf(mapping, field);
    // An object around the field has become a nested list since the audit, so the digests cannot be compared.
    if (lists.join() !== listKeysOf(audit.mapping, field).join()) continue;
    const [actual, expected] = [
      audit.digests.get(field.number),
      await digestField(fresh, field, pacer, lists),
    ];
    storedDocs.forEach((doc, freshDoc) => {
      const document = actual && actual(doc) !== expected(freshDoc) ? documents.get(doc) : undefined;
      // A value that is invalid now may have been indexed under the field's earlier parameters.
      if (!document || (document.invalid.has(field) && !wasAlwaysStrict(field))) return;
      const message = 'Its terms or values are not those that the source gives.';
      findings.push({ kind: 'terms_and_values', id: document.id, field: field.path, message });
    });
    if (pacer.isDue) await pacer.pause();
  }
  return findings;
}

function sourceIn(stored: StoredDocument): JsonObject | undefined {
  try {
    return parseSource(stored);
  } catch {
    return undefined;
  }
}

/** Whether every write has refused a value that does not fit the field. If not, finding one in a source is no fault. */
const wasAlwaysStrict = ({ epoch, isSubField, parameters }: Field): boolean =>
  !epoch && !isSubField && parameters.ignore_malformed === undefined && parameters.coerce === undefined;
