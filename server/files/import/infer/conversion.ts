import { quote } from '../../../json/stringify.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { TEXT_WITH_KEYWORD } from '../../../mapping/dynamic.ts';
import { FIELD_TYPES, isDateType, traitsOfDefinition } from '../../../mapping/field-types.ts';
import { unreadable } from '../entry.ts';
import {
  type Column,
  type Conversion,
  type Definition,
  isMissing,
  shown,
  typeFlag,
  unchanged,
} from './column.ts';
import { mappedDateConversion, newDateConversion } from './date-conversion.ts';
import { countRemark } from './date-counts.ts';
import { patternOf, tidyDate } from './date-patterns.ts';
import { mappedNumberConversion, newNumberConversion } from './number-conversion.ts';
import { isCode, isLongCode, looksNumeric } from './numbers.ts';

/** Like text, a code also answers under `.keyword`, where queries written for Elasticsearch look for it. */
const CODE: Definition = { ...TEXT_WITH_KEYWORD, type: 'keyword' };
/** One token with a digit in it, or a few capitals: `a1`, `00501`, `1.2.10`, `EU`. */
const CODE_SHAPE = /^(?:(?=.*\d)[\w.:+#%$€£-]{1,64}|[A-Z]{1,3}|[\P{L}]{1,64})$/u;
/** A year and a time of day, with little else. */
const DATE_SHAPE = /^(?=.{8,64}$)(?=.*\b(?:19|20)\d\d\b).*\d:\d\d/;

const BOOLEANS = new Map([
  ...['true', 'yes', 'y', 't', '1', 'wahr', 'vrai'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', 'f', '0', 'falsch', 'faux'].map((word) => [word, false] as const),
]);

/** For a field whose type is settled. */
export function mappedConversion(column: Column, definition: Definition): Conversion {
  const { isNumber, isBoolean } = traitsOfDefinition(definition);
  const dateKind = FIELD_TYPES.filter(isDateType).find((name) => name === definition.type);
  if (dateKind) return withNulls(column, mappedDateConversion(column, definition, dateKind));
  if (isNumber) return withNulls(column, mappedNumberConversion(column, definition));
  if (isBoolean && column.areCells) return withNulls(column, { definition, read: readBoolean });
  return { definition, read: unchanged };
}

/** For a field whose type the sample decides. */
export function inferConversion(column: Column): Conversion {
  if (column.samples.length === 0) return { definition: TEXT_WITH_KEYWORD, read: unchanged };
  const typed = newDateConversion(column) ?? newBooleanConversion(column) ?? newNumberConversion(column);
  if (typed) return withNulls(column, { ...typed, remark: typed.remark || countRemark(column) });
  const areCodes = column.samples.every(({ text }) => CODE_SHAPE.test(text));
  return { definition: areCodes ? CODE : TEXT_WITH_KEYWORD, remark: whyText(column), read: unchanged };
}

function newBooleanConversion({ samples, areCells }: Column): Conversion | undefined {
  // PostgreSQL writes t and f. A column of nothing but f may be something else.
  const words = samples.some(({ text }) => text === 't') ? /^[tf]$/ : /^(?:true|false)$/i;
  const fits = samples.every(({ value, text }) => (areCells ? words.test(text) : typeof value === 'boolean'));
  return fits
    ? { definition: { type: 'boolean' }, read: (value) => readBoolean(value, areCells) }
    : undefined;
}

function readBoolean(cell: JsonScalar, isCell = true): boolean {
  const value = isCell ? BOOLEANS.get(String(cell).toLowerCase()) : cell;
  if (typeof value === 'boolean') return value;
  throw unreadable(`${quote(cell)} is not true or false.`);
}

/** A mark such as N/A in a field that is not text is a null. */
function withNulls({ path, context }: Column, conversion: Conversion): Conversion {
  return {
    ...conversion,
    read(value) {
      if (!isMissing(value)) return conversion.read(value);
      context.note(`In ${quote(path)}, ${quote(value)} becomes null.`);
      return null;
    },
  };
}

/** Says why a column that is mostly numbers or dates is text. */
function whyText({ path, samples, isTyped }: Column): string | undefined {
  const areFew = ({ length }: readonly unknown[]): boolean => length <= samples.length / 2;
  const notDates = samples.filter(({ text }) => !patternOf(tidyDate(text), 'day first'));
  if (notDates[0] && areFew(notDates))
    return `not all are dates: ${shown(notDates[0])}; ${typeFlag(path, 'date')} rejects such rows`;
  const timed = notDates.length === 0 ? samples : samples.filter(({ text }) => DATE_SHAPE.test(text));
  if (timed[0] && !areFew(timed))
    return `not read as dates, such as ${shown(timed[0])}; --date-format names their format`;

  const notNumbers = samples.filter(({ text }) => !looksNumeric(text));
  const code = samples.find(({ text }) => isCode(text) || isLongCode(text));
  if (isTyped || !areFew(notNumbers)) return undefined;
  if (code) return `codes, such as ${shown(code)}`;
  if (notNumbers[0])
    return `not all are numbers: ${shown(notNumbers[0])}; ${typeFlag(path, 'double')} rejects such rows`;
  const isOneCurrency = new Set(samples.flatMap(({ text }) => /\p{Sc}/u.exec(text) ?? [])).size <= 1;
  return isOneCurrency
    ? `may be codes; ${typeFlag(path, 'double')} reads them as numbers`
    : 'several currencies';
}
