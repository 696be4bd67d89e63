import { cutsOf, firstCut } from '../../query/max-score.ts';
import { findHits, type FoundRow, type HitRequest } from '../../store/search/hits.ts';
import { statisticsOf } from './statistics.ts';
import type { Target } from './target.ts';

/** MongoDB and JavaScript may round a sum differently. */
const MARGIN = 1 + 1e-9;

/** The rows that `findHits` gives. When the best come first, it does not score documents that cannot be among them. */
export async function findTopHits(target: Target, request: HitRequest): Promise<FoundRow[]> {
  const [key] = request.keys;
  const isBestFirst = key?.kind === 'score' && key.descending && typeof request.score === 'object';
  const cuts = isBestFirst ? cutsOf(target.condition, target.score, await statisticsOf(target)) : [];

  let cut = firstCut(cuts, request.limit);
  while (cut) {
    const rows = await findHits({ ...target, condition: cut.condition }, request);
    const { size, bestOutside } = cut;
    // The last score of a full page is one that a larger cut can only improve on.
    const toBeat = Number(rows[request.limit - 1]?.values[0] ?? NaN);
    if (bestOutside * MARGIN < toBeat) return rows;
    cut = cuts.find((larger) =>
      Number.isNaN(toBeat) ? larger.size >= 2 * size : larger.bestOutside * MARGIN < toBeat,
    );
  }
  return findHits(target, request);
}
