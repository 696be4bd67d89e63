import { quote } from '../../../json/stringify.ts';
import { ancestorsOf, pathProblem } from '../../../mapping/paths.ts';
import { unguardFormula } from '../../cells.ts';
import { type Context, unreadable } from '../entry.ts';
import { isMissing } from '../infer/column.ts';
import { freeName } from '../infer/key-names.ts';
import { looksNumeric } from '../infer/numbers.ts';
import { type Row, usualWidth } from './table-rows.ts';

const LINE_BREAK = /\s*[\r\n]\s*/g;

export const filledCells = ({ cells }: Row): string[] => cells.filter((cell) => cell !== '');
export const extentOf = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== '') + 1;

/** The row of column names: the first that is not a title, a remark or a row of group names. */
export function findHeader(rows: readonly Row[]): Row | undefined {
  const cells = rows.map((row) => row.cells);
  const width = Math.min(usualWidth(cells), Math.max(...cells.map(extentOf)));
  const header = rows.find((row, at) => !isAboveTable(row, rows.slice(at + 1), width));
  const value = header?.cells.find(isData);
  if (!header || value === undefined) return header;
  throw unreadable(
    `Line ${header.line} looks like data and not like column names: it has ${quote(value)}.`,
    'Give the line of the column names with --header-line, or the names with --columns.',
  );
}

function isAboveTable(row: Row, [next, ...below]: readonly Row[], width: number): boolean {
  if (!next) return false;
  const filled = filledCells(row).length;
  if (/^(?:# |\/\/)/.test(row.text) && (filled < width || width === 1)) return true;
  // R and pandas leave the first column without a name.
  if (filled >= width || (filled === width - 1 && row.cells[0] === '')) return false;
  const isSetApart = next.line > row.line + 1 && !row.text.includes('\n');
  const hasNamesBelow = filledCells(next).length >= width && !next.cells.some(isData);
  const isOutdone = hasNamesBelow && row.cells.length !== width;
  // Group names leave gaps, and stand above a row that is the only one with no numbers or dates.
  const namesGroups =
    hasNamesBelow &&
    !next.cells.some(isMissing) &&
    below.length > 1 &&
    below.every(({ cells }) => cells.some(isData));
  if (namesGroups && row.cells.slice(0, width).includes('')) return true;
  return filled <= width / 2 || isSetApart || (isOutdone && /:$|: /.test(row.text.replace(/[,;\t|].*/, '')));
}

/** Years are common as names. Other numbers and dates are not. */
function isData(cell: string): boolean {
  return /^\d{4}-\d\d-\d\d/.test(cell) || (looksNumeric(cell) && !/^(?:19|20)\d\d$/.test(cell));
}

/** A field name for each column, changed where a mapping could not have it. */
export function fieldNames(cells: readonly string[], { note }: Context): string[] {
  const written = cells.map((cell) => unguardFormula(cell.trim()).replace(LINE_BREAK, ' ').normalize());
  const names: string[] = [];
  for (const [at, original] of written.entries()) {
    const isUnderColumn = [...ancestorsOf(original)].some((parent) => written.includes(parent));
    const isUsable = /^_(?:id|routing)$/.test(original) || (!pathProblem(original) && !isUnderColumn);
    const isTaken = (name: string): boolean => names.includes(name) || written.includes(name);
    const name =
      isUsable && !names.includes(original) ? original : freeName(original, `column_${at + 1}`, isTaken);
    if (name !== original && original !== '')
      note(`Column ${at + 1}, ${quote(original)}, becomes the field ${quote(name)}.`);
    names.push(name);
  }
  return names;
}
