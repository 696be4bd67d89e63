import { randomBytes } from 'node:crypto';
import { KalendsError } from '../../common/errors.ts';
import { type Limits, pastLimit } from '../../common/limits.ts';
import { leastJsonLength, quote, stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, type JsonObject, type JsonValue } from '../../json/value.ts';
import { resolveDatedName } from '../catalog/dated-names.ts';
import { resolveScript } from '../scripts/script.ts';
import type { UpdateOperation, WriteOperation } from './operation.ts';
import type { PendingWrite, WriteRequest } from './pending.ts';

const MAX_ID_BYTES = 512;

/** Room for a `doc` and an `upsert` of the largest size. */
const MAX_UPDATE_LENGTH = 32_000_000;

/** Makes every check that needs no index. A caller that has the document as stored text may pass that too. */
export function prepareWrite(
  operation: WriteOperation,
  request: WriteRequest,
  position: number,
  knownText?: string,
): PendingWrite {
  const { catalog, permit, defaultIndex, now, idempotency } = request;
  const target = operation.index ?? defaultIndex;
  if (target === undefined)
    throw invalid(
      'index',
      'The operation names no index.',
      'Name one here, or as the default of the request.',
    );
  const name = resolveDatedName(target, now);
  permit.require(name);
  if (operation.id !== undefined) checkId(operation.id);
  if (operation.routing !== undefined) checkKey('routing', operation.routing);
  checkConditions(operation);
  if (operation.action === 'update') checkUpdate(operation);

  const text =
    operation.action === 'index'
      ? (knownText ?? flattened(stringifyJson(asDocument(operation.document, 'document'))))
      : undefined;
  const script = operation.action === 'delete' ? undefined : operation.script;
  const size = text !== undefined && !script ? text.length : stringifyJson(operation).length;
  return {
    operation,
    target: name,
    id: operation.id ?? idempotency?.idAt(position) ?? generateId(),
    isIdNew: operation.id === undefined && !idempotency,
    text,
    script: script && resolveScript(catalog, script),
    size,
    request,
    position,
    run: undefined,
  };
}

/** V8 builds JSON text as a chain of pieces, which the collector would copy one by one. Reading it joins them. */
function flattened(text: string): string {
  Number(text);
  return text;
}

export function asDocument(value: JsonValue, argument: string): JsonObject {
  if (isJsonObject(value)) return value;
  const hint =
    typeof value === 'string'
      ? 'Send the object itself, and not its JSON text.'
      : 'Put the value under a key.';
  throw new KalendsError('INVALID_DOCUMENT', `"${argument}" must be a JSON object, not ${quote(value)}.`, {
    field: argument,
    value,
    hint,
  });
}

function checkId(id: string): void {
  if (id !== '') checkKey('id', id);
  else
    throw new KalendsError('INVALID_ARGUMENT', 'An id cannot be empty.', {
      field: 'id',
      value: id,
      hint: 'Leave it out to have one generated.',
    });
}

function checkKey(name: string, value: string): void {
  const bytes = Buffer.byteLength(value);
  if (bytes > MAX_ID_BYTES) {
    throw invalid(
      name,
      `The ${name} has ${bytes} bytes, and may have ${MAX_ID_BYTES}.`,
      'Use a shorter one, such as a hash.',
      value,
    );
  }
  if (!value.isWellFormed())
    throw invalid(name, `The ${name} has half of a surrogate pair.`, 'Use whole characters.', value);
}

function checkAtLeast(min: number, name: string, value: number | bigint | undefined): void {
  if (value !== undefined && value < min)
    throw invalid(name, `"${name}" cannot be ${value}.`, `Use a number of at least ${min}.`, value);
}

function checkConditions(operation: WriteOperation): void {
  const { version, versionType = 'internal', ifSeqNo, ifPrimaryTerm } = operation;
  checkAtLeast(0, 'version', version);
  checkAtLeast(0, 'ifSeqNo', ifSeqNo);
  checkAtLeast(1, 'ifPrimaryTerm', ifPrimaryTerm);
  const isExternal = versionType !== 'internal';
  const isConditional = version !== undefined || ifSeqNo !== undefined;
  if (isExternal && version === undefined)
    throw invalid('version', 'An external version type needs a "version".', 'Pass the new version.');
  if (ifPrimaryTerm !== undefined && ifSeqNo === undefined)
    throw invalid('ifSeqNo', '"ifPrimaryTerm" needs "ifSeqNo".', 'Pass both.');
  if (version !== undefined && ifSeqNo !== undefined)
    throw invalid('version', '"version" and "ifSeqNo" exclude each other.', 'Keep one of the two.');
  if (isConditional && operation.id === undefined)
    throw invalid('id', 'A conditional write needs an id.', 'Pass the id of the document.');
  if (isConditional && operation.action === 'index' && operation.createOnly) {
    throw invalid('createOnly', 'A create takes no version or sequence number.', 'Use an index operation.');
  }
  if (isExternal && operation.action === 'update') {
    throw invalid(
      'versionType',
      'An update cannot take an external version.',
      'Index the whole document with that version.',
      versionType,
    );
  }
}

