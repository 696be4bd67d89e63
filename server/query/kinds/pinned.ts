import { KalendsError } from '../../common/errors.ts';
import { bestOf } from '../combine.ts';
import { alwaysRestricts, type CompoundKind } from '../kind.ts';
import type { Query } from '../query.ts';
import { constant } from '../score.ts';

const MAX_PINNED = 100;
/** Far above any ordinary score, and far enough below the largest float for a boost to multiply it. */
const LOWEST_PINNED_SCORE = 1e30;

interface PinnedQuery {
  readonly ids: readonly string[];
  readonly organic: Query;
}

declare module '../query.ts' {
  interface QueryMembers {
    pinned: PinnedQuery;
  }
}

/** Puts some documents first, in the order given, above the matches of another query. */
export const PINNED_KIND: CompoundKind<'pinned', 'ids' | 'organic'> = {
  clauses({ ids, organic }) {
    if (ids.length > MAX_PINNED) {
      throw new KalendsError(
        'LIMIT_EXCEEDED',
        `A query may pin ${MAX_PINNED} ids, and this one has ${ids.length}.`,
        {
          field: 'ids',
          hint: 'Pin only those of the first pages.',
        },
      );
    }
    return [
      { role: 'ids', queries: ids.map((id) => ({ kind: 'ids', values: [id] })), isNegated: false },
      { role: 'organic', queries: [organic], isNegated: false },
    ];
  },
  resolve({ ids }, resolveClauses) {
    const pinned = resolveClauses('ids').map(({ condition }, position) => ({
      condition,
      score: constant(LOWEST_PINNED_SCORE * (1 + (ids.length - 1 - position) / MAX_PINNED)),
    }));
    return bestOf([...pinned, ...resolveClauses('organic')], 0);
  },
  checkRestricts: alwaysRestricts,
  keyFilter: 'refused',
};
