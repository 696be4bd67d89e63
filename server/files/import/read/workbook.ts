import { buffer } from 'node:stream/consumers';
import readWorkbook from 'read-excel-file/node';
import { suggest } from '../../../common/suggest.ts';
import { quote } from '../../../json/stringify.ts';
import type { DecimalMark } from '../../options.ts';
import { libraryFailure, type Note, unreadable } from '../entry.ts';
import type { Row } from './table-rows.ts';

/** Excel shows this many digits. Those after them are the noise of binary fractions. */
const DIGITS = 15;

/** One sheet of an .xlsx file, with its cells as the text that a CSV would have. */
export async function readSheet(
  bytes: AsyncIterable<Buffer>,
  name: string | undefined,
  note: Note,
): Promise<{ rows: Row[]; decimal: DecimalMark | undefined }> {
  const sheets = await readWorkbook(await buffer(bytes)).catch((error: unknown) => {
    throw libraryFailure(
      'an .xlsx workbook',
      error,
      'Unpack a zip archive first, or save the sheet as .xlsx or CSV.',
    );
  });
  const names = sheets.map(({ sheet }) => sheet);
  const filled = sheets.filter(({ data }) => data.length > 0);
  // A sheet of notes has no two rows of several cells.
  const tables = filled.filter(
    ({ data }) => data.filter((row) => row.filter(isFilled).length > 1).length > 1,
  );
  const [chosen, ...others] =
    name !== undefined ? sheets.filter(({ sheet }) => sheet === name) : tables.length > 0 ? tables : filled;
  if (name !== undefined && !chosen)
    throw unreadable(`The workbook has no sheet ${quote(name)}.`, suggest(name, names));
  if (chosen && others.length > 0) {
    const flags = [chosen, ...others].map(({ sheet }) => `--sheet ${quote(sheet)}`);
    throw unreadable('The workbook has several sheets with data.', `Pass ${flags.join(' or ')}.`);
  }
  if (!chosen) note('The file is empty.');
  else if (name === undefined && filled.length > 1)
    note(`Reading the sheet ${quote(chosen.sheet)}. --sheet names another.`);

  const data: unknown[][] = chosen?.data ?? [];
  const hasTimes = new Set(data.flatMap((row) => row.flatMap((cell, at) => (hasTime(cell) ? at : []))));
  const rows = data.map((row, at) => {
    const cells = row.map((cell, column) => textOf(cell, hasTimes.has(column)));
    return { line: at + 1, cells, text: cells.join(',') };
  });
  const hasFractions = data.some((row) =>
    row.some((cell) => typeof cell === 'number' && !Number.isInteger(cell)),
  );
  return { rows: rows.filter(({ cells }) => cells.some(isFilled)), decimal: hasFractions ? '.' : undefined };
}

const isFilled = (cell: unknown): boolean => cell !== null && cell !== '';
const hasTime = (cell: unknown): boolean =>
  cell instanceof Date && !cell.toISOString().endsWith('T00:00:00.000Z');

function textOf(cell: unknown, withTime: boolean): string {
  if (typeof cell === 'number')
    return String(Number.isInteger(cell) ? cell : Number(cell.toPrecision(DIGITS)));
  if (!(cell instanceof Date))
    return typeof cell === 'string' || typeof cell === 'boolean' ? String(cell) : '';
  // A sheet's dates have no zone. They are fractions of days, which may fall a millisecond short.
  const rounded = new Date(Math.round(cell.getTime() / 10) * 10);
  const [day = '', time = ''] = rounded
    .toISOString()
    .replace(/(?:\.000)?Z$/, '')
    .split('T');
  // A time of day alone is a moment of the calendar's first day.
  return day < '1900' ? time : withTime ? `${day}T${time}` : day;
}
