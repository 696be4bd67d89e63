import type { RequestContext } from '../../engine/engine.ts';
import { highlightHits } from '../../engine/search/highlights.ts';
import { checkHitFields, Page } from '../../engine/search/page.ts';
import { scriptFieldsOf } from '../../engine/search/script-fields.ts';
import { type Search, type SearchRequest, withSearch } from '../../engine/search/search.ts';
import type { JsonValue } from '../../json/value.ts';
import { runAggregations } from '../aggregations/run.ts';
import { INDEX_PARAMS } from '../index-params.ts';
import type { Route } from '../route.ts';
import { readSearchBody, refusal, type SearchBody } from './body.ts';
import { runFacets } from './facets.ts';
import { renderHitDetails } from './hit-details.ts';
import { renderHit } from './hits.ts';
import { checkPitSearch, withTiebreaker } from './pit-search.ts';
import {
  checkStyle,
  type RenderedHits,
  renderSearch,
  type ReplyStyle,
  showsMaxScore,
  STYLE_PARAMS,
  styleIn,
} from './reply.ts';
import { withScriptFields } from './script-fields.ts';
import { checkScrollable, firstScrollPage } from './scroll.ts';
import { standInsFor, withoutStandIns } from './sort.ts';
import { runSuggesters } from './suggest.ts';
import { BODY_PARAMS, bodyInUrl, searchedIn, TUNING_PARAMS } from './url-params.ts';

// Elasticsearch's search APIs. body.ts reads a search's body, with sort.ts, hits.ts and highlight.ts, and url-params.ts
// turns a URL's parameters into the same. This file hands it to the engine, and reply.ts writes the answer. The other
// files are the routes that share those parts.

export const searchRoute: Route = {
  methods: ['GET', 'POST'],
  paths: ['/_search', '/{index}/_search', '/{index}/{type}/_search'],
  params: [...INDEX_PARAMS, ...BODY_PARAMS, ...STYLE_PARAMS, ...TUNING_PARAMS, 'scroll', 'fresh'],
  takesBody: true,
  async handle({ context, params, body, signal }) {
    const json = { ...body.reader().object(), ...bodyInUrl(params) };
    const call = { body: readSearchBody(json), searched: searchedIn(params, signal), style: styleIn(params) };
    const keepAlive = params.duration('scroll');
    if (keepAlive !== undefined && params.boolean('request_cache'))
      throw refusal('request_cache', 'does not apply to a scroll');
    return { body: await runSearch(context, { ...call, keepAlive }) };
  },
};

export interface SearchCall {
  /** What the URL, or the header in a multi-search, says. */
  readonly searched: SearchRequest;
  readonly body: SearchBody;
  readonly style: ReplyStyle;
  /** Opens a scroll. */
  readonly keepAlive?: number;
}

export async function runSearch(context: RequestContext, call: SearchCall): Promise<object> {
  const { searched, style, keepAlive } = call;
  const { request } = call.body;
  const startedAt = Date.now();
  checkStyle(style, call.body);
  if (request.pointInTime) checkPitSearch(searched, keepAlive !== undefined);
  else if (keepAlive !== undefined) checkScrollable(call.body);
  else if (request.slice) throw refusal('slice', 'applies only to a scroll or a point in time');

  return withSearch(context, { ...searched, ...request }, async (search) => {
    const body = withTiebreaker(call.body, search);
    const sortTypes = await checkHitFields(search, body.sort, body.hit);
    const standIns = body.sort.length === 0 ? undefined : standInsFor(body.sort, sortTypes);
    const suggest = body.suggesters && (await runSuggesters(search, body.suggesters, style.typedKeys));
    const aggregations = await runAggregations(search, body.aggregations, style);
    const found =
      keepAlive === undefined
        ? await readPage(search, body, style, standIns)
        : await firstScrollPage(context, search, { body, standIns, keepAlive });
    const facets = body.facets && (await runFacets(search, body.facets));
    const dropped = await search.droppedWords();
    return {
      ...renderSearch(context, found, { body, style, startedAt }),
      pit_id: request.pointInTime?.id,
      aggregations,
      suggest,
      facets,
      stale_millis: search.freshRead.staleMillis || undefined,
      dropped_words: dropped.length > 0 ? dropped : undefined,
    };
  });
}

async function readPage(
  search: Search,
  body: SearchBody,
  style: ReplyStyle,
  standIns?: readonly JsonValue[],
): Promise<RenderedHits> {
  const { sort, size, from, searchAfter, trackScores, collapse } = body;
  const afterValues = searchAfter && withoutStandIns(searchAfter, standIns ?? []);
  const page = new Page(search, { sort, first: size, offset: from, afterValues, trackScores, collapse });
  const found = await page.hits();
  const hits = withScriptFields(found, await scriptFieldsOf(search, found, body.hit.scriptFields));
  const highlights = body.highlight ? await highlightHits(search, hits, body.highlight) : [];
  const details = await renderHitDetails(search, page, body, style.totalAsInt);
  return {
    hits: hits.map((hit, position) =>
      Object.assign(renderHit(hit, body.hit, standIns, highlights[position]), details[position]),
    ),
    total: body.countUpTo === undefined ? undefined : await page.matchCount(),
    maxScore: showsMaxScore(body) ? await page.maxScore() : undefined,
  };
}
