// Reads a file's rows. input.ts gives the bytes. Workbooks go to workbook.ts, and Parquet and Arrow to columnar.ts.
// Anything else is text (decode.ts), which is either JSON (json.ts) or a table (text-table.ts).
import { formatOfName } from '../../options.ts';
import { type Context, type ParsedFile, unreadable } from '../entry.ts';
import { decode } from './decode.ts';
import { type Source, unpack } from './input.ts';
import { readJson } from './json.ts';
import { isContent } from './json-rows.ts';
import { LINE_END, peek } from './streams.ts';
import { readTextTable } from './text-table.ts';

const HEAD_LENGTH = 64_000;

type Kind = 'JSON' | 'CSV or TSV' | 'a workbook' | 'Parquet' | 'Arrow';

const BINARY_KINDS: readonly [signature: string, kind: Kind][] = [
  ['PK\x03\x04', 'a workbook'],
  ['PAR1\x15', 'Parquet'],
  ['ARROW1\0', 'Arrow'],
  ['\xff\xff\xff\xff', 'Arrow'],
];

const OTHER_KINDS = [
  ['\xd0\xcf\x11\xe0', 'an .xls workbook, or one with a password', 'Save it as .xlsx, with no password.'],
  ['\x89PNG', 'a picture', 'Save the data as CSV.'],
  ['%PDF-', 'a PDF', 'Save the data as CSV.'],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd', 'Unpack it first.'],
  ['\xfd7zXZ', 'compressed with xz', 'Unpack it first.'],
  ['BZh91AY', 'compressed with bzip2', 'Unpack it first.'],
] as const;

/** The flags that only some kinds of file have a use for. */
const FLAGS: readonly [option: keyof Context, flag: string, ...kinds: Kind[]][] = [
  ['delimiter', '--delimiter', 'CSV or TSV'],
  ['backslashes', '--backslashes', 'CSV or TSV'],
  ['headerLine', '--header-line', 'CSV or TSV', 'a workbook'],
  ['columns', '--columns', 'CSV or TSV', 'a workbook'],
  ['sheet', '--sheet', 'a workbook'],
  ['rows', '--rows', 'JSON'],
  ['extendedJson', '--extended-json', 'JSON'],
  ['encoding', '--encoding', 'JSON', 'CSV or TSV'],
  ['format', '--format', 'JSON', 'CSV or TSV'],
];

function checkFlagsFit(kind: Kind, context: Context): void {
  for (const [option, flag, ...kinds] of FLAGS) {
    if (context[option] && !kinds.includes(kind))
      throw unreadable(`${flag} is for ${kinds.join(', or ')}, and this file is ${kind}.`, 'Leave it out.');
  }
}

/** Finds out what kind of file the bytes are, and reads its rows. */
export async function parseFile(file: string, packed: Source, context: Context): Promise<ParsedFile> {
  const source = await unpack(packed);
  const other = OTHER_KINDS.find(([start]) => source.signature.startsWith(start));
  if (other) throw unreadable(`The file is ${other[1]}.`, other[2]);
  const [, kind] = BINARY_KINDS.find(([start]) => source.signature.startsWith(start)) ?? [];
  if (kind) checkFlagsFit(kind, context);
  // The libraries of the binary formats are loaded only for them.
  if (kind === 'a workbook') return (await import('./workbook.ts')).readWorkbook(source, context);
  if (kind) return { entries: (await import('./columnar.ts')).columnarEntries(kind, source, context) };

  const [head, chunks] = await peek(decode(source.bytes, context), HEAD_LENGTH, ({ length }) => length);
  const start = head.join('');
  if (start.trim() === '') context.note('The file is empty.');
  const named = context.format ?? formatOfName(file);
  const [first = '', second] = start.split(LINE_END).flatMap((line) => (isContent(line) ? line.trim() : []));
  const isTable = named ? named === 'csv' || named === 'tsv' : !/^(?:\{|\[\s*(?:[{\]]|$))/.test(first);
  checkFlagsFit(isTable ? 'CSV or TSV' : 'JSON', context);
  if (isTable) return readTextTable(chunks, start, named, context);
  return { entries: await readJson(chunks, [first, second], named, context) };
}
