import { KalendsError } from '../../common/errors.ts';
import { isNested } from '../../mapping/nested-lists.ts';
import { allOf, withItem } from '../../query/condition.ts';
import { DEFAULT_K, similarityScoreOf } from '../../query/kinds/knn.ts';
import { splitFilter } from '../../query/knn-filter.ts';
import type { ItemPosition } from '../../query/listed-items.ts';
import { scopeAt } from '../../query/nested-scope.ts';
import { MATCH_ALL, type Query } from '../../query/query.ts';
import type { NearestItemsQuery } from '../../query/rankings.ts';
import { resolveQuery } from '../../query/resolve.ts';
import type { NestedScore, SimilarityScore } from '../../query/resolved.ts';
import { SCORE_OF } from '../../query/similarity.ts';
import { BY_SCORE } from '../../query/sort.ts';
import { bestItems } from '../../search/item-positions.ts';
import type { RankedId } from '../../search/top-docs.ts';
import { rankHits } from './hits.ts';
import { withLookups } from './lookups.ts';
import type { Target } from './target.ts';

export type Chosen = Pick<RankedId, 'index' | 'id' | 'score'>;

/** Resolves a query against all the indexes of the search, with the filters of their aliases and of the key. */
export type Resolve = (query: Query) => Promise<Target[]>;

export async function findNearest(query: Query<'knn'>, resolve: Resolve): Promise<Chosen[]> {
  const targets = (await resolve(query.filter ?? MATCH_ALL)).flatMap((target) => {
    const score = similarityScoreOf(query, target.scope);
    if (!score) return [];
    return { ...target, score, condition: allOf([target.condition, { kind: 'exists', field: score.field }]) };
  });
  return rankNearest(
    query,
    targets,
    targets.map(({ score }) => score),
  );
}

/** The nearest item of each of the nearest documents, by the name of their index. */
export async function findNearestItems(
  { path, knn }: NearestItemsQuery,
  resolve: Resolve,
): Promise<Map<string, ItemPosition[]>> {
  const { ofItems, ofDocuments } = splitFilter(knn, path);
  const targets: (Target & { readonly score: NestedScore })[] = [];
  const similarities: SimilarityScore[] = [];
  for (const target of await resolve({ kind: 'bool', filter: ofDocuments })) {
    const scope = scopeAt({ ...target.scope, strict: knn.strict ?? target.scope.strict }, path);
    const similarity = isNested(target.index.mapping.entry(path)) && similarityScoreOf(knn, scope);
    if (!similarity) continue;
    const filter = await withLookups(target, (lookups) =>
      resolveQuery({ kind: 'bool', filter: ofItems }, scope, lookups),
    );
    const condition = allOf([filter.condition, { kind: 'exists', field: similarity.field }]);
    const score: NestedScore = { kind: 'nested', from: '', path, mode: 'max', condition, score: similarity };
    targets.push({ ...target, score, condition: allOf([target.condition, withItem(score, condition)]) });
    similarities.push(similarity);
  }
  const nearest = await rankNearest(knn, targets, similarities);
  const found = new Map<string, ItemPosition[]>();
  for (const { index, reader, score } of targets) {
    const ids = nearest.filter((chosen) => chosen.index === index.name).map(({ id }) => id);
    found.set(index.name, await bestItems({ reader, condition: { kind: 'ids', ids } }, score));
  }
  return found;
}

async function rankNearest(
  query: Query<'knn'>,
  targets: readonly Target[],
  scores: readonly SimilarityScore[],
): Promise<Chosen[]> {
  const similarity = sharedSimilarity(scores);
  const least = similarity && query.similarity !== undefined ? SCORE_OF[similarity](query.similarity) : 0;
  const nearest = await rankHits(targets, { sort: BY_SCORE, limit: query.k ?? DEFAULT_K });
  return nearest.filter(({ score = 0 }) => score >= least);
}

function sharedSimilarity(scores: readonly SimilarityScore[]): SimilarityScore['similarity'] | undefined {
  const [first] = scores;
  const other = scores.find(({ similarity }) => similarity !== first?.similarity);
  if (!first || !other) return first?.similarity;
  const { path } = first.field;
  throw new KalendsError(
    'INVALID_QUERY',
    `Field "${path}" has similarities whose scores cannot be compared: ${first.similarity} and ${other.similarity}.`,
    { field: path, hint: 'Search the indexes one at a time, or map the field alike in all.' },
  );
}
