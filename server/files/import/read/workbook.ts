import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { type CellValue, dateToSerial, formatValue, readXlsx, type Sheet } from 'hucre';
import { suggest } from '../../../common/suggest.ts';
import { DAY } from '../../../dates/calendar.ts';
import { quote } from '../../../json/stringify.ts';
import { type Context, libraryFailure, type ParsedFile, unreadable } from '../entry.ts';
import type { Source } from './input.ts';
import { readTable } from './table.ts';

/** Excel shows this many digits. Those after them are the noise of binary fractions. */
const DIGITS = 15;
/** The look of a code: 00000 for a zip code, or 000-00-0000. */
const PADDED = /^0[0\\ -]*0$/;

const isFilled = (cell: CellValue): boolean => cell !== null && cell !== '';
const hasTime = (cell: CellValue): boolean => cell instanceof Date && cell.getTime() % DAY !== 0;

/** Reads one sheet of an .xlsx file as a table, with its cells as the text that a CSV would have. */
export async function readWorkbook({ bytes }: Source, context: Context): Promise<ParsedFile> {
  const { sheets, dateSystem } = await readXlsx(await buffer(bytes), { readStyles: true }).catch(
    (error: unknown) => {
      throw libraryFailure(
        'an .xlsx workbook',
        error,
        'Unpack a zip archive first, or save the sheet as CSV.',
      );
    },
  );
  const { rows: data = [], cells: details } = chooseSheet(sheets, context) ?? {};
  const hasTimes = new Set(data.flatMap((row) => row.flatMap((cell, at) => (hasTime(cell) ? at : []))));

  function textOf(value: CellValue, row: number, column: number): string {
    const { style, formula } = details?.get(`${row},${column}`) ?? {};
    const look = style?.numFmt ?? '';
    if (value === null && formula)
      context.note(
        'Some formulas have no saved result, and are left out. Saving the file in a spreadsheet adds them.',
      );
    if (typeof value === 'number' && PADDED.test(look)) return formatValue(value, look);
    if (typeof value === 'number')
      return String(Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS)));
    if (!(value instanceof Date)) return String(value ?? '');
    // A time of day and a duration are kept as a moment of the calendar's first days.
    const serial = dateToSerial(value, dateSystem === '1904');
    if (serial < 1 || look.includes('[h')) return formatValue(serial, '[hh]:mm:ss');
    // A sheet's dates have no zone. They are fractions of days, which may fall a millisecond short.
    const text = new Date(Math.round(value.getTime() / 10) * 10).toISOString().replace(/(?:\.000)?Z$/, '');
    return hasTimes.has(column) ? text : text.replace(/T00:00:00$/, '');
  }

  const rows = data.flatMap((values, row) => {
    const cells = values.map((value, column) => textOf(value, row, column));
    return cells.some(isFilled) ? { line: row + 1, cells, text: cells.join(',') } : [];
  });
  const hasFractions = data.some((row) => row.some((cell) => typeof cell === 'number' && cell % 1 !== 0));
  return { ...(await readTable(Readable.from(rows), context)), decimal: hasFractions ? '.' : undefined };
}

function chooseSheet(sheets: readonly Sheet[], { sheet: wanted, note }: Context): Sheet | undefined {
  const names = sheets.map(({ name }) => name);
  if (wanted !== undefined) {
    if (names.includes(wanted)) return sheets[names.indexOf(wanted)];
    throw unreadable(`The workbook has no sheet ${quote(wanted)}.`, suggest(wanted, names));
  }
  const filled = sheets.filter(({ rows }) => rows.some((row) => row.some(isFilled)));
  // A sheet of notes has no two rows of several cells.
  const isTable = ({ rows }: Sheet): boolean =>
    rows.filter((row) => row.filter(isFilled).length > 1).length > 1;
  const tables = filled.filter((sheet) => isTable(sheet) && !sheet.hidden && !sheet.veryHidden);
  const choices = tables.length > 0 ? tables : filled;
  const flags = choices.map(({ name }) => `--sheet ${quote(name)}`).join(' or ');
  if (choices.length > 1) throw unreadable('The workbook has several sheets with data.', `Pass ${flags}.`);
  if (filled.length > 1) note(`Reading the sheet ${quote(choices[0]?.name)}. --sheet names another.`);
  if (filled.length === 0) note('The file is empty.');
  return choices[0];
}
