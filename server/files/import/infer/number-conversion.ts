import { attempt, isFailure } from '../../../common/errors.ts';
import { quote } from '../../../json/stringify.ts';
import { isJsonNumber, type JsonNumber, type JsonScalar, numberFrom } from '../../../json/value.ts';
import { descriptorOf, traitsOfDefinition } from '../../../mapping/field-types.ts';
import { unreadable } from '../entry.ts';
import type { DecimalMark } from '../../options.ts';
import {
  type SampledColumn,
  type Conversion,
  type Definition,
  isEnough,
  isNamedLikeDate,
  nameWords,
  shown,
} from './column.ts';
import { isCode, isLongCode, isWhole, looksNumeric, readNumber, type WrittenNumber } from './numbers.ts';

const DECIMAL_HINT = 'Pass --decimal point or --decimal comma.';
/** A spreadsheet's error, such as #DIV/0!. Its row is rejected, and the column stays numeric. */
const ERROR_CELL = /^(?:#[A-Z/0]+[!?]|#{3,}|[+-]?(?:inf|infinity|∞))$/i;
const EXACT_LONG = descriptorOf('long').codec({ coerce: false });
/** The sample had no fraction, but a later row may. */
export const INFERRED_LONG: Definition = { type: 'long', widen: true };

/** Whether the cells are amounts, and not codes or text. */
export function holdsNumbers({ samples }: SampledColumn, mark?: DecimalMark): boolean {
  const cells = samples.map(({ value }) => String(value)).filter((cell) => !ERROR_CELL.test(cell));
  const numbers = cells.flatMap(
    (cell) => (mark ? readNumber(cell, mark) : (readNumber(cell, '.') ?? readNumber(cell, ','))) ?? [],
  );
  if (!isEnough(numbers.length, cells.length) || cells.some((cell) => isCode(cell) || isLongCode(cell)))
    return false;
  const areSpacedCodes = cells.every((cell) => /^\d{3}(?: \d{3}){2,}$/.test(cell));
  return !areSpacedCodes && new Set(numbers.flatMap(({ currency }) => currency ?? [])).size <= 1;
}

/** The decimal mark of a file, if its numbers show it. They may show both: then each column goes by its own. */
export function markShownBy(columns: readonly SampledColumn[]): DecimalMark | undefined {
  const marks = new Set(columns.flatMap((column) => ownMark(column) ?? []));
  return marks.size === 1 ? [...marks][0] : undefined;
}

function ownMark({ samples }: Pick<SampledColumn, 'samples'>): DecimalMark | undefined {
  const count = (mark: DecimalMark): number =>
    samples.filter(({ value }) => readNumber(String(value), mark)).length;
  const lead = count('.') - count(',');
  return lead === 0 ? undefined : lead > 0 ? '.' : ',';
}

/** With no mark, only a number that means the same with either. */
function readCell(cell: string, mark: DecimalMark | undefined): WrittenNumber {
  const number = readNumber(cell, mark ?? '.');
  if (number && (mark || number.digits === readNumber(cell, ',')?.digits)) return number;
  if (!looksNumeric(cell)) throw unreadable(`${quote(cell)} is not a number.`);
  if (mark) throw unreadable(`${quote(cell)} is not a number with the decimal mark "${mark}".`);
  throw unreadable(`The decimal mark of ${quote(cell)} is unknown.`, DECIMAL_HINT);
}

export interface NumberRules {
  /** From `--decimal`. */
  readonly givenMark: DecimalMark | undefined;
  readonly fileMark: DecimalMark | undefined;
  /** Whether the user has said that this column holds numbers, so that `007` is 7. */
  readonly isForced: boolean;
}

export function cellNumberConversion(
  column: SampledColumn,
  mapped: Definition | undefined,
  rules: NumberRules,
): Conversion {
  const { path, samples } = column;
  const mark = rules.givenMark ?? ownMark(column) ?? rules.fileMark;
  const readings = samples.map(({ value }) => attempt(() => readCell(String(value), mark)));
  const unsure = samples.find(
    ({ value }, at) => !mark && isFailure(readings[at]) && looksNumeric(String(value)),
  );
  if (unsure) {
    throw unreadable(
      `In ${quote(path)}, decimals cannot be told from thousands: ${shown(unsure)}.`,
      DECIMAL_HINT,
    );
  }
  const numbers = readings.flatMap((parsed) => (isFailure(parsed) ? [] : parsed));
  if (!mapped && samples[0] && mayBeSerialDates(path, numbers)) {
    throw unreadable(
      `${quote(path)} may hold a spreadsheet's dates: ${shown(samples[0])}.`,
      `Pass --date-format ${quote(`${path}=excel`)}, or --type ${quote(`${path}=double`)} if they are numbers.`,
    );
  }
  const currency = numbers.find((number) => number.currency)?.currency;
  const definition =
    mapped ?? (numbers.every(({ digits }) => isWhole(digits)) ? INFERRED_LONG : { type: 'double' });
  const remarks = [
    mark === ',' && samples.some(({ value }) => /[.,]/.test(String(value))) && 'read with a decimal comma',
    currency && `in ${currency}`,
  ];
  return {
    definition,
    remark: remarks.filter(Boolean).join('; '),
    read(value) {
      const cell = String(value);
      if (!rules.isForced && isCode(cell)) throw damaged(cell, path);
      // In a field of whole numbers, 1.5 is a fraction, whatever the file's mark.
      const number = readCell(cell, mark ?? (isInteger(definition) ? fractionMark(cell) : undefined));
      if (number.currency && number.currency !== currency)
        throw unreadable(`${quote(cell)} is not in the currency of the other rows.`);
      return checkHeld(numberFrom(number.digits), definition, path);
    },
  };
}

const isInteger = (definition: Pick<Definition, 'type'>): boolean => traitsOfDefinition(definition).isInteger;

/** The decimal mark, if the cell can be read with only one. */
function fractionMark(cell: string): DecimalMark | undefined {
  return ownMark({ samples: [{ line: 0, value: cell }] });
}

/** The column is named like a date, and as serial numbers all its values are from 1954 to 2064. */
function mayBeSerialDates(path: string, numbers: readonly WrittenNumber[]): boolean {
  const isRecent = ({ digits }: WrittenNumber): boolean => Number(digits) > 20_000 && Number(digits) < 60_000;
  return isNamedLikeDate(path) && numbers.every(isRecent);
}

/** Whether 1.10 comes after 1.9 here. It throws if the column may be either versions or amounts. */
export function holdsVersions({ path, samples }: SampledColumn): boolean {
  const cells = samples.map(({ value }) => String(value));
  if (!cells.every((cell) => /^\d+(?:\.\d+)?$/.test(cell)) || !cells.some((cell) => cell.includes('.')))
    return false;
  if (/\b(?:version|ver|release|revision|section|chapter)s?$/.test(nameWords(path))) return true;
  // A program writes amounts with a fixed number of decimals, or with no zero at the end.
  const majors = new Set(cells.flatMap((cell) => /^(\d{1,2})\.\d$/.exec(cell)?.[1] ?? []));
  const tenth = samples.find(({ value }) => majors.has(/^(\d+)\.10$/.exec(String(value))?.[1] ?? ''));
  if (!tenth || cells.some((cell) => /\.(?:0\d|[4-9]\d|\d{3})/.test(cell))) return false;
  throw unreadable(
    `${quote(path)} may hold versions or amounts: ${shown(tenth)}.`,
    `Pass --type ${quote(`${path}=keyword`)} for versions, or --type ${quote(`${path}=double`)} for amounts.`,
  );
}

/** JSON keeps its values. This only refuses those that the index would hold as another number. */
export function jsonNumberConversion(path: string, definition: Definition): Conversion {
  return {
    definition,
    read(value: JsonScalar) {
      if (typeof value === 'string' && isCode(value.trim())) throw damaged(value, path);
      const text = String(value).trim();
      const number = isJsonNumber(value) ? value : readNumber(text, '.')?.digits;
      if (number !== undefined)
        checkHeld(typeof number === 'string' ? numberFrom(number) : number, definition, path);
      else if (text !== '' && !definition.ignore_malformed && Number.isNaN(Number(text)))
        throw unreadable(`${quote(value)} is not a number.`, keepAsText(path));
      return value;
    },
  };
}

export const fitsLong = (value: JsonNumber): boolean => !isFailure(attempt(() => EXACT_LONG.read(value, 0)));

function checkHeld(value: JsonNumber, { type, widen }: Definition, path: string): JsonNumber {
  if (widen === true && (fitsLong(value) || !Number.isInteger(Number(value)))) return value;
  if (!isInteger({ type })) {
    if (typeof value === 'bigint' && BigInt(Number.isFinite(Number(value)) ? Number(value) : 0) !== value)
      throw damaged(value, path);
  } else if (!fitsLong(value)) {
    throw unreadable(
      `${quote(value)} does not fit the type ${type}.`,
      `Import into a new index with --type ${quote(`${path}=${typeof value === 'bigint' ? 'keyword' : 'double'}`)}.`,
    );
  }
  return value;
}

const keepAsText = (path: string): string =>
  `Import into a new index with --type ${quote(`${path}=keyword`)}.`;

function damaged(value: JsonScalar, path: string): Error {
  return unreadable(`${quote(value)} would lose digits as a number.`, keepAsText(path));
}
