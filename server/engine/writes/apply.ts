import { indexLeniently, indexLenientlyInSteps, type Origin } from '../../bson/index-leniently.ts';
import { KalendsError } from '../../common/errors.ts';
import { applyPatch, mergeJson } from '../../json/patch.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { jsonEquals, type JsonNumber, type JsonObject } from '../../json/value.ts';
import { keepingContract, keepingContractInSteps } from '../../mapping/check-contract.ts';
import { indexDocument, indexDocumentInSteps, type IndexedDocument } from '../../mapping/index-document.ts';
import { LARGE_SOURCE_LENGTH } from '../../mapping/items.ts';
import { compileScript } from '../../script/compile.ts';
import type { ScriptDocument } from '../../script/update-context.ts';
import { type DocumentHead, StoredDocument } from '../../store/rows.ts';
import { mappingTypeOf } from '../catalog/mapping-type.ts';
import { parseSource } from '../documents/document.ts';
import { runInPlace, runOnIndex } from '../scripts/run.ts';
import type { IndexBatch } from './index-batch.ts';
import { type Analyzed, LargeDocument } from './large-document.ts';
import { NEVER_WRITTEN, type UpdateOperation, type WriteResult, type WriteSuccess } from './operation.ts';
import type { PendingWrite } from './pending.ts';
import { asDocument, checkLeastSize, checkSourceSize } from './prepare.ts';
import { nextVersion } from './versions.ts';

/** A write, with the routing value that its index or alias settled on. */
export interface RoutedWrite {
  readonly write: PendingWrite;
  readonly routing: string | undefined;
  /** What came of its source, after a first try has thrown `LargeDocument`. */
  readonly analyzed?: Analyzed | KalendsError;
}

/** Applies one operation in memory. If it throws, the batch is as it was. */
export function applyWrite(batch: IndexBatch, routed: RoutedWrite): WriteSuccess {
  const { operation } = routed.write;
  switch (operation.action) {
    case 'index':
      return put(batch, routed, asDocument(operation.document, 'document'), operation.lenient);
    case 'update':
      return update(batch, routed, operation);
    case 'delete':
      return remove(batch, routed.write);
  }
}

const versionFor = (batch: IndexBatch, write: PendingWrite): number | bigint =>
  nextVersion(write, batch.document(write.id), batch.deletedAt(write.id));

/** With an origin, the source is indexed leniently. */
function analyze(
  batch: IndexBatch,
  { write, analyzed }: RoutedWrite,
  source: JsonObject,
  origin?: Origin,
): Analyzed {
  if (analyzed instanceof KalendsError) throw analyzed;
  if (analyzed) return analyzed;
  const { mapping } = batch.index;
  const { now } = write.request;
  if (checkLeastSize(write.id, source, batch.limits) <= LARGE_SOURCE_LENGTH)
    return origin
      ? indexLeniently(mapping, source, origin)
      : keepingContract(mapping, indexDocument(mapping, source, now));
  throw new LargeDocument(
    origin
      ? indexLenientlyInSteps(mapping, source, origin)
      : keepingContractInSteps(mapping, indexDocumentInSteps(mapping, source, now)),
  );
}

function replace(batch: IndexBatch, routed: RoutedWrite, source: JsonObject, text?: string): WriteSuccess {
  const version = versionFor(batch, routed.write);
  const indexed = analyze(batch, routed, source);
  return store(batch, routed, version, indexed, indexed.source === source ? text : undefined);
}

function put(batch: IndexBatch, routed: RoutedWrite, document: JsonObject, origin?: Origin): WriteSuccess {
  const { script, id, text } = routed.write;
  if (origin) {
    const version = versionFor(batch, routed.write);
    const indexed = analyze(batch, routed, document, origin);
    const written = store(batch, routed, version, indexed, text);
    return indexed.problems?.length ? { problems: indexed.problems, ...written } : written;
  }
  if (!script) return replace(batch, routed, document, text);
  return replace(batch, routed, runOnIndex(script, document, batch.document(id), batch.index.mapping));
}

