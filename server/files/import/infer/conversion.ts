import { quote } from '../../../json/stringify.ts';
import { isJsonNumber, type JsonScalar } from '../../../json/value.ts';
import { TEXT_WITH_KEYWORD } from '../../../mapping/dynamic.ts';
import { FIELD_TYPES, isDateType, traitsOfDefinition } from '../../../mapping/field-types.ts';
import { unreadable } from '../entry.ts';
import type { DecimalMark, ImportOptions } from '../../options.ts';
import {
  unchanged,
  type SampledColumn,
  type Conversion,
  type Definition,
  isMissing,
  shown,
} from './column.ts';
import { epochConversion, epochRemark, mappedDateConversion, newDateConversion } from './date-conversion.ts';
import { patternOf, tidyDate } from './date-patterns.ts';
import {
  cellNumberConversion,
  fitsLong,
  holdsNumbers,
  holdsVersions,
  INFERRED_LONG,
  jsonNumberConversion,
} from './number-conversion.ts';
import { isCode, isLongCode, isWhole, looksNumeric } from './numbers.ts';

export interface InferenceContext {
  readonly options: ImportOptions;
  readonly areCells: boolean;
  /** Whether the file has types of its own, so that its text is never a number. */
  readonly isTyped: boolean;
  /** The decimal mark that the file's columns agree on. */
  readonly fileMark: DecimalMark | undefined;
}

