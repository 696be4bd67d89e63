// Reads the files of MongoDB's `mongoexport`. Their documents are converted as a follower converts them.
import { DocumentConverter, usualIdType } from '../../../bson/converter.ts';
import { hasTypeWrapper } from '../../../bson/type-wrappers.ts';
import { attempt, isFailure } from '../../../common/errors.ts';
import { parseJson } from '../../../json/parse.ts';
import { isJsonObject, type JsonObject } from '../../../json/value.ts';
import type { Entry, RawRow } from '../entry.ts';
import { asDocument, idOf } from './documents.ts';

const parseRow = ({ text }: RawRow): JsonObject => asDocument(parseJson(text));

/** Whether the first rows have an `_id`, and something in them that only MongoDB would write. */
export function isMongoexport(head: readonly RawRow[]): boolean {
  const rows = head
    .map((row) => attempt(() => parseRow(row)))
    .filter((row): row is JsonObject => !isFailure(row));
  if (rows.some((row) => row._id === undefined)) return false;
  return rows.some((row) => isJsonObject(row._id) || hasTypeWrapper(row));
}

export async function* mongoexportEntries(
  head: readonly RawRow[],
  rows: AsyncIterable<RawRow>,
  idField: string | undefined,
): AsyncGenerator<Entry> {
  // It loads MongoDB's driver, which no other import needs.
  const { fromExtendedJson } = await import('../../../bson/extended-json.ts');
  const read = (row: RawRow): object => fromExtendedJson(parseRow(row)) as object;
  const sample = head.map((row) => attempt(() => read(row))).filter((document) => !isFailure(document));
  // The server refuses a document that is too large, so its row is rejected and not cut short.
  const converter = new DocumentConverter({ idType: usualIdType(sample), keepsSecrets: true }, Infinity);

  function entryOf(row: RawRow): Entry {
    const document = read(row);
    const { id: ownId, source, problems, kinds } = converter.convert(document);
    if (problems[0]) throw problems[0];
    const fromId = '_id' in document ? ownId : undefined;
    const id = idField === undefined || idField === '_id' ? fromId : idOf(source, idField);
    return { operation: (convert) => ({ index: { id, document: convert(source) } }), kinds, ...row };
  }

  for await (const row of rows) {
    const entry = attempt(() => entryOf(row));
    yield isFailure(entry) ? { operation: entry, ...row } : entry;
  }
}
