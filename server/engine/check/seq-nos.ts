import { raiseSeqNo } from '../../store/check/structure.ts';
import type { LaneRow } from '../../store/layout.ts';
import type { StoredDocument } from '../../store/rows.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { laneOf } from '../writes/ids.ts';
import type { Difference } from './difference.ts';
import type { CheckCheckpoint, CheckRun } from './state.ts';

// A task takes a row whose number its lane has yet to give out for one written after its start, and passes over it.

/** Adds the rows that are ahead of their lanes to those met so far. Both must have been read at one moment. */
export function seqNosAheadWith(
  { checkpoint }: CheckRun,
  lanes: readonly (LaneRow | undefined)[],
  rows: readonly StoredDocument[],
): CheckCheckpoint['seqNosAhead'] {
  let ahead = checkpoint.seqNosAhead;
  for (const { id, seqNo, createdSeqNo } of rows) {
    const lane = laneOf(id, lanes.length);
    const highest = Math.max(...[seqNo, createdSeqNo].filter(Number.isSafeInteger));
    // A lane that is missing has been reported as that.
    if (highest >= (lanes[lane]?.nextSeqNo ?? Infinity) && highest > (ahead?.[lane] ?? -1))
      ahead = { ...ahead, [lane]: highest };
  }
  return ahead;
}

/** Once all rows have been read, reports each lane that was behind them. A rebuild moves it past them. */
export async function concludeSeqNos(run: CheckRun, index: IndexDefinition): Promise<Difference[]> {
  const { rebuild } = run.request;
  const behind = Object.entries(run.checkpoint.seqNosAhead ?? {});
  if (rebuild)
    for (const [lane, highest] of behind)
      await raiseSeqNo(run.engine.database, index, Number(lane), highest + 1);
  return behind.map(([lane, highest]) => ({
    index: index.name,
    kind: 'structure',
    message: `Lane ${lane} has yet to give out sequence number ${highest}, which a document has.`,
    isRepaired: rebuild,
  }));
}
