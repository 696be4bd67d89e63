import { attempt, KalendsError } from '../common/errors.ts';
import type { Limits } from '../common/limits.ts';
import { parseTimeZone } from '../dates/zone.ts';
import type { JsonValue } from '../json/value.ts';
import type { Abilities, Field } from '../mapping/field.ts';
import type { Mapping } from '../mapping/mapping.ts';
import type { BoundOptions } from '../mapping/value.ts';
import type { ResolvedScript, Script } from '../script/request.ts';
import type { DateOptions } from './query.ts';

/** What a query is resolved against. */
export interface Scope {
  readonly indexName: string;
  readonly mapping: Mapping;
  /** Whether the index has fields that the caller's key may not read, and that `mapping` therefore lacks. */
  readonly hidesFields?: boolean;
  /** Read once for a whole request, so that every `now` in it is the same instant. */
  readonly now: number;
  /** The `now` of scores, where it is earlier. A cursor keeps it, or hits would move between pages. */
  readonly scoredAt?: number;
  /** Fills in the source of a stored script. */
  readonly resolveScript: (script: Script) => ResolvedScript;
  readonly maxTerms: number;
  readonly maxRegexpLength?: number;
  /** The setting `query.default_field`: names and wildcards, with boosts, for a text query that names no field. */
  readonly defaultFields?: readonly string[];
  readonly limits: Limits;
  /**
   * Set for GraphQL and the SDK; REST keeps Elasticsearch's meaning. In a strict scope a text field's keyword
   * multi-field stands for it where whole values are meant, a date covers the period that it names, and a comparison
   * that Elasticsearch would answer with no hits, or with the wrong ones, is an error.
   */
  readonly strict?: boolean;
  /** The mappings of all the request's indexes. When it is set, a name that none of them maps is an error. */
  readonly searchedMappings?: readonly Mapping[];
  /** Set by `scopeAt`: the nested list whose items are meant, and the mapping of which `mapping` is a part. */
  readonly nesting?: { readonly path: string; readonly whole: Mapping };
}

const USES = {
  equality: ['be matched by equality', 'terms'],
  ranges: ['be matched by range', 'values'],
  aggregation: ['be sorted or aggregated', 'values'],
} as const;

/** Throws if a field is not indexed for this use, since an empty result would look like an answer. */
export function requireAbility(field: Field, ability: keyof Abilities & keyof typeof USES): void {
  if (field.can[ability]) return;
  const [use, needed] = USES[ability];
  const { type, traits, parameters, path } = field;
  const switchedOff = ability === 'aggregation' ? 'doc_values' : 'index';
  const [reason, hint] =
    traits.isOpaque || (ability === 'aggregation' && !traits.isAggregatable)
      ? [
          `it is of type ${type}`,
          traits.isRange
            ? 'Keep its start or its end in a field of its own too.'
            : `Use a keyword multi-field, such as "${path}.keyword".`,
        ]
      : parameters[switchedOff] === false
        ? [`it has "${switchedOff}": false`, `Map the field without "${switchedOff}": false.`]
        : [`its "_index" mode has no field ${needed}`, `Map the field with "_index": "field_all".`];
  throw new KalendsError('INVALID_QUERY', `Field "${path}" cannot ${use}, because ${reason}.`, {
    field: path,
    hint,
  });
}

export function checkTermCount(field: string, count: number, { indexName, maxTerms }: Scope): void {
  if (count <= maxTerms) return;
  const message = `A query on field "${field}" comes to ${count} terms, and index "${indexName}" allows ${maxTerms}.`;
  throw new KalendsError('LIMIT_EXCEEDED', message, {
    field,
    hint: 'Ask for fewer values, or raise the setting "max_terms_count".',
  });
}

/** How to read a query's values for a field. Throws if an option does not apply to it. */
export function boundOptionsFor(field: Field, options: DateOptions, { now, strict }: Scope): BoundOptions {
  const { format, timeZone, weekStart, fiscalYearStart } = options;
  const { isDate, isDateRange, hasTimeOfDay } = field.traits;
  if (format !== undefined && !isDate && !isDateRange) throw notApplicable(field, 'format', format);
  if (timeZone !== undefined && !hasTimeOfDay && !isDateRange)
    throw notApplicable(field, 'timeZone', timeZone);
  if (!isDate && !isDateRange) refuseCalendar(field, options);
  const zone = timeZone === undefined ? undefined : parseTimeZone(timeZone);
  return { now, format, timeZone: zone, wholePeriods: strict, weekStart, fiscalYearStart };
}

function refuseCalendar(field: Field, { weekStart, fiscalYearStart }: DateOptions): void {
  if (weekStart !== undefined) throw notApplicable(field, 'weekStart', weekStart);
  if (fiscalYearStart !== undefined) throw notApplicable(field, 'fiscalYearStart', fiscalYearStart);
}

export function notApplicable(
  { path, type }: Pick<Field, 'path' | 'type'>,
  option: string,
  value: string,
): KalendsError {
  return new KalendsError(
    'INVALID_QUERY',
    `"${option}" does not apply to field "${path}", of type ${type}.`,
    {
      field: path,
      value,
      hint: 'Leave it out.',
    },
  );
}

export const fieldError = ({ path }: Field, message: string, hint: string): KalendsError =>
  new KalendsError('INVALID_QUERY', message, { field: path, hint });

/** Runs `read`, and names the field and the value if it fails. */
export function readFor<Result>(field: Field, value: JsonValue, read: () => Result): Result {
  const result = attempt(read);
  if (!(result instanceof KalendsError)) return result;
  const code = result.code === 'INVALID_ARGUMENT' ? 'INVALID_QUERY' : result.code;
  const message = `Field "${field.path}" of type ${field.type} cannot be compared with this value. ${result.message}`;
  throw new KalendsError(code, message, { ...result.details, field: field.path, value }, { cause: result });
}
