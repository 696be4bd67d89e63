import { readLanesAt } from '../../store/check/counters.ts';
import { readRowsAt, wellFormed } from '../../store/check/rows.ts';
import { laneKeys } from '../../store/layout.ts';
import { takingTurns } from '../../store/turns.ts';
import { giveWay, shouldGiveWay } from '../../pace.ts';
import { storeBatches } from '../writes/commit.ts';
import { IndexBatch } from '../writes/index-batch.ts';
import type { Difference } from './difference.ts';
import { examine } from './examine.ts';
import { concludeSeqNos, seqNosAheadWith } from './seq-nos.ts';
import { advanceTo, type CheckCheckpoint, type CheckRun, indexIn, readIndex } from './state.ts';

const STRIDE_ROWS = 500;

/**
 * Compares the next rows with their sources and their lanes. A rebuild stores them as any write is stored, fenced
 * by their lanes, so it overwrites no other. Their versions, sequence numbers and sources stay.
 */
export function checkDocuments(run: CheckRun): Promise<void> {
  const { engine, request, checkpoint } = run;
  const limit = run.batchSize(Math.min(STRIDE_ROWS, Math.ceil(run.requestsPerSecond ?? Infinity)));
  return takingTurns(engine.database, async (turn) => {
    run.signal.throwIfAborted();
    if (request.rebuild) await turn.claim(laneKeys(indexIn(await engine.catalog.current(), run)));
    const { catalog, index, lanes, rows } = await readIndex(run, async (snapshot, found, current) => ({
      catalog: current,
      index: found,
      lanes: await readLanesAt(snapshot, found),
      rows: await readRowsAt(snapshot, found, { after: checkpoint.after ?? '', limit, keys: 'whole' }),
    }));

    const states = new Map(lanes.flatMap((row) => (row ? [[row._id, row] as const] : [])));
    const documents = new Map(rows.map((row) => [row.id, wellFormed(row, index.mapping)]));
    const batch = new IndexBatch(index, { lanes: states, documents, tombstones: new Map() });
    const differences: Difference[] = [];
    let [outdated, rewritten] = [0, 0];
    for (const row of rows) {
      if (shouldGiveWay()) await giveWay();
      const { findings, isOutdated, rebuilt } = examine(batch.index.mapping, row);
      const repair = request.rebuild ? rebuilt : undefined;
      if (repair) batch.put(repair.document, repair.mapping);
      rewritten += Number(repair !== undefined);
      outdated += Number(isOutdated);
      for (const finding of findings) {
        const isRepaired = repair !== undefined && finding.kind !== 'source';
        differences.push({ ...finding, index: index.name, id: row.id, isRepaired });
      }
    }

    const after = rows.at(-1)?.id;
    if (after === undefined) differences.push(...(await concludeSeqNos(run, index)));
    const next: CheckCheckpoint = {
      ...checkpoint,
      stage: after === undefined ? 'recount' : 'documents',
      after,
      seqNosAhead: after === undefined ? undefined : seqNosAheadWith(run, lanes, rows),
    };
    const done = { differences, read: rows.length, documents: rows.length, outdated, rewritten };
    await run.saveWith(advanceTo(run, next, done), (rider) =>
      storeBatches(engine, { catalog, batches: [batch], turn, rider }),
    );
  });
}
