import { itemAt } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import type { Limits } from '../../common/limits.ts';
import { ALL, allOf, NONE } from '../../query/condition.ts';
import { certainMatches } from '../../query/leaves.ts';
import { scopeAt } from '../../query/nested-scope.ts';
import { MATCH_ALL, type Query } from '../../query/query.ts';
import { resolveQuery } from '../../query/resolve.ts';
import type { Condition, Score, Slice } from '../../query/resolved.ts';
import type { Scope } from '../../query/scope.ts';
import { extractTerms } from '../../query/score.ts';
import { mayThrow } from '../../search/computed-conditions.ts';
import type { Matches } from '../../search/index-reader.ts';
import type { Weight } from '../../search/scorer.ts';
import { statisticsFor } from '../../search/statistics.ts';
import { viewOf } from '../access/fields.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { hasMappingType } from '../catalog/mapping-type.ts';
import type { Reached } from '../catalog/resolve.ts';
import { scopeOf } from '../catalog/scope.ts';
import { openReaders } from '../segments/readers.ts';
import { type IndexMoment, permittedIn, visibleIn, withLookups } from './lookups.ts';

const MAX_SLICES = 1024;

/** Which documents of its indexes a search finds. */
export interface Selection {
  readonly query?: Query;
  /** Narrows the hits and their count, but not what is aggregated. */
  readonly postFilter?: Query;
  /** A document that scores less is no match. */
  readonly minScore?: number;
  /** Sets `Scope.scoredAt`. */
  readonly scoredAt?: number;
  /** One of several parts that share no document, and together hold them all. */
  readonly slice?: Slice;
  /** Mapping types. An index of another type has no match. */
  readonly types?: readonly string[];
  /** Sets `Scope.strict`, and makes a field that none of the indexes maps an error. */
  readonly strict?: boolean;
  /** Allows such a field after all. */
  readonly ignoreUnmapped?: boolean;
  /** Leaves out a document that passes a negation only because its value is not indexed. */
  readonly onlyCertain?: boolean;
}

/** A search resolved against one of its indexes. */
export interface Target extends Matches, IndexMoment {
  readonly index: IndexDefinition;
  readonly scope: Scope;
  readonly score: Score;
  /** The terms, patterns and phrases that the query looks for. An alias's filter is no part of them. */
  readonly extractedTerms: readonly Condition[];
  /** The filter of the aliases that led to the index. Undefined if any name led to it without one. */
  readonly aliasFilter: Query | undefined;
  /** What the caller's key may see of the index. */
  readonly permitted: Condition;
  /** What the search may see of the index, whatever its query. */
  readonly visible: Condition;
  /** What `condition` asks beyond `visible`. An earlier period moves the dates in this part alone. */
  readonly queried: Condition;
  readonly postFilter: Condition;
}

/** Who searches, and the moment at which they see the database. */
export type Moment = Omit<IndexMoment, 'index'> & { readonly limits: Limits };

export async function resolveTargets(
  moment: Moment,
  given: readonly Reached[],
  selection: Selection,
): Promise<Target[]> {
  const { read } = moment.access;
  // An index that a caller took from the catalog, and did not resolve by name, is not yet a view.
  const reached = read.fields ? given.map((one) => ({ ...one, index: viewOf(one.index, read) })) : given;
  const { minScore, scoredAt, strict, ignoreUnmapped } = selection;
  const searchedMappings = strict && !ignoreUnmapped ? reached.map(({ index }) => index.mapping) : undefined;
  const indexes = reached.map(({ index }) => index);
  if (indexes.some(({ followed }) => followed)) await moment.freshRead?.admit(indexes, moment.snapshot);
  const readers = await openReaders(moment, indexes);
  const targets: Target[] = [];
  for (const [position, one] of reached.entries()) {
    const reader = itemAt(readers, position);
    if (reader.pacer.isDue) await reader.pacer.pause();
    const scope = {
      ...scopeOf(one.index, moment.now, moment.limits, moment.catalog),
      scoredAt,
      strict,
      searchedMappings,
    };
    const target = await resolveTarget(moment, one, { scope, reader }, selection);
    targets.push(minScore === undefined ? target : await withMinScore(target, minScore));
  }
  return targets;
}

