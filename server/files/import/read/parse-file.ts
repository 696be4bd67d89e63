// Reads a file's rows. input.ts gives the bytes, and decode.ts the text. JSON is split by json-rows.ts, and read
// as documents (documents.ts) or as bulk actions (bulk-entries.ts), or as MongoDB's (mongoexport.ts).
// CSV and TSV go to table.ts.
import { attempt, isFailure } from '../../../common/errors.ts';
import { flatten } from '../../../json/dotted.ts';
import { parseJson } from '../../../json/parse.ts';
import { quote } from '../../../json/stringify.ts';
import { isJsonArray, isJsonObject } from '../../../json/value.ts';
import { type Entry, type Note, type RawRow, type ParsedFile, unreadable } from '../entry.ts';
import { type Format, formatOfName, type ImportOptions } from '../../options.ts';
import { bulkEntries, isAction } from './bulk-entries.ts';
import { decode } from './decode.ts';
import { asDocument, indexRow } from './documents.ts';
import { COMMENT, splitLines, splitValues } from './json-rows.ts';
import { isMongoexport, mongoexportEntries } from './mongoexport.ts';
import { lengthOf, peek } from './peek.ts';
import { readTable } from './table.ts';

const HEAD_LENGTH = 64_000;
/** How much of a JSON file's rows is searched for Extended JSON. */
const EXTENDED_HEAD_LENGTH = 1_000_000;
const TABLE_FLAGS = { delimiter: '--delimiter', headerLine: '--header-line', columns: '--columns' } as const;

/** Finds out what kind of file the bytes are, and reads its rows. */
export async function parseFile(
  file: string,
  bytes: AsyncIterable<Buffer>,
  options: ImportOptions,
  note: Note,
): Promise<ParsedFile> {
  const { head, all } = await peek(decode(bytes, options.encoding, note), HEAD_LENGTH, lengthOf);
  const start = head.join('');
  if (start.trim() === '') note('The file is empty.');
  const named = options.format ?? formatOfName(file);
  const lines = start
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !COMMENT.test(line));

  if (isTable(named, lines)) {
    if (options.rows !== undefined) throw unreadable('--rows is for JSON, and this file is a table.');
    if (options.extendedJson) throw unreadable('--extended-json is for JSON, and this file is a table.');
    return readTable(all, start, named === 'tsv', options, note);
  }
  for (const [name, flag] of Object.entries(TABLE_FLAGS))
    if (name in options)
      throw unreadable(
        `${flag} is for tables, and this file is JSON.`,
        'Leave it out, or pass --format csv.',
      );

  const isByLine = options.rows === undefined && (options.format === 'ndjson' || hasOneValueALine(lines));
  const pieces = await peek(isByLine ? splitLines(all) : splitValues(all, options.rows), 2);
  const [first, second] = pieces.head;
  const isBulk = options.format
    ? options.format === 'bulk'
    : first && isAction(attempt(() => parseJson(first.text)));
  if (isBulk && options.extendedJson) throw unreadable('--extended-json is not for a bulk file.');
  if (isBulk) return { entries: bulkEntries(pieces.all, options, note), hasCells: false };
  if (first && !second && named !== 'ndjson' && options.rows === undefined && lines[0]?.startsWith('{'))
    refuseWrapper(first);
  // It looks no further than the sample, so that a fault later in the file stops nothing before it.
  const leastLength = EXTENDED_HEAD_LENGTH / options.sample;
  const rows = await peek(pieces.all, EXTENDED_HEAD_LENGTH, ({ text }) =>
    Math.max(text.length, Math.ceil(leastLength)),
  );
  if (!(options.extendedJson ?? isMongoexport(rows.head)))
    return { entries: documentEntries(rows.all, options.id), hasCells: false };
  note("Reading MongoDB's Extended JSON.");
  return { entries: mongoexportEntries(rows.head, rows.all, options.id), hasCells: false };
}

function isTable(named: Format | undefined, [first = '']: readonly string[]): boolean {
  return named ? named === 'csv' || named === 'tsv' : !/^(?:\{|\[\s*(?:[{\]]|$))/.test(first);
}

function hasOneValueALine([first = '', second]: readonly string[]): boolean {
  if (!first.startsWith('{') || /[[{]$/.test(first)) return false;
  return second === undefined || second.startsWith('{') || !isFailure(attempt(() => parseJson(first)));
}

/** A file that is one object with a list of objects in it is, as a rule, an API's reply around the rows. */
function refuseWrapper({ text }: RawRow): void {
  const value = attempt(() => parseJson(text));
  if (isFailure(value) || !isJsonObject(value) || '_id' in value) return;
  const [key] = flatten(value).find(([, member]) => isJsonArray(member) && member.some(isJsonObject)) ?? [];
  if (key === undefined) return;
  throw unreadable(
    `The file is one object, with a list at ${quote(key)}.`,
    `Pass --rows ${quote(key)} to import the list, or put the object in [ ] to import it as one document.`,
  );
}

async function* documentEntries(
  pieces: AsyncIterable<RawRow>,
  idField: string | undefined,
): AsyncGenerator<Entry> {
  for await (const { line, text } of pieces)
    yield { line, text, operation: attempt(() => indexRow(asDocument(parseJson(text)), idField)) };
}
