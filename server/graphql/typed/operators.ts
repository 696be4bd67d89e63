import { KalendsError } from '../../common/errors.ts';
import type { FieldUse, ShapeField } from '../../engine/catalog/shape.ts';
import type { JsonValue } from '../../json/value.ts';
import { traitsOf } from '../../mapping/field-types.ts';
import { childPath } from '../../mapping/paths.ts';
import type { Bounds, DateOptions, Query } from '../../query/query.ts';
import type { Relation } from '../../query/relation.ts';
import type { Operator } from '../../text/query-string/syntax.ts';
import type { RegexpFlag } from '../../text/regexp/parse.ts';
import { FISCAL_YEAR_START, WEEK_START } from '../api/calendar.ts';
import { toSpec } from '../api/query-translation.ts';
import { type WithoutNulls, withoutNulls } from '../arguments.ts';
import { scalarOf, typedFieldOf } from './field-types.ts';
import type { InputPart, TypeRef } from './parts.ts';
import { type PointFilter, pointOperators, pointQueries } from './point-operators.ts';
import {
  distanceFeatureOperator,
  type RankingFilter,
  rankingQueries,
  termsSetOperator,
} from './ranking-operators.ts';
import type { SchemaBuild } from './schema-build.ts';
import { sharedInput } from './shared-input.ts';
import { ISO_FORMAT } from './source-reader.ts';

/** The query of one condition in a `where`. Text matches and the operators that rank add to the score. */
export interface WhereClause {
  readonly query: Query;
  readonly scores?: boolean;
}

/** A member of a `where`, and the clauses that its value comes to. No clause means no condition. */
export interface WhereMember extends InputPart {
  readonly clauses: (value: never) => WhereClause[];
}

/** The value of a field's filter. Each type of field has some of these members. `givenConditions` deals with nulls. */
export interface FieldFilter
  extends
    Bounds,
    DateOptions,
    PointFilter,
    RankingFilter,
    Partial<Record<PatternName | TextMatchName, string>> {
  readonly eq?: JsonValue;
  readonly in?: readonly JsonValue[];
  readonly includes?: JsonValue;
  readonly relation?: Relation;
  readonly timeOfDay?: Bounds;
  readonly exists?: boolean;
  readonly caseInsensitive?: boolean;
  readonly regexpFlags?: readonly RegexpFlag[];
  readonly operator?: Operator;
  readonly fuzziness?: JsonValue;
}

type PatternName = (typeof PATTERN_NAMES)[number];
type TextMatchName = (typeof TEXT_MATCH_NAMES)[number];

const PATTERN_NAMES = ['prefix', 'wildcard', 'regexp'] as const;
const TEXT_MATCH_NAMES = ['match', 'matchBoolPrefix', 'matchPhrase', 'matchPhrasePrefix'] as const;

const COMPARISONS = { gt: 'Above', gte: 'At or above', lt: 'Below', lte: 'At or below' };

const PATTERNS: Record<PatternName, string> = {
  prefix: 'Starts with this.',
  wildcard: 'Fits this pattern, in which `*` is any characters and `?` is one.',
  regexp: 'Fits this regular expression as a whole.',
};

const TEXT_MATCHES: Record<TextMatchName, string> = {
  match: 'Has any of these words, or all of them with `operator: AND`.',
  matchBoolPrefix: 'As `match`, but the last word is unfinished. For search as you type.',
  matchPhrase: 'Has these words in this order.',
  matchPhrasePrefix: 'As `matchPhrase`, but the last word is unfinished.',
};

const partsFrom = (descriptions: Record<string, string>, type: TypeRef, suffix = ''): InputPart[] =>
  Object.entries(descriptions).map(([name, description]) => ({
    name,
    type,
    description: description + suffix,
  }));

const boundsOf = (type: TypeRef): InputPart[] => partsFrom(COMPARISONS, type, ' this.');

export const equalityOf = (type: TypeRef): InputPart[] => [
  { name: 'eq', type, description: 'Has this value.' },
  { name: 'in', type, isList: true, description: 'Has any of these values. An empty list matches nothing.' },
];

const timeOfDayFilter = ({ builder }: SchemaBuild): TypeRef =>
  sharedInput(builder, 'TimeOfDayFilter', 'A span of the clock, such as `22:00` to `06:00`.', () =>
    boundsOf('String'),
  );

