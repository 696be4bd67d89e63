import { attempt, isFailure } from '../../errors.ts';
import { Conflict } from '../../store/failures.ts';
import { type LaneState, readLanes } from '../../store/lanes.ts';
import { laneKeys } from '../../store/layout.ts';
import { readWholeRows } from '../../store/rewrite.ts';
import type { StoredDocument } from '../../store/rows.ts';
import type { Rider } from '../../store/transaction.ts';
import { takingTurns } from '../../store/turns.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import type { Engine } from '../engine.ts';
import { giveWay, shouldGiveWay } from '../../pace.ts';
import { type DocumentFailure, storeError } from '../tasks/task.ts';
import { storeBatches } from '../writes/commit.ts';
import { IndexBatch } from '../writes/index-batch.ts';
import { changeIn, indexIn, type Subject } from './subject.ts';
import type { RowEdit } from './row-edits.ts';

/** The rows that follow an id, and what to do to each. */
export interface Stride {
  readonly after: string;
  readonly limit: number;
  readonly edit: RowEdit;
}

export interface StrideResult {
  /** Undefined when no rows were left. */
  readonly lastId: string | undefined;
  readonly read: number;
  readonly edited: number;
  readonly failures: readonly DocumentFailure[];
}

/** Tries the edit on the rows, under a mapping that need not be stored. */
export async function tryStride(
  { database }: Engine,
  index: IndexDefinition,
  subject: Subject,
  { after, limit, edit }: Stride,
): Promise<StrideResult> {
  const documents = await readWholeRows(database, index, after, limit);
  return (await editInBatch(index, subject, new Map(), documents, edit)).result;
}

/**
 * Stores the edited rows as any write is stored, with their counts, and fenced by their lanes. Their versions,
 * sequence numbers and sources stay. `record` must call `commit`, and can give it a checkpoint to carry.
 */
export function commitStride(
  engine: Engine,
  subject: Subject,
  { after, limit, edit }: Stride,
  record: (result: StrideResult, commit: (rider?: Rider) => Promise<void>) => Promise<void>,
): Promise<StrideResult> {
  const { database } = engine;
  return takingTurns(database, async (turn) => {
    const catalog = await engine.catalog.current();
    const index = indexIn(catalog, subject);
    const keys = laneKeys(index);
    const [lanes] = await Promise.all([readLanes(database, keys), turn.claim(keys)]);
    if (keys.some((key) => lanes.get(key)?.revision !== index.revision)) throw new Conflict();

    const documents = await readWholeRows(database, index, after, limit);
    const { batch, result } = await editInBatch(index, subject, lanes, documents, edit);
    await record(result, (rider) => storeBatches(engine, { catalog, batches: [batch], turn, rider }));
    return result;
  });
}

async function editInBatch(
  index: IndexDefinition,
  subject: Subject,
  lanes: ReadonlyMap<string, LaneState>,
  documents: readonly StoredDocument[],
  edit: RowEdit,
): Promise<{ batch: IndexBatch; result: StrideResult }> {
  const byId = new Map(documents.map((document) => [document.id, document]));
  const batch = new IndexBatch(index, { lanes, documents: byId, tombstones: new Map() });
  const failures: DocumentFailure[] = [];
  let edited = 0;
  for (const document of documents) {
    if (shouldGiveWay()) await giveWay();
    const outcome = attempt(() => edit(batch.index.mapping, changeIn(batch.index, subject), document));
    if (isFailure(outcome)) failures.push({ index: index.name, id: document.id, error: storeError(outcome) });
    else if (outcome) {
      batch.put(outcome.document, outcome.mapping);
      edited++;
    }
  }
  return { batch, result: { lastId: documents.at(-1)?.id, read: documents.length, edited, failures } };
}
