import { KalendsError } from '../../errors.ts';
import type { Value } from '../../mapping/values/value.ts';
import { compareValues } from '../../mapping/values/value.ts';
import {
  comparePositions,
  orderOf,
  type Position,
  resolveSortKey,
  reversed,
  type SortClause,
  type SortKey,
  tiesDescend,
} from '../../query/sort.ts';
import { findHits, type PageStart } from '../../store/search/hits.ts';
import { suggest } from '../../suggest.ts';
import type { FoundDocument } from '../documents/document.ts';
import { scoreExpressionOf } from './statistics.ts';
import type { Target } from './target.ts';

export interface Hit extends FoundDocument {
  readonly position: Position;
  /** Undefined when the sort does not use it. */
  readonly score: number | undefined;
}

/** A position, or only its sort values: then every hit that has those is passed over. */
export type Start = Position | { readonly values: readonly (Value | null)[] };

export interface HitQuery {
  readonly sort: readonly SortClause[];
  readonly backward?: boolean;
  readonly start?: Start;
  /** Whether the hit at `start` itself counts. */
  readonly includesStart?: boolean;
  readonly limit: number;
}

/** The first hits from a start, over all the indexes, in the order of travel. */
export async function readHits(targets: readonly Target[], query: HitQuery): Promise<Hit[]> {
  const { sort, backward = false, limit } = query;
  const keysByTarget = targets.map((target) => sort.map((clause) => resolveSortKey(clause, target.scope)));
  for (const [position, clause] of sort.entries())
    checkSortable(
      clause,
      keysByTarget.flatMap((keys) => keys[position] ?? []),
      targets,
    );

  const idsDescend = tiesDescend(sort) !== backward;
  const scoreKey = sort.findIndex(({ field }) => field === '_score');
  const perTarget = targets.map(async (target, position): Promise<Hit[]> => {
    const { index, condition } = target;
    const keys = (keysByTarget[position] ?? []).map((key) => (backward ? reversed(key) : key));
    const score = scoreKey < 0 || condition.kind === 'none' ? undefined : await scoreExpressionOf(target);
    const rows = await findHits(target, {
      keys,
      idsDescend,
      score,
      start: startIn(index.name, query, idsDescend),
      limit,
    });
    return rows.map(({ document, values }) => ({
      index,
      stored: document,
      position: { values, id: document.id, index: index.name },
      score: scoreKey < 0 ? undefined : Number(values[scoreKey]),
    }));
  });

  const compare = positionOrder(sort, backward);
  return (await Promise.all(perTarget))
    .flat()
    .sort((left, right) => compare(left.position, right.position))
    .slice(0, limit);
}

export function positionOrder(
  sort: readonly SortClause[],
  backward: boolean,
): (left: Position, right: Position) => number {
  const forward = comparePositions(sort.map(orderOf), tiesDescend(sort));
  return backward ? (left, right) => forward(right, left) : forward;
}

/** Two indexes may hold the same id with the same values. The name of the index then decides. */
function startIn(
  index: string,
  { start, includesStart = false }: HitQuery,
  idsDescend: boolean,
): PageStart | undefined {
  if (!start || !('id' in start)) return start;
  const order = compareValues(index, start.index) * (idsDescend ? -1 : 1);
  return {
    values: start.values,
    tie: { id: start.id, inclusive: order > 0 || (order === 0 && includesStart) },
  };
}

/** A sort field has to exist somewhere, and to have values that compare with each other everywhere. */
function checkSortable(
  { field, ignoreUnmapped }: SortClause,
  keys: readonly SortKey[],
  targets: readonly Target[],
): void {
  if (keys.length > 0 && keys.every(({ kind }) => kind === 'absent') && !ignoreUnmapped) {
    const known = targets.flatMap(({ index }) =>
      index.mapping.fields.filter(({ can }) => can.aggregation).map(({ path }) => path),
    );
    throw new KalendsError('INVALID_QUERY', `There is no field "${field}" to sort by.`, {
      field,
      hint: suggest(field, new Set(known)),
    });
  }
  const types = new Set(keys.flatMap((key) => (key.kind === 'field' ? [key.field.type] : [])));
  const loner = (['keyword', 'ip', 'date_nanos'] as const).find((type) => types.has(type));
  if (loner && types.size > 1) {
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
