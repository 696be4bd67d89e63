import { getOrCreate } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { DEFAULT_RANK_CONSTANT, DEFAULT_RANK_WINDOW_SIZE, fusedQueries } from '../../query/kinds/rrf.ts';
import type { ItemPosition } from '../../query/listed-items.ts';
import type { Query } from '../../query/query.ts';
import type { Ranker, RankingQuery } from '../../query/rankings.ts';
import { BY_SCORE } from '../../query/sort.ts';
import type { Reached } from '../catalog/resolve.ts';
import { rankHits } from './hits.ts';
import { type Chosen, findNearest, findNearestItems, type Resolve } from './nearest.ts';
import { type Moment, resolveTargets, type Selection, type Target } from './target.ts';

/** Each costs a search of its own. */
const MAX_RANKINGS = 32;

/** `resolveTargets` for a search, which may have `knn` and `rrf`. Each is ranked once, over all the indexes. */
export function resolveRankedTargets(
  given: Moment,
  reached: readonly Reached[],
  selection: Selection,
): Promise<Target[]> {
  const { types, strict, ignoreUnmapped } = selection;
  const rankings = new Map<string, Promise<Chosen[]>>();
  const nearestItems = new Map<string, Promise<Map<string, ItemPosition[]>>>();

  function resolverFor(ranking: RankingQuery): Resolve {
    if (rankings.size + nearestItems.size >= MAX_RANKINGS) throw tooManyRankings();
    return (query) =>
      resolveTargets(moment, reached, {
        query: ranking.strict ? { ...query, strict: true } : query,
        types,
        strict,
        ignoreUnmapped,
      });
  }

  const ranker: Ranker = {
    async documents(query, name) {
      const chosen = await getOrCreate(rankings, stringifyJson(query), () =>
        query.kind === 'knn' ? findNearest(query, resolverFor(query)) : fuse(query, resolverFor(query)),
      );
      return chosen.filter(({ index }) => index === name).map(({ id, score = 0 }) => [id, score]);
    },
    async items(query, name) {
      const find = (): Promise<Map<string, ItemPosition[]>> =>
        findNearestItems(query, resolverFor(query.knn));
      return (await getOrCreate(nearestItems, stringifyJson(query), find)).get(name) ?? [];
    },
  };
  const moment: Moment = { ranker, ...given };
  return resolveTargets(moment, reached, selection);
}

async function fuse(query: Query<'rrf'>, resolve: Resolve): Promise<Chosen[]> {
  const { filter, rankWindowSize = DEFAULT_RANK_WINDOW_SIZE, rankConstant = DEFAULT_RANK_CONSTANT } = query;
  const fused = new Map<string, Chosen>();
  for (const one of fusedQueries(query)) {
    const targets = await resolve(filter ? { kind: 'bool', must: [one], filter: [filter] } : one);
    const ranked = await rankHits(targets, { sort: BY_SCORE, limit: rankWindowSize });
    ranked.forEach(({ index, id }, position) => {
      const key = JSON.stringify([index, id]);
      fused.set(key, { index, id, score: (fused.get(key)?.score ?? 0) + 1 / (rankConstant + position + 1) });
    });
  }
  return [...fused.values()];
}

function tooManyRankings(): KalendsError {
  return new KalendsError('LIMIT_EXCEEDED', `A search can have ${MAX_RANKINGS} "knn" and "rrf" queries.`, {
    hint: 'Split it into several searches.',
  });
}
