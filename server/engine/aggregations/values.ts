import { attempt, isFailure, KalendsError, orThrow } from '../../common/errors.ts';
import { parseTimeZone, type TimeZone, UTC } from '../../dates/zone.ts';
import { isJsonNumber, type JsonValue } from '../../json/value.ts';
import { descriptorOf, type FieldType, isDateType, traitsOf, typesWith } from '../../mapping/field-types.ts';
import type { Field } from '../../mapping/field.ts';
import { dateValueCodec } from '../../mapping/types/date.ts';
import { textCodec } from '../../mapping/types/strings.ts';
import type { BoundOptions, Value, ValueCodec } from '../../mapping/value.ts';
import { requireMapped, wholeValueField } from '../../query/field-names.ts';
import { rejectMetadata } from '../../query/metadata.ts';
import { notApplicable, requireAbility } from '../../query/scope.ts';
import { needsNumbers, type Statistic } from '../../query/statistic.ts';
import type { Cell, ValueSource } from '../../search/aggregations/grouping.ts';
import { decimalFormat } from '../../text/number-format.ts';
import type { Target } from '../search/target.ts';
import { invalidOption, type ValuesOptions } from './options.ts';
import type { Display } from './result.ts';
import { resolveCellScript, scriptTypeFor } from './scripts.ts';

/** The number types come first, since the first is assumed for a field that no index maps. */
export const NUMERIC_TYPES: readonly FieldType[] = [
  ...new Set([...typesWith('isNumber'), ...typesWith('isNumeric')]),
];

/** What errors call a script that has no field. */
const SCRIPT = '_script';

/** A field or a script as all the indexes of a search have it. */
export interface Values extends Display {
  readonly source: ValueSource;
  readonly zone: TimeZone;
  /** Reads a value from the options, such as a bound, in the form that `source` yields. */
  read(input: JsonValue): Value;
}

interface Needs {
  /** Any type by default. The first is assumed for a field that no index maps. */
  readonly types?: readonly FieldType[];
  /** Without it, `date_nanos` values count as milliseconds. */
  readonly keepsNanos?: boolean;
}

/** Looks a field up in each index, and finds one type in which to compare all its values. */
export function resolveValues(options: ValuesOptions, targets: readonly Target[], needs: Needs = {}): Values {
  const { field: path = SCRIPT, script, format, timeZone } = options;
  checkSource(options);
  const hasField = options.field !== undefined;
  // A script may turn a field of any type into what the aggregation needs.
  const fieldNeeds = script && options.valueType ? {} : needs;
  const fields = targets.map((target) => (hasField ? fieldIn(target, path, fieldNeeds) : undefined));
  const mapped = fields.filter((field) => field !== undefined);
  const own = commonType(options, mapped, fieldNeeds);
  const type = script ? (options.valueType ?? scriptTypeFor(own)) : own;
  if (needs.types && !needs.types.includes(type)) throw wrongType(path, type, needs.types);
  if (mapped.length > 0 || script) checkOptions(options, type);

  const codec = codecOf(type, script && !isDateType(own) ? [] : mapped);
  const zone = timeZone === undefined ? UTC : parseTimeZone(timeZone);
  const boundOptions = {
    now: targets[0]?.scope.now ?? Date.now(),
    format,
    timeZone: zone,
    weekStart: options.weekStart,
    fiscalYearStart: options.fiscalYearStart,
  };
  const read = (input: JsonValue): Value => readValue(path, type, codec, input, boundOptions);
  // A format that cannot be used is an error even if there turns out to be nothing to print.
  if (format !== undefined && isDateType(type)) codec.print(0, boundOptions);
  const decimal = format !== undefined && traitsOf(type).isNumber ? decimalFormat(format) : undefined;

  const missing = options.missing === undefined ? undefined : read(options.missing);
  if (missing === Infinity || missing === -Infinity)
    throw invalidOption('missing', options.missing, 'Give a value that the field can hold.');
  const cells = targets.map((target, position): Cell => {
    const field = fields[position];
    if (!script) return { field, missing: path === '_index' ? target.index.name : missing };
    const resolved = resolveCellScript(script, target, { type, field, hasField });
    return { script: field || !hasField ? resolved : undefined, missing };
  });
  const source = { cells, keepsNanos: traitsOf(type).hasNanos };
  return { type, source, zone, read, print: decimal ?? ((value) => codec.print(value, boundOptions)) };
}

/** The same for some statistics. Counts take a field of any type, and the others need numbers. */
export function resolveValuesFor(
  statistics: readonly Statistic[],
  options: ValuesOptions,
  targets: readonly Target[],
): Values {
  const needs = statistics.some(needsNumbers) ? { types: NUMERIC_TYPES } : { keepsNanos: true };
  return resolveValues(options, targets, needs);
}