function update(batch: IndexBatch, routed: RoutedWrite, operation: UpdateOperation): WriteSuccess {
  const { write } = routed;
  const current = batch.document(write.id);
  if (!current) return upsert(batch, routed, operation);

  const version = versionFor(batch, write);
  const before = parseSource(current);
  const changed = write.script
    ? runInPlace(
        write.script,
        asScriptSees(batch, write.id, current, before),
        write.request.now,
        batch.index.mapping,
      )
    : withChanges(before, operation);
  if (changed === 'delete') return remove(batch, write);
  if (changed === 'noop') return success(batch, 'noop', current);

  const indexed = analyze(batch, routed, changed);
  if ((operation.detectNoop ?? !write.script) && jsonEquals(before, indexed.source, sameSpelling))
    return success(batch, 'noop', current);
  // As in Elasticsearch, an update cannot change a document's routing.
  return store(batch, { write, routing: current.routing }, version, indexed);
}

function withChanges(source: JsonObject, { patch, doc = {} }: UpdateOperation): JsonObject {
  return patch ? applyPatch(source, patch) : mergeJson(source, asDocument(doc, 'doc'));
}

function upsert(batch: IndexBatch, routed: RoutedWrite, operation: UpdateOperation): WriteSuccess {
  const { id, script, request } = routed.write;
  const given = operation.docAsUpsert ? operation.doc : operation.upsert;
  if (given === undefined) {
    throw new KalendsError(
      'DOCUMENT_NOT_FOUND',
      `Index "${batch.index.name}" has no document ${quote(id)}.`,
      {
        index: batch.index.name,
        field: 'id',
        value: id,
        hint: 'Pass "upsert" or "docAsUpsert" to create it.',
      },
    );
  }
  const document = asDocument(given, 'upsert');
  if (!script) return replace(batch, routed, document);
  if (!operation.scriptedUpsert) {
    // Compile the script although it does not run, so that a broken one fails on the first write and not the second.
    compileScript(script.source, 'update');
    return replace(batch, routed, document);
  }
  const created = runInPlace(
    script,
    asScriptSees(batch, id, routed, document),
    request.now,
    batch.index.mapping,
  );
  if (typeof created !== 'string') return replace(batch, routed, created);
  const [version, seqNo] = [NEVER_WRITTEN, NEVER_WRITTEN];
  return {
    index: batch.index,
    id,
    result: 'noop',
    version,
    seqNo,
    lane: batch.laneOf(id),
    stored: undefined,
  };
}

function asScriptSees(
  { index }: IndexBatch,
  id: string,
  { version, routing }: Partial<DocumentHead>,
  source: JsonObject,
): ScriptDocument {
  return {
    index: index.name,
    type: mappingTypeOf(index),
    id,
    version: version ?? null,
    routing: routing ?? null,
    source,
  };
}

/** Compares numbers as written. Writing 1.0 over 1 changes what a read returns, so it is not a no-op. */
const sameSpelling = (left: JsonNumber, right: JsonNumber): boolean => String(left) === String(right);

function store(
  batch: IndexBatch,
  { write: { id }, routing }: RoutedWrite,
  version: number | bigint,
  { mapping, source, fields, ignored, lists, isLarge }: IndexedDocument,
  text = stringifyJson(source),
): WriteSuccess {
  checkSourceSize(id, text, batch.limits);
  const current = batch.document(id);
  const seqNo = batch.nextSeqNo(id);
  const stored = StoredDocument.from(
    { id, version, seqNo, createdSeqNo: current?.createdSeqNo ?? seqNo, routing },
    text,
  );
  batch.put(stored, { fields, ignored, lists, isLarge }, mapping);
  return success(batch, current ? 'updated' : 'created', stored);
}

/** Deletes a document. If there is none it still leaves a tombstone, in case an earlier write arrives late. */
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
