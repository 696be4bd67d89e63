import { attempt, type KalendsError } from '../../../common/errors.ts';
import { suggest } from '../../../common/suggest.ts';
import { quote } from '../../../json/stringify.ts';
import { isJsonArray, type JsonObject, type JsonValue, objectFrom } from '../../../json/value.ts';
import { KEYS_COLUMN, readExactCell, unguardFormula } from '../../cells.ts';
import { type Context, type Entry, type ParsedFile, unreadable } from '../entry.ts';
import { isMissing } from '../infer/column.ts';
import { looksNumeric } from '../infer/numbers.ts';
import { rowIndexer } from './documents.ts';
import { peek } from './streams.ts';
import { extentOf, fieldNames, filledCells, findHeader } from './table-header.ts';
import type { Row } from './table-rows.ts';

const HEAD_ROWS = 100;
const UNIT = /^(?:[([].*[)\]]|[^\p{L}\d]{1,3}|[°µ]?\p{L}{1,4}[²³]?(?:\/\p{L}{1,3}[²³]?)?)$/u;
const TOTAL = /^(?:(?:grand )?totals?|sum|summe|gesamt|totale|totaal):?$/i;

/** Finds the header among the rows from `startLine` on, and makes a document of each row below it. */
export async function readTable(
  rows: AsyncIterable<Row>,
  context: Context,
  startLine = 1,
): Promise<ParsedFile> {
  const { headerLine, columns, id, note } = context;
  const [head, all] = await peek(from(headerLine ?? startLine, rows), HEAD_ROWS);
  const isExact = head[0]?.cells[0] === '_id' && head[0].cells.at(-1) === KEYS_COLUMN;
  const header = headerLine !== undefined || isExact ? head[0] : columns ? undefined : findHeader(head);
  if (header && header !== head[0])
    note(`The column names are on line ${header.line}. The lines above are left out.`);
  const written = columns ?? header?.cells ?? [];
  const names = isExact ? written.map((cell) => exactText(cell)) : fieldNames(written, context);
  if (id !== undefined && names.length > 0 && !names.includes(id))
    throw unreadable(`The file has no column ${quote(id)} for --id.`, suggest(id, names));

  const units = header && !isExact ? unitsRow(head.slice(head.indexOf(header) + 1)) : undefined;
  if (units) note(`Line ${units.line} holds units, and is left out: ${quote(units.text)}.`);

  const indexRow = rowIndexer(context);
  const indexColumn = written.indexOf('_index');
  const body = header ? from(header.line + 1, all) : all;

  async function* entries(): AsyncGenerator<Entry> {
    for await (const row of isExact ? body : withoutTotals(body, context)) {
      const { line, text, cells } = row;
      // Files that were joined repeat their header.
      if (row === units || (names.length > 1 && text === header?.text)) continue;
      const document = isExact ? exactDocument(names, cells) : cellDocument(names, cells);
      const operation =
        wrongShape(cells, written) ?? attempt(() => indexRow(document, { index: cells[indexColumn] }));
      yield { line, text, operation };
    }
  }
  return { entries: entries(), hasCells: !isExact };
}

async function* from(line: number, rows: AsyncIterable<Row>): AsyncGenerator<Row> {
  for await (const row of rows) if (row.line >= line) yield row;
}

function wrongShape(cells: readonly string[], header: readonly string[]): KalendsError | undefined {
  if (cells.length >= extentOf(header) && extentOf(cells) <= header.length) return undefined;
  const hint =
    cells.length > header.length ? 'Put quotes around a cell that holds the delimiter.' : undefined;
  return unreadable(`The row has ${cells.length} cells, and the header has ${header.length}.`, hint);
}

function cellDocument(names: readonly string[], cells: readonly string[]): JsonObject {
  const members: [string, string][] = [];
  for (const [at, name] of names.entries()) {
    const text = cells[at]?.trim();
    if (text) members.push([name, cleanText(text)]);
  }
  return objectFrom(members);
}

function cleanText(cell: string): string {
  const text = cell.includes('\r') ? cell.replace(/\r\n?/g, '\n') : cell;
  // macOS may store an accent apart from its letter, where no search would find the word.
  return unguardFormula(/\p{M}|[\u1160-\u11ff]/u.test(text) ? text.normalize() : text);
}

function exactText(cell: string): string {
  const value = readExactCell(cell);
  return typeof value === 'string' ? value : cell;
}

/** A row of our own export, as a hit. */
function exactDocument(names: readonly string[], cells: readonly string[]): JsonObject {
  const metadata = names[1] === '_routing' ? 2 : 1;
  const members = new Map<string, JsonValue>();
  for (const [at, name] of names.entries())
    if (at >= metadata && at < names.length - 1 && cells[at]) members.set(name, readExactCell(cells[at]));
  const order = readExactCell(cells[names.length - 1] ?? '');
  const source = isJsonArray(order)
    ? [...members].sort(([left], [right]) => order.indexOf(left) - order.indexOf(right))
    : members;
  const [_id = '', _routing = ''] = cells.slice(0, metadata).map(exactText);
  return { _id, _routing, _source: objectFrom(source) };
}

/** A first row with nothing but units, each above a column of numbers. */
function unitsRow([first, ...others]: readonly Row[]): Row | undefined {
  if (!first || others.length === 0) return undefined;
  const isUnit = (cell: string, at: number): boolean =>
    UNIT.test(cell) && others.every(({ cells }) => !cells[at] || looksNumeric(cells[at]));
  const isOnlyUnits = first.cells.every((cell, at) => cell === '' || cell === '-' || isUnit(cell, at));
  const isOnlyDashes = first.cells.length > 1 && /^-+$/.test(first.cells.join(''));
  return isOnlyDashes || (isOnlyUnits && !first.cells.every(isMissing)) ? first : undefined;
}

/** A row that looks like totals is held back until it is known to be the last. */
async function* withoutTotals(rows: AsyncIterable<Row>, { note }: Context): AsyncGenerator<Row> {
  let before: Row | undefined;
  let held: Row | undefined;
  for await (const row of rows) {
    if (held) yield (before = held);
    const [label = '', ...sums] = filledCells(row);
    held = TOTAL.test(label) && sums.length > 0 && sums.every(looksNumeric) ? row : undefined;
    if (!held) yield (before = row);
  }
  if (!held) return;
  // "Total" is also a name, so the row must differ from the one above it in more than that.
  const above = before ? filledCells(before) : [];
  const isUnlike = filledCells(held).length < above.length || looksNumeric(above[0] ?? '');
  const verdict = isUnlike ? 'holds totals, and is left out' : 'may hold totals, but is imported';
  note(`Line ${held.line} ${verdict}: ${quote(held.text)}.`);
  if (!isUnlike) yield held;
}