function can(field: ShapeField, use: FieldUse): boolean {
  return field.uses.includes(use) && (use !== 'ranges' || typedFieldOf(field).hasRanges);
}

/** The name of a field's filter type, such as `DateFilter`, or `DateRangeFilter` if it is indexed for ranges alone. */
export function filterNameOf(field: ShapeField): string {
  const [equality, ranges] = [can(field, 'equality'), can(field, 'ranges')];
  const { filter, hasRanges } = typedFieldOf(field);
  const isWhole = traitsOf(field.type).isPoint || (equality && ranges === hasRanges);
  return `${filter}${isWhole ? '' : equality ? 'Equality' : ranges ? 'Range' : 'Existence'}Filter`;
}

export function operatorsOf(build: SchemaBuild, field: ShapeField): InputPart[] {
  const scalar = scalarOf(field);
  const { isDate, isDateRange, isNumber, isPoint, isRange, isKeyword, isText, hasTimeOfDay } = traitsOf(
    field.type,
  );
  const [equality, ranges] = [can(field, 'equality'), can(field, 'ranges')];
  const parts: InputPart[] = [];
  const add = (name: string, own: TypeRef, description: string): void =>
    void parts.push({ name, type: own, description });

  if (isPoint) parts.push(...pointOperators(build));
  else if (equality && isRange) add('includes', scalar, 'Has this value in its range.');
  else if (equality && !isText) parts.push(...equalityOf(scalar));
  if (ranges) parts.push(...boundsOf(scalar));
  if (ranges && isRange)
    add('relation', build.main.type('RangeRelation'), 'How it lies to the bounds. INTERSECTS by default.');
  if (ranges && isDate)
    add('timeOfDay', timeOfDayFilter(build), 'Lies in this span of the clock, on any day.');
  if (equality && isKeyword) {
    parts.push(...partsFrom(PATTERNS, scalar));
    add('caseInsensitive', 'Boolean', 'For `eq`, `in` and the patterns: ASCII letters match in either case.');
    parts.push({
      name: 'regexpFlags',
      type: build.main.type('RegexpFlag'),
      isList: true,
      description: 'For `regexp`: the optional operators that are on. All by default.',
    });
  }
  if (equality && isText) {
    parts.push(...partsFrom(TEXT_MATCHES, scalar));
    add('operator', build.main.type('Operator'), 'For `match` and `matchBoolPrefix`. OR by default.');
    add(
      'fuzziness',
      'JSON',
      'For `match` and `matchBoolPrefix`: the typos allowed in a word. 0, 1, 2 or `"AUTO"`.',
    );
  }
  if (equality && (isKeyword || isNumber)) parts.push(termsSetOperator(build, field));
  if (isNumber || isDate || isPoint) parts.push(distanceFeatureOperator(build, field));
  if ((equality || ranges) && (isDate || isDateRange)) {
    add('format', 'String', "How these dates are written. By default as the field's are, or as ISO 8601.");
    add('weekStart', build.main.type('Weekday'), WEEK_START.description);
    add('fiscalYearStart', build.main.type('Month'), FISCAL_YEAR_START.description);
  }
  if ((equality || ranges) && (hasTimeOfDay || isDateRange))
    add('timeZone', 'String', 'For values that name no zone, and for rounding. UTC by default.');
  add('exists', 'Boolean', 'Has a value, or with `false` has none.');
  return parts;
}

export function existence(field: string, exists: boolean): WhereClause {
  const query: Query = { kind: 'exists', field };
  return { query: exists ? query : { kind: 'bool', mustNot: [query] } };
}

const DATE_OPERATORS = ['eq', 'in', 'includes', ...Object.keys(COMPARISONS)];

/** The operators that each option applies to. */
const OPTIONS: Readonly<Record<string, readonly string[]>> = {
  caseInsensitive: ['eq', 'in', ...PATTERN_NAMES],
  regexpFlags: ['regexp'],
  operator: ['match', 'matchBoolPrefix'],
  fuzziness: ['match', 'matchBoolPrefix'],
  relation: Object.keys(COMPARISONS),
  format: DATE_OPERATORS,
  weekStart: DATE_OPERATORS,
  fiscalYearStart: DATE_OPERATORS,
  timeZone: ['eq', 'in', 'includes', 'timeOfDay', ...Object.keys(COMPARISONS)],
};

