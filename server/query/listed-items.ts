import { groupBy } from '../common/collections.ts';
import { NONE } from './condition.ts';
import type { Condition } from './resolved.ts';

/** Items have no ids, so a lookup names one by its number in a segment. That holds for one snapshot. */
export interface ItemPosition {
  readonly segment: string;
  readonly item: number;
}

export function listedItems(positions: readonly ItemPosition[]): Condition {
  if (positions.length === 0) return NONE;
  const groups = [...groupBy(positions, ({ segment }) => segment)];
  return {
    kind: 'listed',
    bySegment: new Map(groups.map(([segment, own]) => [segment, own.map(({ item }) => item)])),
  };
}