async function resolveTarget(
  moment: Moment,
  { index, ways }: Reached,
  { scope, reader }: Pick<Target, 'scope' | 'reader'>,
  selection: Selection,
): Promise<Target> {
  const { query = MATCH_ALL, postFilter = MATCH_ALL, slice, types } = selection;
  const inSlice: Condition = slice ? { kind: 'slice', ...checkedSlice(slice) } : ALL;
  const isOfType = types?.some((type) => hasMappingType(index, type)) ?? true;
  const indexMoment = { index, ...moment };
  const aliasFilter = filterOf(ways);
  const permitted = permittedIn(indexMoment);
  const visible = await visibleIn(indexMoment, aliasFilter, permitted);
  return withLookups(indexMoment, (lookups) => {
    const resolved = resolveQuery(query, scope, lookups);
    // Scripts run in order, and the query's must not see what an alias's would hide.
    const matching = allOf(
      mayThrow(visible) ? [visible, resolved.condition, inSlice] : [resolved.condition, visible, inSlice],
    );
    return {
      scope,
      reader,
      permitted,
      score: resolved.score,
      extractedTerms: extractTerms(resolved),
      aliasFilter,
      queried: slice ? allOf([resolved.condition, inSlice]) : resolved.condition,
      visible: isOfType ? visible : NONE,
      condition: !isOfType
        ? NONE
        : selection.onlyCertain
          ? certainMatches(matching, index.mapping)
          : matching,
      postFilter: resolveQuery(postFilter, scope, lookups).condition,
      ...indexMoment,
    };
  });
}

/** An index that is named in several ways shows what any of them lets through. */
function filterOf(ways: Reached['ways']): Query | undefined {
  const filters = ways.flatMap((alias) => alias?.filter ?? []);
  if (filters.length < ways.length) return undefined;
  return filters.length === 1 ? filters[0] : { kind: 'bool', should: filters };
}

/** The targets with the scope of a nested list's items, or with "" that of documents. */
export const movedTo = (path: string, targets: readonly Target[]): Target[] =>
  targets.map((target) => ({ ...target, scope: scopeAt(target.scope, path) }));

export const narrowedTo = (target: Target, condition: Condition): Target => ({
  ...target,
  condition: allOf([target.condition, condition]),
  queried: allOf([target.queried, condition]),
});

export const withPostFilter = (target: Target): Target =>
  target.postFilter.kind === 'all'
    ? target
    : { ...target, condition: allOf([target.condition, target.postFilter]) };

async function withMinScore(target: Target, minScore: number): Promise<Target> {
  const isHighEnough: Condition = { kind: 'minScore', least: minScore, ...(await weightOf(target)) };
  return narrowedTo(target, isHighEnough);
}

function checkedSlice(slice: Slice): Slice {
  if (slice.id >= 0 && slice.id < slice.max && slice.max <= MAX_SLICES) return slice;
  throw new KalendsError('INVALID_ARGUMENT', `There is no slice ${slice.id} of ${slice.max}.`, {
    field: 'slice',
    value: slice,
    hint: `Give a "max" of at most ${MAX_SLICES}, and an "id" from 0 up to one less than that.`,
  });
}

// Kept by score: each is resolved for one index in one snapshot, in which the statistics cannot change.
const weights = new WeakMap<Score, Promise<Weight>>();

/** A target's score with its statistics. Every document that the caller's key may see counts, whatever the query. */
export function weightOf({ reader, score, permitted }: Target): Promise<Weight> {
  const weight =
    weights.get(score) ??
    statisticsFor({ reader, condition: permitted }, score).then((statistics) => ({ score, statistics }));
  weights.set(score, weight);
  return weight;
}
