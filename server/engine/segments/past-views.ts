import type { Pacer } from '../../common/pace.ts';
import type { SegmentCache } from '../../segment/cache.ts';
import { type LanePosition, LaneView } from '../../segment/lane.ts';
import type { PartSource } from '../../segment/reader.ts';
import { damaged } from '../../segment/segment.ts';
import { laneKeys } from '../../store/layout.ts';
import type { LanePositions } from '../../store/positions.ts';
import { readArrivals } from '../../store/segments.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';

export interface PastOpening {
  readonly snapshot: Snapshot;
  readonly pacer: Pacer;
  readonly cache: SegmentCache;
  readonly positions: LanePositions;
  /** The view that ordinary searches use, if it is not beyond this position. */
  readonly usableView: (key: string, wanted: LanePosition) => LaneView | undefined;
}

/**
 * An index's lanes as a point in time sees them. These views are cached under their positions, so they never take the
 * place of a lane's latest view, and all points in time with one position share one.
 */
export async function openPastViews(
  { snapshot, pacer, cache, positions, usableView }: PastOpening,
  index: IndexDefinition,
  source: PartSource,
): Promise<LaneView[]> {
  const views: LaneView[] = [];
  for (const key of laneKeys(index)) {
    const wanted = positions.lanes.get(key);
    if (!wanted) throw damaged(index.name, 'one of its lanes has lost its row');
    const name = `${key}/past/${index.revision}/${wanted.nextSeqNo}/${wanted.generation}`;
    const view = await cache.load(name, async () => {
      const known = usableView(key, wanted) ?? LaneView.EMPTY;
      if (known.nextSeqNo === wanted.nextSeqNo && known.generation === wanted.generation) return known;
      const arrivals = await readArrivals(snapshot, [{ index, key, known, wanted }]);
      return known.advance(wanted, arrivals.get(key) ?? [], { source, pacer, compactBy: index.mapping });
    });
    views.push(view);
  }
  return views;
}
