// Reads the files of MongoDB's `mongoexport`. Their documents are converted as a follower converts them.
import { DocumentConverter, usualIdType } from '../../../bson/converter.ts';
import { hasTypeWrapper } from '../../../bson/type-wrappers.ts';
import { attempt, isFailure, orThrow } from '../../../common/errors.ts';
import { isJsonObject } from '../../../json/value.ts';
import type { Context, Entry } from '../entry.ts';
import { asDocument, idOf, type ParsedRow } from './documents.ts';

/** Whether the first rows have an `_id`, and something in them that only MongoDB would write. */
export function isMongoexport(head: readonly ParsedRow[]): boolean {
  const rows = head.flatMap(({ value }) => (isFailure(value) ? [] : [value])).filter(isJsonObject);
  return (
    rows.every((row) => '_id' in row) && rows.some((row) => isJsonObject(row._id) || hasTypeWrapper(row))
  );
}

export async function* mongoexportEntries(
  head: readonly ParsedRow[],
  rows: AsyncIterable<ParsedRow>,
  { id: idField = '_id', note }: Context,
): AsyncGenerator<Entry> {
  note("Reading MongoDB's Extended JSON.");
  // It loads MongoDB's driver, which no other import needs.
  const { fromExtendedJson } = await import('../../../bson/extended-json.ts');
  const read = ({ value }: ParsedRow): object => fromExtendedJson(asDocument(orThrow(value))) as object;
  const sample = head.map((row) => attempt(() => read(row))).filter((document) => !isFailure(document));
  // The server refuses a document that is too large, so its row is rejected and not cut short.
  const converter = new DocumentConverter({ idType: usualIdType(sample), keepsSecrets: true }, Infinity);

  function contentOf(document: object): Pick<Entry, 'operation' | 'kinds'> {
    const { id: ownId, source, problems, kinds } = converter.convert(document);
    const id = idField !== '_id' ? idOf(source, idField) : '_id' in document ? ownId : undefined;
    return { operation: problems[0] ?? ((convert) => ({ index: { id, document: convert(source) } })), kinds };
  }

  for await (const row of rows) {
    const content = attempt(() => contentOf(read(row)));
    yield { line: row.line, text: row.text, ...(isFailure(content) ? { operation: content } : content) };
  }
}
