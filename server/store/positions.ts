import type { LanePosition } from '../segment/lane.ts';
import { noteCatalogVersion } from './catalog.ts';
import { CATALOG_VERSION_KEY, type IndexStorage, laneKeys } from './layout.ts';
import { type PositionRow, readPositionRows } from './position-rows.ts';
import { mergeKey } from './segment-layout.ts';
import type { Snapshot } from './snapshot.ts';

export interface LanePositions {
  readonly catalogVersion: number;
  /** By lane key. The lanes of a deleted index are absent. */
  readonly lanes: ReadonlyMap<string, LanePosition>;
}

/** The one read that tells a search whether anything has changed: in the catalog, or in any of its indexes. */
export async function readPositions(
  snapshot: Snapshot,
  indexes: readonly IndexStorage[],
): Promise<LanePositions> {
  const { keys, positionsIn } = positionQuery(snapshot, indexes);
  return positionsIn(await snapshot.read((database, options) => readPositionRows(database, keys, options)));
}

/** Puts that read off until the snapshot's first command, and returns whether it could. */
export function assumePositions(
  snapshot: Snapshot,
  indexes: readonly IndexStorage[],
  holdsFor: (actual: LanePositions) => boolean,
): boolean {
  const { keys, positionsIn } = positionQuery(snapshot, indexes);
  return snapshot.assume({ keys, holdsFor: (rows) => holdsFor(positionsIn(rows)) });
}

function positionQuery(
  snapshot: Snapshot,
  indexes: readonly IndexStorage[],
): { keys: string[]; positionsIn: (rows: readonly PositionRow[]) => LanePositions } {
  const lanes = indexes.flatMap((index) =>
    laneKeys(index).map((key, lane) => [key, mergeKey(index, lane)] as const),
  );
  function positionsIn(rows: readonly PositionRow[]): LanePositions {
    const byKey = new Map(rows.map((row) => [row._id, row]));
    const positions = new Map<string, LanePosition>();
    for (const [key, merges] of lanes) {
      const [nextSeqNo, generation] = [byKey.get(key)?.nextSeqNo, byKey.get(merges)?.generation];
      if (typeof nextSeqNo === 'number' && typeof generation === 'number')
        positions.set(key, { nextSeqNo, generation });
    }
    return { catalogVersion: noteCatalogVersion(snapshot, byKey.get(CATALOG_VERSION_KEY)), lanes: positions };
  }
  return { keys: [CATALOG_VERSION_KEY, ...lanes.flat()], positionsIn };
}
