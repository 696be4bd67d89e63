import { groupBy, itemAt } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { suggest } from '../../common/suggest.ts';
import { quote } from '../../json/stringify.ts';
import type { JsonValue } from '../../json/value.ts';
import { traitsOf } from '../../mapping/field-types.ts';
import { requireMapped } from '../../query/field-names.ts';
import {
  BY_SCORE,
  comparePositions,
  needsScore,
  orderOf,
  type Position,
  resolveSortKey,
  reversed,
  type SortClause,
  type SortKey,
  tiesDescend,
} from '../../query/sort.ts';
import { type RankedId, type Ranking, type Start, topDocs } from '../../search/top-docs.ts';
import { damaged } from '../../segment/segment.ts';
import { type DocumentRead, readDocumentsAt } from '../../store/documents.ts';
import type { StoredDocument } from '../../store/rows.ts';
import type { FoundDocument } from '../documents/document.ts';
import { SHARD_DOC, shardDocKey } from '../points-in-time/shard-doc.ts';
import { SortValues } from './sort-values.ts';
import { type Target, weightOf } from './target.ts';

const MAX_SORT_KEYS = 30;

export interface Hit extends FoundDocument {
  readonly position: Position;
  /** Undefined when neither the sort nor the caller has a use for it. */
  readonly score: number | undefined;
}

/** A hit as a caller sees it. */
export interface RankedDocument extends FoundDocument {
  readonly score: number | undefined;
  readonly sortValues: readonly JsonValue[];
}

export interface HitQuery {
  readonly sort: readonly SortClause[];
  readonly backward?: boolean;
  readonly start?: Start;
  /** Whether the hit at `start` itself counts. */
  readonly includesStart?: boolean;
  readonly limit: number;
  /** Scores the hits even if the sort does not use the score. */
  readonly trackScores?: boolean;
}

export const sortOrDefault = (sort?: readonly SortClause[]): readonly SortClause[] =>
  sort?.length ? sort : BY_SCORE;

/** Throws if the indexes cannot be sorted this way. */
export function resolveSort(
  targets: readonly Target[],
  sort: readonly SortClause[],
): { keysByTarget: SortKey[][]; sortValues: SortValues } {
  if (sort.length > MAX_SORT_KEYS) {
    const message = `A sort may have ${MAX_SORT_KEYS} keys, and this one has ${sort.length}.`;
    throw new KalendsError('LIMIT_EXCEEDED', message, { field: 'sort', hint: 'Leave out the last ones.' });
  }
  const keysByTarget = targets.map((target) =>
    sort.map((clause) =>
      clause.field === SHARD_DOC
        ? shardDocKey(clause, target, targets)
        : resolveSortKey(clause, target.scope),
    ),
  );
  const keysByClause = sort.map((clause, position) => {
    const keys = keysByTarget.flatMap((own) => own[position] ?? []);
    checkSortable(clause, keys, targets);
    return keys;
  });
  return { keysByTarget, sortValues: new SortValues(keysByClause, targets[0]?.scope.now ?? 0) };
}

/** Each index's matches with the keys of a sort, which are reversed if `backward`. */
export async function rankingsOf(
  targets: readonly Target[],
  { sort, backward, trackScores }: Pick<HitQuery, 'sort' | 'backward' | 'trackScores'>,
): Promise<Ranking[]> {
  const { keysByTarget } = resolveSort(targets, sort);
  const isScored = trackScores === true || keysByTarget.some((keys) => keys.some(needsScore));
  const rankings: Ranking[] = [];
  for (const [part, target] of targets.entries()) {
    const { index, reader, condition } = target;
    const keys = itemAt(keysByTarget, part).map((key) => (backward ? reversed(key) : key));
    const weight = isScored && condition.kind !== 'none' ? await weightOf(target) : undefined;
    rankings.push({ index: index.name, reader, condition, keys, weight });
  }
  return rankings;
}

/** The first hits after `start` over all the indexes, in reverse if `backward`. It reads no source. */
export async function rankHits(targets: readonly Target[], query: HitQuery): Promise<RankedId[]> {
  const { sort, backward = false, start, includesStart, limit } = query;
  return topDocs(await rankingsOf(targets, query), {
    idsDescend: tiesDescend(sort) !== backward,
    start,
    includesStart,
    limit,
  });
}

/** Reads the rows of some hits, with one command for each index that has any. */
export async function fetchHits(
  targets: readonly Target[],
  ranked: readonly RankedId[],
  read: DocumentRead,
): Promise<Hit[]> {
  const rows = new Map<number, Map<string, StoredDocument>>();
  for (const [part, own] of groupBy(ranked, (hit) => hit.part)) {
    const { snapshot, index } = itemAt(targets, part);
    rows.set(
      part,
      await readDocumentsAt(
        snapshot,
        index,
        own.map(({ id }) => id),
        read,
      ),
    );
  }
  return ranked.map((position) => {
    const { index } = itemAt(targets, position.part);
    const stored = rows.get(position.part)?.get(position.id);
    if (!stored)
      throw damaged(index.name, `a segment has the document ${quote(position.id)}, whose row is gone`);
    return { index, stored, isHit: true, position, score: position.score };
  });
}

export function positionOrder(
  sort: readonly SortClause[],
  backward: boolean,
): (left: Position, right: Position) => number {
  const forward = comparePositions(sort.map(orderOf), tiesDescend(sort));
  return backward ? (left, right) => forward(right, left) : forward;
}

/** Throws unless some index has a sort's field, and its types in all of them can be compared. */
function checkSortable(
  { field, ignoreUnmapped }: SortClause,
  keys: readonly SortKey[],
  targets: readonly Target[],
): void {
  const isAbsent = keys.length > 0 && keys.every(({ kind }) => kind === 'absent') && !ignoreUnmapped;
  const scope = targets[0]?.scope;
  if (isAbsent && scope?.strict) requireMapped(field, scope);
  else if (isAbsent) {
    const known = targets.flatMap(({ index }) =>
      index.mapping.fields.filter(({ can }) => can.aggregation).map(({ path }) => path),
    );
    throw new KalendsError('INVALID_QUERY', `There is no field "${field}" to sort by.`, {
      field,
      hint: suggest(field, new Set(known)),
    });
  }
  const types = new Set(keys.flatMap((key) => (key.kind === 'field' ? [key.field.type] : [])));
  const sortsAlone = [...types]
    .map(traitsOf)
    .some(({ sortsAsString, hasNanos }) => sortsAsString || hasNanos);
  if (sortsAlone && types.size > 1) {
    throw new KalendsError(
      'INVALID_QUERY',
      `Field "${field}" has types that do not sort together: ${[...types].join(', ')}.`,
      {
        field,
        hint: 'Search the indexes one at a time, or map the field alike in all.',
      },
    );
  }
}