function checkUpdate(operation: UpdateOperation): void {
  const { doc, patch, script, upsert, docAsUpsert, scriptedUpsert, version, ifSeqNo } = operation;
  if ((doc === undefined && script === undefined) === (patch === undefined)) {
    throw invalid('doc', 'An update takes "doc", "script" or "patch".', 'Pass one of them.');
  }
  if (scriptedUpsert && !script)
    throw invalid('scriptedUpsert', '"scriptedUpsert" needs a "script".', 'Pass one, or leave it out.');
  if (doc !== undefined) asDocument(doc, 'doc');
  if (upsert !== undefined) asDocument(upsert, 'upsert');
  if (docAsUpsert && (doc === undefined || upsert !== undefined)) {
    throw invalid(
      'docAsUpsert',
      '"docAsUpsert" needs "doc", and takes the place of "upsert".',
      'Pass "doc" alone with it.',
    );
  }
  if ((docAsUpsert || upsert !== undefined) && (version !== undefined || ifSeqNo !== undefined)) {
    throw invalid(
      'upsert',
      'An upsert cannot be conditional: a missing document has no version.',
      'Leave out one of the two.',
    );
  }
}

function invalid(field: string, message: string, hint: string, value?: unknown): KalendsError {
  return new KalendsError('INVALID_REQUEST', message, { field, value, hint });
}

/** Refuses a bulk with too many operations. */
export function checkOperationCount(count: number, { maxBulkOperations }: Limits): void {
  if (count <= maxBulkOperations) return;
  throw pastLimit('maxBulkOperations', maxBulkOperations, 'The bulk has too many operations', {
    code: 'TOO_LARGE',
    hint: "Split it into several requests, as the SDK's load() does.",
  });
}

/** Refuses an operation that is sure to be too large, before it is printed, hashed or analyzed. */
export function checkOperationSize(operation: WriteOperation, limits: Limits): void {
  if (operation.action === 'delete') return;
  if (operation.action === 'index') checkLeastSize(operation.id, operation.document, limits);
  if (operation.action === 'index' && !operation.script) return;
  if (leastJsonLength(operation) <= MAX_UPDATE_LENGTH) return;
  const message = `An update or a write with a script may have ${MAX_UPDATE_LENGTH} characters of JSON.`;
  throw new KalendsError('TOO_LARGE', message, { hint: 'Make the change in several smaller steps.' });
}

/** Refuses a source that is sure to be too large. `checkSourceSize` has the last word, once it is printed. */
export function checkLeastSize(id: string | undefined, source: JsonValue, limits: Limits): number {
  const length = leastJsonLength(source);
  if (length > limits.maxDocumentSize) throw tooLarge(id, limits);
  return length;
}

export function checkSourceSize(id: string, text: string, limits: Limits): void {
  const { maxDocumentSize } = limits;
  // No character takes more than three bytes, so most sources need no measuring.
  if (text.length * 3 > maxDocumentSize && Buffer.byteLength(text) > maxDocumentSize)
    throw tooLarge(id, limits);
}

function tooLarge(id: string | undefined, { maxDocumentSize }: Limits): KalendsError {
  const subject = id === undefined ? 'The document' : `Document ${quote(id)}`;
  return pastLimit('maxDocumentSize', maxDocumentSize, `${subject} is too large`, {
    code: 'TOO_LARGE',
    hint: 'Split it into several.',
  });
}

const PROCESS_MARK = randomBytes(6);
const COUNTER_RANGE = 2 ** 24;
let counter = 0;

/** Twenty URL-safe characters. The time leads, so that new ids fall side by side in MongoDB's index. */
export function generateId(): string {
  const bytes = Buffer.allocUnsafe(15);
  bytes.writeUIntBE(Date.now(), 0, 6);
  PROCESS_MARK.copy(bytes, 6);
  bytes.writeUIntBE(counter++ % COUNTER_RANGE, 12, 3);
  return bytes.toString('base64url');
}
