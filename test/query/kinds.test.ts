import { assertInputObjectType, coerceInputValue } from 'graphql';
import { describe, expect, test } from 'vitest';
import { checkKeyFilter } from '../../server/engine/access/filter.ts';
import { fromQuery, type QueryShape, toQuery } from '../../server/graphql/api/query.ts';
import { schema } from '../../server/graphql/schema.ts';
import { stringifyJson } from '../../server/json/stringify.ts';
import { QUERY_KINDS } from '../../server/query/all-kinds.ts';
import { checkRestricts } from '../../server/query/clauses.ts';
import { readQuery, writeQuery } from '../../server/rest/dsl/query-dsl.ts';

const TERM = { term: { field: 'a', value: 1 } };
const UNBOUNDED = { range: { field: 'a' } };

/** An input of each kind as a client sends it, and whether the filter of an API key may have it. */
const EXAMPLES: Record<string, [input: object, fitsKey: boolean]> = {
  matchAll: [{ boost: 2 }, true],
  matchNone: [{}, true],
  ids: [{ values: ['1'] }, true],
  term: [{ field: 'a', value: 'x', caseInsensitive: true }, true],
  terms: [{ field: 'a', values: ['2020'], format: 'yyyy' }, true],
  termsLookup: [{ field: 'a', index: 'b', id: '1', path: 'c', boost: 2 }, false],
  range: [{ field: 'a', gt: 1, lte: 5 }, true],
  timeOfDay: [{ field: 'a', gte: '22:00', timeZone: 'CET' }, true],
  geoDistance: [{ field: 'a', origin: { lat: 1, lon: 2 }, distance: '5km', distanceType: 'PLANE' }, true],
  geoBoundingBox: [{ field: 'a', topLeft: { lat: 3, lon: 2 }, bottomRight: { lat: 1, lon: 4 } }, true],
  geoPolygon: [{ field: 'a', points: [1, 2, 3].map((lat) => ({ lat, lon: lat % 2 })), boost: 2 }, true],
  exists: [{ field: 'a' }, true],
  prefix: [{ field: 'a', value: 'x' }, true],
  wildcard: [{ field: 'a', value: 'x*' }, true],
  regexp: [{ field: 'a', value: 'x+' }, false],
  fuzzy: [{ field: 'a', value: 'x', fuzziness: '1', transpositions: false }, false],
  match: [{ field: 'a', text: 'x', operator: 'AND', minimumShouldMatch: '75%' }, true],
  matchBoolPrefix: [{ field: 'a', text: 'x', zeroTermsQuery: 'ALL', transpositions: false }, false],
  matchPhrase: [{ field: 'a', text: 'x y', slop: 1 }, true],
  matchPhrasePrefix: [{ field: 'a', text: 'x y', maxExpansions: 3 }, false],
  moreLikeThis: [
    {
      like: [{ text: 'x' }, { id: '1' }, { stored: { index: 'b', id: '2' } }],
      unlike: [{ document: { a: 'y' } }],
      minDocFreq: 1,
      name: 'alike',
    },
    false,
  ],
  multiMatch: [{ fields: ['a^2'], text: 'x', type: 'CROSS_FIELDS' }, false],
  queryString: [{ text: 'a:x', defaultOperator: 'AND', prefixLength: 1 }, false],
  simpleQueryString: [{ text: 'x', flags: 'OR', defaultOperator: 'OR' }, false],
  searchBox: [{ text: 'x', fields: ['a', 'b.*'], dropWords: false }, false],
  bool: [{ must: [TERM], filter: [TERM], should: [TERM], mustNot: [TERM], minimumShouldMatch: '1' }, true],
  constantScore: [{ filter: TERM }, true],
  functionScore: [
    {
      query: TERM,
      functions: [
        { filter: TERM, weight: 2, gauss: { field: 'a', origin: 1, scale: 2, multiValueMode: 'AVG' } },
        { fieldValueFactor: { field: 'a', modifier: 'LOG1P', missing: 1 } },
        { randomScore: { seed: '7' } },
        { script: { source: '1', params: { a: 1 } } },
      ],
      scoreMode: 'SUM',
      boostMode: 'REPLACE',
      maxBoost: 3,
      minScore: 1,
    },
    false,
  ],
  scriptScore: [{ query: TERM, script: { id: 'x' }, minScore: 1 }, false],
  pinned: [{ ids: ['1'], organic: TERM }, false],
  boosting: [{ positive: TERM, negative: TERM, negativeBoost: 0.5 }, false],
  distanceFeature: [{ field: 'a', origin: 'now', pivot: '7d' }, false],
  script: [{ script: { source: 'true' } }, false],
  termsSet: [{ field: 'a', values: ['x'], minimumShouldMatchScript: { source: '1' } }, false],
  knn: [{ field: 'a', vector: [1, 0.5], k: 3, filter: TERM, similarity: 0.5 }, false],
  rrf: [{ queries: [TERM], filter: TERM, rankWindowSize: 5, rankConstant: 1 }, false],
  nested: [{ path: 'a', query: TERM, scoreMode: 'MAX', ignoreUnmapped: true }, true],
  disMax: [{ queries: [TERM], tieBreaker: 0.5 }, false],
};

const lowered = (input: object) =>
  toQuery(coerceInputValue(input, assertInputObjectType(schema.getType('QueryInput'))) as QueryShape);
const asJson = (value: unknown) => JSON.parse(stringifyJson(value));

test('every kind has an example', () => {
  expect(Object.keys(EXAMPLES).sort()).toEqual(Object.keys(QUERY_KINDS).sort());
});

describe.each(Object.entries(EXAMPLES))('%s', (kind, [members, fitsKey]) => {
  const input = { [kind]: members };

  test('is shown in GraphQL as it was given', () => {
    expect(asJson(fromQuery(asJson(lowered(input))))).toEqual(input);
  });

  test('comes back the same from the DSL', () => {
    const { strict, ...query } = lowered(input);
    expect(readQuery(asJson(writeQuery(query)))).toEqual(query);
  });

  test(fitsKey ? "may be in a key's filter" : "is refused in a key's filter", () => {
    const check = () => checkKeyFilter(lowered({ bool: { filter: [TERM, input] } }), [], 0);
    if (fitsKey) expect(check).not.toThrow();
    else expect(check).toThrow(`cannot have a "${kind}" query`);
  });
});

test.each([
  { bool: { must: [UNBOUNDED] } },
  { bool: { filter: [UNBOUNDED] } },
  { bool: { should: [UNBOUNDED] } },
  { bool: { mustNot: [UNBOUNDED] } },
  { constantScore: { filter: UNBOUNDED } },
  { disMax: { queries: [TERM, UNBOUNDED] } },
])('the guard on by-query tasks sees the clause in %j', (input) => {
  expect(() => checkRestricts(lowered(input))).toThrow('with no bounds');
});

test('numbers are taken where a query keeps a string, and null is absent except as a bound', () => {
  expect(
    lowered({ match: { field: 'a', text: 'x', fuzziness: 1, minimumShouldMatch: -1, boost: null } }),
  ).toEqual({ kind: 'match', field: 'a', text: 'x', fuzziness: '1', minimumShouldMatch: '-1', strict: true });
  expect(lowered({ range: { field: 'a', lt: null, format: null } })).toEqual({
    kind: 'range',
    field: 'a',
    lt: null,
    strict: true,
  });
});
