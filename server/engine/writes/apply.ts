import { KalendsError } from '../../errors.ts';
import { mergeJson } from '../../json/merge.ts';
import { applyPatch } from '../../json/patch.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { jsonEquals, type JsonNumber, type JsonObject } from '../../json/value.ts';
import { indexDocument, type IndexedDocument } from '../../mapping/index-document.ts';
import { MAX_ROW_BYTES, StoredDocument } from '../../store/rows.ts';
import { parseSource } from '../documents/document.ts';
import type { IndexBatch } from './index-batch.ts';
import type { UpdateOperation, WriteResult, WriteSuccess } from './operation.ts';
import { asDocument, type PendingWrite } from './pending.ts';
import { nextVersion } from './versions.ts';

/** A write, with the routing value that its index or alias settled on. */
export interface RoutedWrite {
  readonly write: PendingWrite;
  readonly routing: string | undefined;
}

/** Applies one operation in memory. If it throws, the batch is as it was. */
export function applyWrite(batch: IndexBatch, routed: RoutedWrite): WriteSuccess {
  const { operation } = routed.write;
  switch (operation.action) {
    case 'index':
      return replace(batch, routed, asDocument(operation.document, 'document'), routed.write.text);
    case 'update':
      return update(batch, routed, operation);
    case 'delete':
      return remove(batch, routed.write);
  }
}

const versionFor = (batch: IndexBatch, write: PendingWrite): number | bigint =>
  nextVersion(write, batch.document(write.id), batch.deletedAt(write.id));

function replace(batch: IndexBatch, routed: RoutedWrite, source: JsonObject, text?: string): WriteSuccess {
  const version = versionFor(batch, routed.write);
  const indexed = indexDocument(batch.index.mapping, source, routed.write.now);
  return store(batch, routed, version, indexed, indexed.source === source ? text : undefined);
}

function update(batch: IndexBatch, routed: RoutedWrite, operation: UpdateOperation): WriteSuccess {
  const { write } = routed;
  const current = batch.document(write.id);
  if (!current) {
    const upsert = operation.docAsUpsert ? operation.doc : operation.upsert;
    if (upsert !== undefined) return replace(batch, routed, asDocument(upsert, 'upsert'));
    throw new KalendsError(
      'DOCUMENT_NOT_FOUND',
      `Index "${batch.index.name}" has no document ${quote(write.id)}.`,
      {
        index: batch.index.name,
        field: 'id',
        value: write.id,
        hint: 'Pass "upsert" or "docAsUpsert" to create it.',
      },
    );
  }

  const version = versionFor(batch, write);
  const before = parseSource(current);
  const changed = operation.patch
    ? applyPatch(before, operation.patch)
    : mergeJson(before, asDocument(operation.doc ?? {}, 'doc'));
  const indexed = indexDocument(batch.index.mapping, changed, write.now);
  if (operation.detectNoop !== false && jsonEquals(before, indexed.source, sameSpelling))
    return success(batch, 'noop', current);
  // As in Elasticsearch, an update cannot change a document's routing.
  return store(batch, { write, routing: current.routing }, version, indexed);
}

/** Writing 1.0 over 1 changes what a read returns, so it is a change. */
const sameSpelling = (left: JsonNumber, right: JsonNumber): boolean => String(left) === String(right);

function store(
  batch: IndexBatch,
  { write: { id }, routing }: RoutedWrite,
  version: number | bigint,
  { mapping, source, fields, ignored }: IndexedDocument,
  text = stringifyJson(source),
): WriteSuccess {
  const current = batch.document(id);
  const seqNo = batch.nextSeqNo(id);
  const stored = StoredDocument.from(
    { id, version, seqNo, createdSeqNo: current?.createdSeqNo ?? seqNo, routing },
    text,
    fields,
    ignored,
  );
  if (stored.isTooLarge) {
    throw new KalendsError(
      'TOO_LARGE',
      `Document ${quote(id)} takes more than ${MAX_ROW_BYTES} bytes with its terms and values.`,
      {
        hint: 'Split it, or map its largest fields with "index": false.',
      },
    );
  }
  batch.put(stored, mapping);
  return success(batch, current ? 'updated' : 'created', stored);
}

/** A delete that finds nothing still leaves a tombstone, in case the write that it follows arrives late. */
function remove(batch: IndexBatch, write: PendingWrite): WriteSuccess {
  const { id } = write;
  const [version, seqNo] = [versionFor(batch, write), batch.nextSeqNo(id)];
  const result = batch.document(id) ? 'deleted' : 'not_found';
  batch.delete(id, version);
  return { index: batch.index, id, result, version, seqNo, lane: batch.laneOf(id), stored: undefined };
}

function success(batch: IndexBatch, result: WriteResult, stored: StoredDocument): WriteSuccess {
  const { id, version, seqNo } = stored;
  return { index: batch.index, id, result, version, seqNo, lane: batch.laneOf(id), stored };
}