/** Like text, a code also answers under `.keyword`, where queries written for Elasticsearch look for it. */
const CODE: Definition = { ...TEXT_WITH_KEYWORD, type: 'keyword' };
/** One token with a digit in it, or a few capitals: `a1`, `00501`, `1.2.10`, `EU`. */
const CODE_SHAPE = /^(?:(?=.*\d)[\w.:+#%$€£-]{1,64}|[A-Z]{1,3}|[\P{L}]{1,64})$/u;
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

const BOOLEANS = new Map([
  ...['true', 'yes', 'y', 't', '1', 'wahr', 'vrai'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', 'f', '0', 'falsch', 'faux'].map((word) => [word, false] as const),
]);

export const isNumberType = (definition: Definition): boolean => traitsOfDefinition(definition).isNumber;

/** The column without the cells that stand for no value. */
export function withoutMissing(column: SampledColumn): SampledColumn {
  return { ...column, samples: column.samples.filter(({ value }) => !isMissing(value)) };
}

/** For a field whose type is settled. */
export function mappedConversion(
  whole: SampledColumn,
  definition: Definition,
  context: InferenceContext,
): Conversion {
  const { options, areCells } = context;
  const column = withoutMissing(whole);
  const dateKind = FIELD_TYPES.filter(isDateType).find((name) => name === definition.type);
  if (dateKind) return finish(mappedDateConversion(column, definition, dateKind, options, areCells), whole);
  if (isNumberType(definition)) return finish(numberConversion(column, definition, context), whole);
  if (traitsOfDefinition(definition).isBoolean && areCells)
    return finish({ definition, read: readBoolean }, whole);
  return { definition, read: unchanged };
}

/** For a field whose type the sample decides. */
export function inferConversion(whole: SampledColumn, context: InferenceContext): Conversion {
  const { options, areCells } = context;
  const column = withoutMissing(whole);
  const typed =
    column.samples.length > 0 &&
    (newDateConversion(column, options, areCells) ??
      epochConversion(column, areCells) ??
      (areCells ? inferFromCells(column, context) : inferFromJson(column, context)));
  if (typed)
    return finish(
      { ...typed, remark: (isNumberType(typed.definition) && epochRemark(column)) || typed.remark },
      whole,
    );
  const areCodes =
    column.samples.length > 0 && column.samples.every(({ value }) => CODE_SHAPE.test(String(value)));
  return { definition: areCodes ? CODE : TEXT_WITH_KEYWORD, remark: whyText(column), read: unchanged };
}

function inferFromCells(column: SampledColumn, context: InferenceContext): Conversion | undefined {
  const cells = column.samples.map(({ value }) => String(value));
  // PostgreSQL writes t and f. A column of nothing but f may be something else.
  const areLetters = cells.includes('t') && cells.every((cell) => cell === 't' || cell === 'f');
  if (areLetters || cells.every((cell) => /^(?:true|false)$/i.test(cell)))
    return { definition: { type: 'boolean' }, read: readBoolean };
  return holdsNumbers(column, context.options.decimal) && !holdsVersions(column)
    ? numberConversion(column, undefined, context)
    : undefined;
}

function inferFromJson(column: SampledColumn, { isTyped }: InferenceContext): Conversion | undefined {
  const { path, samples } = column;
  if (samples.every(({ value }) => typeof value === 'boolean'))
    return { definition: { type: 'boolean' }, read: readJsonBoolean };
  const quoted = samples.filter(({ value }) => !isJsonNumber(value));
  const isAmount = (text: string): boolean => JSON_NUMBER.test(text) && !isLongCode(text);
  if (quoted[0]) {
    if (isTyped || !quoted.every(({ value }) => isAmount(String(value))) || holdsVersions(column))
      return undefined;
    const definition = samples.every(({ value }) => isWhole(String(value)))
      ? INFERRED_LONG
      : { type: 'double' };
    return { ...jsonNumberConversion(path, definition), remark: 'numbers in quotes' };
  }
  const values = samples.map(({ value }) => value).filter(isJsonNumber);
  if (values.every((value) => isWhole(String(value)) && fitsLong(value)))
    return jsonNumberConversion(path, INFERRED_LONG);
  return values.some((value) => typeof value === 'bigint')
    ? undefined
    : jsonNumberConversion(path, { type: 'double' });
}

function numberConversion(
  column: SampledColumn,
  definition: Definition | undefined,
  context: InferenceContext,
): Conversion {
  const { options, areCells, fileMark } = context;
  const isForced = options.type?.some(({ field }) => field === column.path) ?? false;
  // JSON keeps its values, unless --type asks for numbers that the server could not read, such as "1,234".
  const isRewritten =
    areCells ||
    (isForced &&
      column.samples.some(({ value }) => !isJsonNumber(value) && !JSON_NUMBER.test(String(value))));
  if (definition && !isRewritten) return jsonNumberConversion(column.path, definition);
  return cellNumberConversion(column, definition, { givenMark: options.decimal, fileMark, isForced });
}

function readBoolean(cell: JsonScalar): boolean {
  return BOOLEANS.get(String(cell).toLowerCase()) ?? notBoolean(cell);
}

const readJsonBoolean = (value: JsonScalar): boolean =>
  typeof value === 'boolean' ? value : notBoolean(value);

function notBoolean(value: JsonScalar): never {
  throw unreadable(`${quote(value)} is not true or false.`);
}

/** A mark such as N/A in a field that is not text is a null. */
function finish(conversion: Conversion, { samples }: SampledColumn): Conversion {
  const missing = samples.find(({ value }) => isMissing(value));
  return {
    definition: conversion.definition,
    remark: [conversion.remark, missing && `${quote(missing.value)} is null`].filter(Boolean).join('; '),
    read: (value) => (isMissing(value) ? null : conversion.read(value)),
  };
}

/** Says why a column that is mostly numbers or dates is text. */
function whyText(column: SampledColumn): string | undefined {
  const { path, samples } = column;
  const isMost = (count: number): boolean => count > 0 && count >= samples.length / 2;
  const force = (type: string): string => `--type ${quote(`${path}=${type}`)} rejects such rows`;
  const notDates = samples.filter(({ value }) => !patternOf(tidyDate(String(value)), 'day first'));
  if (notDates[0] && isMost(samples.length - notDates.length))
    return `not all are dates: ${shown(notDates[0])}; ${force('date')}`;
  const timed = samples.filter(({ value }) =>
    /^(?=.{8,64}$)(?=.*\b(?:19|20)\d\d\b).*\d:\d\d/.test(String(value)),
  );
  const [unread] = notDates.length === 0 ? samples : isMost(timed.length) ? timed : [];
  if (unread) return `not read as dates, such as ${shown(unread)}; --date-format names their format`;

  const notNumbers = samples.filter(({ value }) => !looksNumeric(String(value)));
  if (!isMost(samples.length - notNumbers.length)) return undefined;
  const code = samples.find(({ value }) => isCode(String(value)) || isLongCode(String(value)));
  if (code) return `codes, such as ${shown(code)}`;
  if (notNumbers[0]) return `not all are numbers: ${shown(notNumbers[0])}; ${force('double')}`;
  const advice = holdsNumbers(column) ? `; --type ${quote(`${path}=double`)} reads them as numbers` : '';
  return `not plain amounts${advice}`;
}
