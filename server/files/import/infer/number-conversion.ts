import { attempt, isFailure } from '../../../common/errors.ts';
import { quote } from '../../../json/stringify.ts';
import { isJsonNumber, type JsonNumber, type JsonScalar, numberFrom } from '../../../json/value.ts';
import { descriptorOf, traitsOfDefinition } from '../../../mapping/field-types.ts';
import type { DecimalMark } from '../../options.ts';
import { unreadable } from '../entry.ts';
import { holdsNumbers, holdsQuotedAmounts, holdsVersions, isPlain } from './amounts.ts';
import { type Column, type Conversion, type Definition, shown, typeFlag } from './column.ts';
import { isCode, isWhole, looksNumeric, markShownBy, readNumber, type WrittenNumber } from './numbers.ts';

const DECIMAL_HINT = 'Pass --decimal point or --decimal comma.';
const EXACT_LONG = descriptorOf('long').codec({ coerce: false });
/** The sample had no fraction, but a later row may. */
const LONG: Definition = { type: 'long', widen: true };
const DOUBLE: Definition = { type: 'double' };

const fitsLong = (value: JsonNumber): boolean => !isFailure(attempt(() => EXACT_LONG.read(value, 0)));

/** A new field of numbers, if the column holds amounts, and not codes or text. */
export function newNumberConversion(column: Column): Conversion | undefined {
  const { samples, areCells } = column;
  if (areCells) return holdsNumbers(column) && !holdsVersions(column) ? cellConversion(column) : undefined;
  const hasQuotes = samples.some(({ value }) => !isJsonNumber(value));
  if (hasQuotes && !holdsQuotedAmounts(column)) return undefined;
  const areLongs = samples.every(({ text }) => isWhole(text) && fitsLong(numberFrom(text)));
  if (!areLongs && samples.some(({ value }) => typeof value === 'bigint')) return undefined;
  const conversion = jsonConversion(column, areLongs ? LONG : DOUBLE);
  return hasQuotes ? { ...conversion, remark: 'numbers in quotes' } : conversion;
}

/** JSON keeps its values, unless --type asks for numbers that the server could not read, such as "1,234". */
export function mappedNumberConversion(column: Column, definition: Definition): Conversion {
  const isRewritten = column.areCells || (isForced(column) && !column.samples.every(isPlain));
  return isRewritten ? cellConversion(column, definition) : jsonConversion(column, definition);
}

/** Whether the user has said that this column holds numbers, so that `007` is 7. */
const isForced = ({ path, context }: Column): boolean =>
  context.type?.some(({ field }) => field === path) ?? false;

/** With no mark, only a number that means the same with either. */
function readCell(cell: string, mark: DecimalMark | undefined): WrittenNumber | undefined {
  const number = readNumber(cell, mark ?? '.');
  return mark || number?.digits === readNumber(cell, ',')?.digits ? number : undefined;
}

function cellConversion(column: Column, mapped?: Definition): Conversion {
  const { path, samples } = column;
  const mark = column.context.decimal ?? markShownBy(samples) ?? column.fileMark;
  const unsure = !mark && samples.find(({ text }) => !readCell(text, mark) && looksNumeric(text));
  if (unsure)
    throw unreadable(
      `In ${quote(path)}, decimals cannot be told from thousands: ${shown(unsure)}.`,
      DECIMAL_HINT,
    );
  const numbers = samples.flatMap(({ text }) => readCell(text, mark) ?? []);
  const currency = numbers.find((number) => number.currency)?.currency;
  const definition = mapped ?? (numbers.every(({ digits }) => isWhole(digits)) ? LONG : DOUBLE);
  const hasComma = mark === ',' && samples.some(({ text }) => /[.,]/.test(text));

  function read(value: JsonScalar): JsonNumber {
    const text = String(value);
    if (isCode(text) && !isForced(column)) throw damaged(text, path);
    // Where the sample showed no mark, a cell that can be read with only one shows it.
    const number = readCell(text, mark) ?? readCell(text, mark ?? markShownBy([{ text }]));
    if (!number && !looksNumeric(text)) throw unreadable(`${quote(text)} is not a number.`);
    if (!number && mark) throw unreadable(`${quote(text)} is not a number with the decimal mark "${mark}".`);
    if (!number) throw unreadable(`The decimal mark of ${quote(text)} is unknown.`, DECIMAL_HINT);
    if (number.currency && number.currency !== currency)
      throw unreadable(`${quote(text)} is not in the currency of the other rows.`);
    return checkHeld(numberFrom(number.digits), definition, path);
  }
  const remarks = [hasComma && 'read with a decimal comma', currency && `in ${currency}`];
  return { definition, remark: remarks.filter(Boolean).join('; '), read };
}

/** JSON keeps its values. This only refuses those that the index would hold as another number. */
function jsonConversion({ path }: Column, definition: Definition): Conversion {
  function read(value: JsonScalar): JsonScalar {
    if (isJsonNumber(value)) return checkHeld(value, definition, path);
    const text = String(value).trim();
    if (isCode(text)) throw damaged(value, path);
    const number = readNumber(text, '.');
    if (number) checkHeld(numberFrom(number.digits), definition, path);
    else if (!definition.ignore_malformed && Number.isNaN(Number(text)))
      throw unreadable(`${quote(value)} is not a number.`, retype(path, 'keyword'));
    return value;
  }
  return { definition, read };
}

function checkHeld(value: JsonNumber, { type, widen }: Definition, path: string): JsonNumber {
  const isWide = typeof value === 'bigint';
  if (Number.isSafeInteger(value)) return value;
  if (widen === true && (!Number.isInteger(Number(value)) || fitsLong(value))) return value;
  if (traitsOfDefinition({ type }).isInteger) {
    if (fitsLong(value)) return value;
    throw unreadable(
      `${quote(value)} does not fit the type ${type}.`,
      retype(path, isWide ? 'keyword' : 'double'),
    );
  }
  if (isWide && (!Number.isFinite(Number(value)) || BigInt(Number(value)) !== value))
    throw damaged(value, path);
  return value;
}

const retype = (path: string, type: string): string =>
  `Import into a new index with ${typeFlag(path, type)}.`;

const damaged = (value: JsonScalar, path: string): Error =>
  unreadable(`${quote(value)} would lose digits as a number.`, retype(path, 'keyword'));
