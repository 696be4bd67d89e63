import { itemAt } from '../../collections.ts';
import { quote } from '../../json/stringify.ts';
import type { JsonValue } from '../../json/value.ts';
import type { Query } from '../../query/query.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import {
  boostField,
  ExistsQueryInput,
  IdsQueryInput,
  MatchAllQueryInput,
  MatchNoneQueryInput,
  RangeQueryInput,
  TermQueryInput,
  TermsQueryInput,
  TimeOfDayQueryInput,
} from './query-inputs.ts';

const CLAUSE_LISTS = ['must', 'filter', 'should', 'mustNot'] as const;

type BoolShape = Partial<Record<(typeof CLAUSE_LISTS)[number], QueryShape[] | null>> & {
  minimumShouldMatch?: JsonValue;
  boost?: number | null;
};

/** Exactly one member is present, named as the kind of query that it becomes. */
export interface QueryShape {
  matchAll?: typeof MatchAllQueryInput.$inferInput | null;
  matchNone?: typeof MatchNoneQueryInput.$inferInput | null;
  term?: typeof TermQueryInput.$inferInput | null;
  terms?: typeof TermsQueryInput.$inferInput | null;
  ids?: typeof IdsQueryInput.$inferInput | null;
  exists?: typeof ExistsQueryInput.$inferInput | null;
  range?: typeof RangeQueryInput.$inferInput | null;
  timeOfDay?: typeof TimeOfDayQueryInput.$inferInput | null;
  bool?: BoolShape | null;
}

export const QueryInput = builder.inputRef<QueryShape, false>('QueryInput');

const BoolQueryInput = builder.inputRef<BoolShape, false>('BoolQueryInput').implement({
  description: 'Combines queries.',
  fields: (t) => ({
    must: t.field({ type: [QueryInput], description: 'All must match, and they add to the score.' }),
    filter: t.field({ type: [QueryInput], description: 'All must match.' }),
    should: t.field({
      type: [QueryInput],
      description: 'They add to the score. One must match if there is no `must` or `filter`.',
    }),
    mustNot: t.field({ type: [QueryInput], description: 'None may match.' }),
    minimumShouldMatch: t.field({
      type: 'JSON',
      description: 'How many of `should` must match: `2`, `-1`, `"75%"` or `"3<90%"`.',
    }),
    ...boostField(t),
  }),
});

QueryInput.implement({
  description: 'Exactly one kind of query. One on a field that is not mapped matches nothing.',
  isOneOf: true,
  fields: (t) => ({
    matchAll: t.field({ type: MatchAllQueryInput, description: 'Every document.' }),
    matchNone: t.field({ type: MatchNoneQueryInput, description: 'No document.' }),
    term: t.field({ type: TermQueryInput, description: 'An exact value, or an accuracy bucket.' }),
    terms: t.field({ type: TermsQueryInput, description: 'Any of several exact values.' }),
    ids: t.field({ type: IdsQueryInput, description: 'Documents by id.' }),
    exists: t.field({ type: ExistsQueryInput, description: 'Any value in a field.' }),
    range: t.field({ type: RangeQueryInput, description: 'Values between bounds.' }),
    timeOfDay: t.field({ type: TimeOfDayQueryInput, description: 'A span of the clock, on any day.' }),
    bool: t.field({ type: BoolQueryInput, description: 'A combination of queries.' }),
  }),
});

export function toQuery(input: QueryShape): Query {
  if (input.bool) {
    const { minimumShouldMatch: fewest, boost, ...lists } = withoutNulls(input.bool);
    const clauses = Object.fromEntries(CLAUSE_LISTS.map((name) => [name, lists[name]?.map(toQuery)]));
    return {
      kind: 'bool',
      ...clauses,
      boost,
      minimumShouldMatch: typeof fewest === 'string' || fewest === undefined ? fewest : quote(fewest),
    };
  }
  // Every other input has the members of its query, under the same names.
  const [kind, members] = itemAt(Object.entries(input) as [string, object][], 0);
  return { ...withoutNulls(members), kind } as Query;
}

/** The inverse of `toQuery`, for showing a stored query. */
export function fromQuery(query: Query): JsonValue {
  const { kind, ...members } = query;
  const lists =
    query.kind === 'bool' ? CLAUSE_LISTS.map((name) => [name, query[name]?.map(fromQuery)] as const) : [];
  return { [kind]: { ...members, ...Object.fromEntries(lists) } } as JsonValue;
}
