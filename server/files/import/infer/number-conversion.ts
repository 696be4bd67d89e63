import { attempt, isFailure } from '../../../common/errors.ts';
import { quote } from '../../../json/stringify.ts';
import { isJsonNumber, type JsonNumber, type JsonScalar, numberFrom } from '../../../json/value.ts';
import { descriptorOf, traitsOfDefinition } from '../../../mapping/field-types.ts';
import type { DecimalMark } from '../../options.ts';
import { unreadable } from '../entry.ts';
import {
  type Column,
  type Conversion,
  type Definition,
  isEnough,
  nameWords,
  shown,
  typeFlag,
} from './column.ts';
import {
  isCode,
  isLongCode,
  isWhole,
  looksNumeric,
  markShownBy,
  readNumber,
  type WrittenNumber,
} from './numbers.ts';

const DECIMAL_HINT = 'Pass --decimal point or --decimal comma.';
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
const VERSION_NAME = /\b(?:version|ver|release|revision|section|chapter)s?$/;
const CODE_NAME = /\b(?:id|code|sku|zip|postcode|phone|tel|fax|no|number)s?$/;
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
  return {
    ...jsonConversion(column, areLongs ? LONG : DOUBLE),
    remark: hasQuotes ? 'numbers in quotes' : '',
  };
}

/** JSON keeps its values, unless --type asks for numbers that the server could not read, such as "1,234". */
export function mappedNumberConversion(column: Column, definition: Definition): Conversion {
  const isRewritten =
    column.areCells ||
    (isForced(column) &&
      column.samples.some(({ value, text }) => !isJsonNumber(value) && !JSON_NUMBER.test(text)));
  return isRewritten ? cellConversion(column, definition) : jsonConversion(column, definition);
}

/** Whether the user has said that this column holds numbers, so that `007` is 7. */
const isForced = ({ path, context }: Column): boolean =>
  context.type?.some(({ field }) => field === path) ?? false;

/** Whether the cells are amounts, and not codes or text. */
export function holdsNumbers({ samples, context: { decimal } }: Column): boolean {
  const numbers = samples.flatMap(
    ({ text }) => readNumber(text, decimal ?? '.') ?? readNumber(text, decimal ?? ',') ?? [],
  );
  if (!isEnough(numbers.length, samples.length)) return false;
  if (samples.some(({ text }) => isCode(text) || isLongCode(text))) return false;
  const areSpacedCodes = samples.every(({ text }) => /^\d{3}(?: \d{3}){2,}$/.test(text));
  return !areSpacedCodes && new Set(numbers.flatMap(({ currency }) => currency ?? [])).size <= 1;
}

/** Ids, zip codes and versions are quoted to keep them text. Amounts show by their decimals, or by bare numbers among them. */
function holdsQuotedAmounts(column: Column): boolean {
  const { path, samples, isTyped } = column;
  const arePlain = samples.every(
    ({ value, text }) => isJsonNumber(value) || (JSON_NUMBER.test(text) && !isLongCode(text)),
  );
  if (isTyped || !arePlain || CODE_NAME.test(nameWords(path))) return false;
  const hasFractions = samples.some(({ text }) => !isWhole(text));
  const mayBeVersions =
    samples.every(({ text }) => /^\d\d?(?:\.\d\d?)?$/.test(text)) &&
    samples.some(({ text }) => /\.\d$/.test(text));
  return (
    ((hasFractions && !mayBeVersions) || samples.some(({ value }) => isJsonNumber(value))) &&
    !holdsVersions(column)
  );
}

/** Whether 1.10 comes after 1.9 here. It throws if the column may be either versions or amounts. */
function holdsVersions({ path, samples }: Column): boolean {
  const cells = samples.map(({ text }) => text);
  if (!cells.every((cell) => /^\d+(?:\.\d+)?$/.test(cell)) || cells.every(isWhole)) return false;
  if (VERSION_NAME.test(nameWords(path))) return true;
  // A program writes amounts with a fixed number of decimals, or with no zero at the end.
  const majors = new Set(cells.flatMap((cell) => /^(\d{1,2})\.\d$/.exec(cell)?.[1] ?? []));
  const tenth = samples.find(({ text }) => text.endsWith('.10') && majors.has(text.slice(0, -3)));
  if (!tenth || cells.some((cell) => /\.(?:0\d|[4-9]\d|\d{3})/.test(cell))) return false;
  throw unreadable(
    `${quote(path)} may hold versions or amounts: ${shown(tenth)}.`,
    `Pass ${typeFlag(path, 'keyword')} for versions, or ${typeFlag(path, 'double')} for amounts.`,
  );
}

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
