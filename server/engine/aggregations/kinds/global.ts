import { ALL } from '../../../query/condition.ts';
import { MATCH_ALL } from '../../../query/query.ts';
import { resolveQuery } from '../../../query/resolve.ts';
import { withLookups } from '../../search/lookups.ts';
import type { Target } from '../../search/target.ts';
import type { SingleBucket } from '../kind.ts';

/** One bucket, of all that the search may see, whatever its query. The filters of aliases and of the key still hold. */
export async function planGlobal(_options: object, targets: readonly Target[]): Promise<SingleBucket> {
  const unqueried: Target[] = [];
  for (const target of targets) {
    const { condition, score } = await withLookups(target, (lookups) =>
      resolveQuery(MATCH_ALL, target.scope, lookups),
    );
    unqueried.push({ ...target, condition: target.visible, queried: condition, score, extractedTerms: [] });
  }
  return { conditions: targets.map(() => ALL), targets: unqueried };
}
