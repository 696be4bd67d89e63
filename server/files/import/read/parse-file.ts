// Reads a file's rows. input.ts gives the bytes. Workbooks go to workbook.ts, and Parquet and Arrow to columnar.ts.
// Anything else is text (decode.ts), which is either JSON (json.ts) or a table (text-table.ts).
import { type Note, type ParsedFile, unreadable } from '../entry.ts';
import { formatOfName, type ImportOptions } from '../../options.ts';
import { decode } from './decode.ts';
import { type Input, signatureOf } from './input.ts';
import { readJson } from './json.ts';
import { COMMENT } from './json-rows.ts';
import { lengthOf, peek } from './peek.ts';
import { readTable } from './table.ts';
import { readTextTable } from './text-table.ts';

const HEAD_LENGTH = 64_000;

type Kind = 'JSON' | 'CSV or TSV' | 'a workbook' | 'Parquet' | 'Arrow';

const BINARY_KINDS: readonly [signature: string, kind: Kind][] = [
  ['PK\x03\x04', 'a workbook'],
  ['PAR1\x15', 'Parquet'],
  ['ARROW1\0', 'Arrow'],
  ['\xff\xff\xff\xff', 'Arrow'],
];

/** The flags that only some kinds of file have a use for. */
const FLAGS: readonly [option: keyof ImportOptions, flag: string, ...kinds: Kind[]][] = [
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

function checkFlagsFit(kind: Kind, options: ImportOptions): void {
  for (const [option, flag, ...kinds] of FLAGS) {
    if (options[option] && !kinds.includes(kind))
      throw unreadable(`${flag} is for ${kinds.join(', or ')}, and this file is ${kind}.`, 'Leave it out.');
  }
}

/** Finds out what kind of file the bytes are, and reads its rows. */
export async function parseFile(
  file: string,
  input: Pick<Input, 'bytes' | 'path'>,
  options: ImportOptions,
  note: Note,
): Promise<ParsedFile> {
  const { signature, bytes } = await signatureOf(input.bytes);
  const [, kind] = BINARY_KINDS.find(([start]) => signature.startsWith(start)) ?? [];
  if (kind) checkFlagsFit(kind, options);
  // The libraries of the binary formats are loaded only for them.
  if (kind === 'a workbook') {
    const { rows, decimal } = await (await import('./workbook.ts')).readSheet(bytes, options.sheet, note);
    return { ...(await readTable(rows, 1, options, note)), decimal };
  }
  if (kind) {
    const { columnarEntries } = await import('./columnar.ts');
    return { entries: columnarEntries(kind, { bytes, path: input.path }, options, note), hasCells: false };
  }

  const { head, all } = await peek(decode(bytes, options.encoding, note), HEAD_LENGTH, lengthOf);
  const start = head.join('');
  if (start.trim() === '') note('The file is empty.');
  const named = options.format ?? formatOfName(file);
  const lines = start
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !COMMENT.test(line));
  const isTable = named
    ? named === 'csv' || named === 'tsv'
    : !/^(?:\{|\[\s*(?:[{\]]|$))/.test(lines[0] ?? '');
  checkFlagsFit(isTable ? 'CSV or TSV' : 'JSON', options);
  if (isTable) return readTextTable(all, start, named, options, note);
  return { entries: await readJson(all, lines, named, options, note), hasCells: false };
}
