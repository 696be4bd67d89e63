import { itemAt } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { leafConditionsOf } from '../../query/leaves.ts';
import { idsMatching } from '../../search/matching-ids.ts';
import { laneOf } from '../../store/layout.ts';
import type { StoredDocument } from '../../store/rows.ts';
import type { ScrollDefinition } from '../../store/search-layout.ts';
import { meetCondition } from '../documents/filtered.ts';
import type { Uses } from '../engine.ts';
import type { IndexMoment } from './lookups.ts';
import { resolveRankedTargets } from './rankings.ts';
import { type Selection, withPostFilter } from './target.ts';

export const MAX_QUERY_BYTES = 4_000_000;

export type KeptSelection = Pick<ScrollDefinition, 'query' | 'postFilter' | 'minScore'>;

/** What a scroll stores of its search. Queries too large for its row are left out, so that it can still open. */
export function keptSelection({ query, postFilter, minScore }: Selection): KeptSelection {
  const kept = { query, postFilter, minScore };
  return Buffer.byteLength(stringifyJson(kept)) > MAX_QUERY_BYTES ? { query: null } : kept;
}

/**
 * The ids of the documents that have been written since the scroll was opened, and no longer match. The others
 * are not tested again: scores and the terms of a fuzzy query also change with the rest of the index.
 */
export async function noLongerMatching(
  { limits }: Uses<'limits'>,
  indexMoment: IndexMoment,
  { scroll, part }: { scroll: ScrollDefinition; part: number },
  documents: readonly StoredDocument[],
): Promise<string[]> {
  const { index, ...moment } = indexMoment;
  const { seqNos, filter } = itemAt(scroll.indexes, part);
  const changed = documents.filter(({ id, seqNo }) => seqNo >= (seqNos?.[laneOf(id, index.lanes)] ?? 0));
  if (changed.length === 0) return [];
  const { query, postFilter, minScore, now = indexMoment.now } = scroll;
  if (query === null) throw cannotTest(itemAt(changed, 0).id);

  // A `knn` chooses among the documents that the alias shows.
  const reached = [{ index, ways: [filter && { name: index.name, filter }] }];
  const targets = await resolveRankedTargets({ ...moment, limits, now }, reached, {
    query,
    postFilter,
    minScore,
  });
  const target = withPostFilter(itemAt(targets, 0));
  const ids = changed.map(({ id }) => id);
  // Listed items are known by their numbers in the stored segments, so only those can answer. The same holds
  // for a key's view, whose sources may lack what its filter reads.
  if (index.whole || leafConditionsOf(target.condition, true).some(({ kind }) => kind === 'listed')) {
    const matching = await idsMatching(target, ids);
    return ids.filter((id) => !matching.has(id));
  }
  const passes = await meetCondition(index, changed, target.condition);
  return ids.filter((_, position) => !passes[position]);
}

function cannotTest(id: string): KalendsError {
  return new KalendsError(
    'TOO_LARGE',
    `Document ${quote(id)} has changed, and the scroll's query is too large to be tested again.`,
    { hint: `Split the query over several scrolls, of ${MAX_QUERY_BYTES} bytes at most.` },
  );
}
