import { KalendsError } from '../../common/errors.ts';
import type { JsonValue } from '../../json/value.ts';
import { readVector, scaled, similarityOf } from '../../mapping/types/dense-vector.ts';
import { MATCHES_NOTHING } from '../combine.ts';
import { requireMapped } from '../field-names.ts';
import type { CompoundKind } from '../kind.ts';
import { listedItems } from '../listed-items.ts';
import { listOfScope } from '../nested-scope.ts';
import type { Query } from '../query.ts';
import { checkRankedCount, rankingRefused } from '../rankings.ts';
import { resolveRanking } from '../resolve-ranking.ts';
import type { SimilarityScore } from '../resolved.ts';
import { fieldError, readFor, type Scope } from '../scope.ts';

export interface KnnQuery {
  readonly field: string;
  readonly vector: readonly JsonValue[];
  readonly k?: number;
  /** The nearest are chosen among the documents that match it. */
  readonly filter?: Query;
  /** The least cosine or dot product that a match has, or for `l2_norm` the greatest distance. */
  readonly similarity?: number;
}

declare module '../query.ts' {
  interface QueryMembers {
    knn: KnnQuery;
  }
}

export const DEFAULT_K = 10;

export const KNN_KIND: CompoundKind<'knn', 'filter'> = {
  clauses: ({ filter }) => [{ role: 'filter', queries: filter ? [filter] : [], isNegated: false }],
  resolve(query, resolveClauses, resolution) {
    // The engine resolves these again to rank. Here they are checked, before any vector is read.
    checkRankedCount('k', query.k ?? DEFAULT_K);
    const [score, path] = [similarityScoreOf(query, resolution), listOfScope(resolution)];
    if (path === '') {
      resolveClauses('filter');
      return resolveRanking(query, resolution);
    }
    const { lookups, strict } = resolution;
    const items = lookups.nearestItems.ask({ path, knn: strict ? { ...query, strict } : query });
    return score ? { condition: listedItems(items), score, extractedTerms: [] } : MATCHES_NOTHING;
  },
  checkRestricts(query) {
    throw rankingRefused(query);
  },
  keyFilter: 'refused',
};

/** How near each document of one index is. Undefined if the index lacks the field. */
export function similarityScoreOf(query: KnnQuery, scope: Scope): SimilarityScore | undefined {
  const field = scope.mapping.field(query.field);
  if (!field) {
    requireMapped(query.field, scope);
    return undefined;
  }
  const { path, type, traits, parameters } = field;
  if (!traits.isVector) {
    const message = `"knn" needs a field of type dense_vector, and "${path}" is of type ${type}.`;
    throw fieldError(field, message, 'Map it as dense_vector, or change it in place with changeField.');
  }
  const similarity = similarityOf(parameters);
  if (query.similarity !== undefined) checkThreshold(query.similarity, similarity);
  const vector = readFor(field, query.vector, () => readVector(query.vector, parameters));
  return { kind: 'similarity', field, similarity, vector: scaled(vector, parameters).floats, boost: 1 };
}

function checkThreshold(threshold: number, similarity: SimilarityScore['similarity']): void {
  if (similarity === 'max_inner_product') return;
  const isDistance = similarity === 'l2_norm';
  if (isDistance ? threshold >= 0 : Math.abs(threshold) <= 1) return;
  throw new KalendsError('INVALID_QUERY', `"similarity" cannot be ${threshold} for ${similarity}.`, {
    field: 'similarity',
    value: threshold,
    hint: isDistance ? 'Give the greatest distance, which is 0 or more.' : 'Give a number from -1 to 1.',
  });
}
