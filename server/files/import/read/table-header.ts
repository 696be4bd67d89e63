import { quote } from '../../../json/stringify.ts';
import { ancestorsOf, pathProblem } from '../../../mapping/paths.ts';
import { unguardFormula } from '../../cells.ts';
import { type Note, unreadable } from '../entry.ts';
import { isMissing } from '../infer/column.ts';
import { plainKey } from '../infer/key-names.ts';
import { looksNumeric } from '../infer/numbers.ts';
import { type Row, usualLength } from './table-rows.ts';

const HEADER_HINT = 'Give the line of the column names with --header-line, or the names with --columns.';

export const filledCells = ({ cells }: Row): string[] => cells.filter((cell) => cell !== '');
export const extentOf = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== '') + 1;

/** The row of column names: the first that is not a title, a remark or a row of group names. */
export function findHeader(rows: readonly Row[]): Row | undefined {
  const cells = rows.map((row) => row.cells);
  const split = cells.filter(({ length }) => length > 1);
  const width = Math.min(Math.max(usualLength(split), 1), Math.max(...cells.map(extentOf)));
  const header = rows.find((row, at) => !isAboveTable(row, rows.slice(at + 1), width));
  const value = header?.cells.find(isData);
  if (!header || value === undefined) return header;
  throw unreadable(
    `Line ${header.line} looks like data and not like column names: it has ${quote(value)}.`,
    HEADER_HINT,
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
export function fieldNames(cells: readonly string[], note: Note): string[] {
  const written = cells.map((cell) =>
    unguardFormula(cell.trim())
      .replace(/\s*[\r\n]\s*/g, ' ')
      .normalize(),
  );
  const taken = new Set<string>();
  return written.map((original, at) => {
    const base = original === '' ? `column_${at + 1}` : usableName(original, written);
    let name = base;
    for (let copy = 2; taken.has(name) || (name !== original && written.includes(name)); copy++)
      name = `${base}_${copy}`;
    taken.add(name);
    if (name !== original && original !== '')
      note(`Column ${at + 1}, ${quote(original)}, becomes the field ${quote(name)}.`);
    return name;
  });
}

function usableName(name: string, all: readonly string[]): string {
  if (name === '_id' || name === '_routing') return name;
  if (!pathProblem(name) && ![...ancestorsOf(name)].some((parent) => all.includes(parent))) return name;
  return plainKey(name) || 'column';
}
