import { type Facet, withFacets } from '../../engine/aggregations/facets.ts';
import type { PointInTimeRef } from '../../engine/points-in-time/past.ts';
import type { HighlightRule } from '../../engine/search/highlights.ts';
import { namedClausesIn } from '../../engine/search/named-queries.ts';
import type { SearchRequest } from '../../engine/search/search.ts';
import { KalendsError } from '../../common/errors.ts';
import { JsonReader } from '../../json/reader.ts';
import type { JsonObject, JsonValue } from '../../json/value.ts';
import type { Query } from '../../query/query.ts';
import { orderOf } from '../../query/sort.ts';
import { readAggregationsIn } from '../aggregations/aggregations.ts';
import type { Contents } from '../aggregations/parser.ts';
import { asParsing, readHitsQuery, readQuery } from '../dsl/query-dsl.ts';
import { Members } from '../members.ts';
import { readDuration } from '../params.ts';
import { readStrings } from '../source-params.ts';
import { type CollapseBody, readCollapse, withCollapseField } from './collapse.ts';
import { readFacets } from './facets.ts';
import { readHighlight } from './highlight.ts';
import { HIT_KEYS, type HitShape, readHitShape } from './hits.ts';
import { type ItemHitsBody, readItemHits } from './item-hits.ts';
import { RETRIEVER_KEYS, withRetrievers } from './retrievers.ts';
import { readSort, type RestSortClause } from './sort.ts';
import { readSuggesters, type Suggester } from './suggest.ts';

/** Unsupported options that clients send as false, which is accepted. */
const SWITCHED_OFF = ['explain', 'profile'];

const KEYS = [
  ...['query', 'post_filter', 'min_score', 'slice', 'timeout', 'stats', 'aggs', 'aggregations'],
  ...['from', 'size', 'sort', 'search_after', 'track_scores', 'track_total_hits'],
  ...HIT_KEYS,
  ...RETRIEVER_KEYS,
  'highlight',
  'facets',
  'collapse',
  'suggest',
  'pit',
  ...SWITCHED_OFF,
];

/** The body of a search, read. */
export interface SearchBody {
  /** As it was sent, with the URL's parameters in it. A scroll keeps it for its later pages. */
  readonly json: JsonObject;
  readonly request: Omit<SearchRequest, 'index'>;
  readonly from?: number;
  readonly size?: number;
  /** Empty for the default, best score first, whose sort values are not shown. */
  readonly sort: readonly RestSortClause[];
  readonly searchAfter?: readonly JsonValue[];
  readonly trackScores: boolean;
  /** How far to count the matches. Undefined for not at all. */
  readonly countUpTo: number | undefined;
  readonly hit: HitShape;
  readonly aggregations: Contents;
  readonly facets?: readonly Facet[];
  readonly highlight?: readonly HighlightRule[];
  readonly collapse?: CollapseBody;
  /** The `inner_hits` of its nested queries. */
  readonly itemHits: readonly ItemHitsBody[];
  readonly suggesters?: readonly Suggester[];
  /** Whether any clause has a `_name`. */
  readonly namesClauses: boolean;
}

export function readSearchBody(json: JsonObject): SearchBody {
  const body = asParsing(() => new Members(new JsonReader(json, 'body', 'INVALID_ARGUMENT'), KEYS));
  for (const key of SWITCHED_OFF) {
    const option = body.get(key);
    if (option?.boolean())
      throw option.error(
        'is not supported',
        'For the resolved query and its plan, use "_validate/query?explain".',
      );
  }
  const sort = body.read('sort', readSort) ?? [];
  const [first] = sort;
  const searchAfter = body
    .get('search_after')
    ?.items()
    .map(({ value }) => value);
  const pointInTime = body.read('pit', readPointInTime);
  const isDefault = sort.length === 1 && first?.field === '_score' && orderOf(first).descending;
  const from = body.get('from')?.integer(0);
  if (searchAfter && (!first || from)) throw refusal('search_after', 'needs a "sort", and no "from"');
  const query = withRetrievers(body, queryIn(body, 'query', readHitsQuery));
  const postFilter = queryIn(body, 'post_filter', readHitsQuery);
  const collapse = body.read('collapse', (given) => asParsing(() => readCollapse(given)));
  const facets = body.read('facets', readFacets);
  return {
    json,
    facets,
    request: withFacets(
      {
        query,
        postFilter,
        minScore: body.get('min_score')?.number(),
        slice: body.read('slice', readSlice),
        timeout: body.read('timeout', readTimeout),
        stats: body.read('stats', readStrings),
        pointInTime,
      },
      facets,
    ),
    from,
    size: body.get('size')?.integer(0),
    sort: isDefault && !searchAfter && !pointInTime ? [] : sort,
    searchAfter,
    trackScores: body.get('track_scores')?.boolean() ?? false,
    countUpTo: readCountLimit(body.get('track_total_hits')),
    hit: withCollapseField(readHitShape(body), collapse),
    collapse,
    itemHits: asParsing(() => readItemHits([query, postFilter], collapse?.innerHits ?? [])),
    suggesters: body.read('suggest', (given) => asParsing(() => readSuggesters(given))),
    namesClauses: namedClausesIn({ query, postFilter }).length > 0,
    aggregations: asParsing(() => readAggregationsIn(body)),
    highlight: body.read('highlight', (given) => asParsing(() => readHighlight(given))),
  };
}

export const queryIn = (body: Members, key: string, read = readQuery): Query | undefined =>
  body.read(key, ({ value }) => read(value, key));

/** Elasticsearch spells no limit -1. */
export const readTimeout = (timeout: JsonReader): number =>
  timeout.value === -1 || timeout.value === '-1' ? Infinity : readDuration(timeout);

export function readSlice(slice: JsonReader): SearchRequest['slice'] {
  const members = new Members(slice, ['id', 'max', 'field']);
  members.get('field')?.choice(['_id']);
  return { id: members.required('id').integer(0), max: members.required('max').integer(1) };
}

function readPointInTime(pit: JsonReader): PointInTimeRef {
  const members = new Members(pit, ['id', 'keep_alive']);
  return {
    id: members.required('id').string(),
    keepAlive: members.read('keep_alive', readDuration),
    isWhole: true,
  };
}

function readCountLimit(limit: JsonReader | undefined): number | undefined {
  if (!limit) return Infinity;
  const { value } = limit;
  if (typeof value === 'boolean' || value === 'true' || value === 'false')
    return limit.boolean() ? Infinity : undefined;
  const count = limit.integer(-1);
  // Java clients write true as the highest 32-bit integer.
  return count === -1 ? undefined : count === 2 ** 31 - 1 ? Infinity : count;
}

export function refusal(key: string, problem: string): KalendsError {
  return new KalendsError('INVALID_REQUEST', `"${key}" ${problem}.`, { field: key, hint: 'Leave it out.' });
}