function checkSource({ field, script }: ValuesOptions): void {
  if (field === undefined && !script) {
    throw new KalendsError('INVALID_REQUEST', 'An aggregation has no "field" and no "script".', {
      hint: 'Name the field to aggregate.',
    });
  }
  if (script && field === '_index') throw invalidOption('field', field, 'Leave out the script.');
}

function fieldIn({ index, scope }: Target, path: string, { types }: Needs): Field | undefined {
  const field = wholeValueField(path, 'aggregation', scope);
  if (!field && path !== '_index') {
    rejectMetadata(path, 'be aggregated');
    requireMapped(path, scope);
  }
  if (field) requireAbility(field, 'aggregation');
  if (field && types && !types.includes(field.type)) throw wrongType(path, field.type, types, index.name);
  return field;
}

/** Indexes may disagree on a field's type only if all are numbers, or all are dates. */
function commonType(options: ValuesOptions, fields: readonly Field[], needs: Needs): FieldType {
  const types = [...new Set(fields.map(({ type }) => type))];
  const [first = assumedType(options, needs)] = types;
  const { isDate, isNumber, isFloat, hasNanos } = traitsOf(first);
  const family = isDate ? typesWith('isDate') : isNumber ? typesWith('isNumber') : [first];
  if (!types.every((type) => family.includes(type))) {
    const message = `Field "${options.field ?? SCRIPT}" has types that cannot be aggregated together: ${types.join(', ')}.`;
    throw new KalendsError('INVALID_QUERY', message, {
      field: options.field,
      hint: 'Search only indexes that agree on its type.',
    });
  }
  if (hasNanos) return needs.keepsNanos && types.length <= 1 ? first : 'date';
  if (!isNumber) return first;
  if (types.length <= 1 && isFloat) return first;
  return types.some((type) => traitsOf(type).isFloat) || needsDouble(options.missing) ? 'double' : 'long';
}

function assumedType({ field, script, missing, valueType }: ValuesOptions, { types }: Needs): FieldType {
  if (field === '_index' || (script && !types)) return 'keyword';
  const guess = isJsonNumber(missing) ? 'long' : typeof missing === 'boolean' ? 'boolean' : 'keyword';
  return valueType ?? types?.[0] ?? guess;
}

/** Whether a number has a fraction, or more than 64 bits. */
function needsDouble(input: JsonValue | undefined): boolean {
  const size = isJsonNumber(input) || typeof input === 'string' ? Math.abs(Number(input)) : 0;
  return size % 1 > 0 || (size > 2 ** 63 && size < Infinity);
}

/** Dates follow the format of the first index that maps them. A keyword in the options is not normalized. */
function codecOf(type: FieldType, fields: readonly Field[]): ValueCodec {
  const widen = fields.some(({ widens }) => widens);
  if (!isDateType(type)) return traitsOf(type).isKeyword ? textCodec : descriptorOf(type).codec({ widen });
  const [first] = fields;
  const exact = traitsOf(type).hasNanos ? 'strict_date_optional_time_nanos||epoch_millis' : undefined;
  return dateValueCodec(type, first?.parameters.format ?? exact, first?.parameters.locale);
}

function readValue(
  path: string,
  type: FieldType,
  codec: ValueCodec,
  input: JsonValue,
  boundOptions: BoundOptions,
): Value {
  const readAs = (format: string | undefined): Value | KalendsError =>
    attempt(() => {
      const isInexact = traitsOf(type).isInteger && needsDouble(input);
      return isInexact ? Number(input) : codec.bound(input, 'gte', { ...boundOptions, format }).value;
    });
  const value = readAs(boundOptions.format);
  if (!isFailure(value)) return value;
  // A number that fits no format is read as milliseconds, so that a bucket's key can be sent back.
  if (isDateType(type) && isJsonNumber(input)) return orThrow(readAs('epoch_millis'));
  const message = `Field "${path}" of type ${type} cannot be aggregated with this value. ${value.message}`;
  throw new KalendsError(
    value.code,
    message,
    { ...value.details, field: path, value: input },
    { cause: value },
  );
}

function checkOptions({ field = SCRIPT, format, timeZone }: ValuesOptions, type: FieldType): void {
  if (isDateType(type)) return;
  if (format !== undefined && !traitsOf(type).isNumber)
    throw notApplicable({ path: field, type }, 'format', format);
  if (timeZone !== undefined && !traitsOf(type).hasTimeOfDay)
    throw notApplicable({ path: field, type }, 'timeZone', timeZone);
}

function wrongType(path: string, type: FieldType, types: readonly FieldType[], index?: string): KalendsError {
  return new KalendsError(
    'INVALID_QUERY',
    `Field "${path}" is of type ${type}, which this aggregation cannot use.`,
    {
      index,
      field: path,
      hint: `Name a field of one of these types: ${types.join(', ')}.`,
    },
  );
}