/** Refuses an option that none of the operators beside it uses. Alone it is allowed: their variables may be absent. */
function checkOptions(field: string, given: FieldFilter): void {
  const operators = Object.keys(given).filter((name) => !(name in OPTIONS) && name !== 'exists');
  for (const [option, served] of Object.entries(OPTIONS)) {
    if (!(option in given) || operators.length === 0 || operators.some((name) => served.includes(name)))
      continue;
    throw new KalendsError('INVALID_QUERY', `"${option}" does not apply to "${operators.join('" or "')}".`, {
      field,
      hint: `Leave it out, or use one of: ${served.join(', ')}.`,
    });
  }
}

/** Lowers the filter of one field to a clause for each of its operators. */
export function clausesOf({ path: field, format: own }: ShapeField, filter: FieldFilter): WhereClause[] {
  const given = givenConditions(filter, field, Object.keys(OPTIONS));
  checkOptions(field, given);
  const format = given.format ?? (own && `${own}||${ISO_FORMAT}`);
  return [
    ...exactQueries(field, { ...given, format }).map((query) => ({ query })),
    ...pointQueries(field, given).map((query) => ({ query })),
    ...[...textQueries(field, given), ...rankingQueries(field, given)].map((query) => ({
      query,
      scores: true,
    })),
    ...(given.exists === undefined ? [] : [existence(field, given.exists)]),
  ];
}

function exactQueries(field: string, given: FieldFilter): Query[] {
  const { gt, gte, lt, lte, relation, eq, includes, in: values, caseInsensitive, format, timeZone } = given;
  const dates = { format, timeZone, weekStart: given.weekStart, fiscalYearStart: given.fiscalYearStart };
  const term = (value: JsonValue): Query => ({ kind: 'term', field, value, caseInsensitive, ...dates });
  const queries: Query[] = [];
  if (hasBounds(given)) queries.push({ kind: 'range', field, gt, gte, lt, lte, relation, ...dates });
  if (eq !== undefined) queries.push(term(eq));
  if (includes !== undefined) queries.push(term(includes));
  if (values?.length && caseInsensitive) queries.push({ kind: 'bool', should: values.map(term) });
  else if (values) queries.push({ kind: 'terms', field, values, ...dates });
  const clock = givenConditions(given.timeOfDay ?? {}, field);
  if (hasBounds(clock)) queries.push({ kind: 'timeOfDay', field, timeZone, ...clock });
  for (const kind of PATTERN_NAMES) {
    const value = given[kind];
    const flags = kind === 'regexp' && { flags: given.regexpFlags };
    if (value !== undefined) queries.push({ kind, field, value, caseInsensitive, ...flags });
  }
  return queries;
}

const hasBounds = ({ gt, gte, lt, lte }: Bounds): boolean => (gt ?? gte ?? lt ?? lte) !== undefined;

function textQueries(field: string, given: FieldFilter): Query[] {
  return TEXT_MATCH_NAMES.flatMap((kind): Query[] => {
    const text = given[kind];
    if (text === undefined) return [];
    if (kind === 'matchPhrase' || kind === 'matchPhrasePrefix') return [{ kind, field, text }];
    return [{ kind, field, text, operator: given.operator, fuzziness: toSpec(given.fuzziness) }];
  });
}

/**
 * The members of a `where` that are given. A variable that is not given leaves its member out, and so drops the
 * condition. An explicit `null` is an error, since dropping it would widen the search to every document.
 */
export function givenConditions<Given extends object>(
  given: Given,
  path: string,
  mayBeNull: readonly string[] = [],
): WithoutNulls<Given> {
  const [empty] =
    Object.entries(given).find(([name, value]) => value === null && !mayBeNull.includes(name)) ?? [];
  if (empty === undefined) return withoutNulls(given);
  throw new KalendsError('INVALID_QUERY', `The condition "${childPath(path, empty)}" is null.`, {
    field: path || empty,
    hint: 'Use "exists: false" to find documents with no value. To drop a condition, leave it or its variable out.',
  });
}
