import { attempt, isFailure, KalendsError } from '../../common/errors.ts';
import { giveWay, shouldGiveWay } from '../../common/pace.ts';
import { comingContractCheck } from '../../mapping/check-contract.ts';
import { abandonChange, type Redefinition } from '../../mapping/field-change.ts';
import { readNewLists } from '../../mapping/items.ts';
import { isNested } from '../../mapping/nested-lists.ts';
import { readShadows } from '../../mapping/read-stored.ts';
import { readSeqNosAt } from '../../store/lanes.ts';
import { readRowsAfter, type RowRange } from '../../store/row-scan.ts';
import { withSnapshot } from '../../store/snapshot.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { parseSource } from '../documents/document.ts';
import type { Uses } from '../engine.ts';
import { LaneRebuild, REBUILD_BATCH_SIZE } from '../segments/rebuild.ts';
import type { Job, Steps } from '../tasks/job.ts';
import type { Advance, TaskRun } from '../tasks/run.ts';
import { type DocumentFailure, type Progress, storeError } from '../tasks/task.ts';
import {
  mappingWithShadows,
  changeIn,
  changeMapping,
  findChangeIn,
  findIndexIn,
  changingIndexIn,
  type ChangeRef,
  mappingAfterSwap,
} from './catalog-steps.ts';

// The request and the checkpoint are part of the storage format.

export interface StoredFieldChange extends Redefinition {
  readonly indexId: string;
  readonly dryRun: boolean;
}

export interface FieldCheckpoint {
  readonly stage: 'check' | 'begin' | 'recheck' | 'fill' | 'swap';
  /** The last id that a check has read. */
  readonly after?: string;
  /** Each lane's next sequence number from before the check. The recheck reads only later rows, or without these all rows. */
  readonly since?: readonly number[];
  /** The lane that is being filled. The epochs of its segments show how far that has come. */
  readonly lane?: number;
}

type Run = TaskRun<StoredFieldChange, FieldCheckpoint>;

/** A throttled task takes small batches, so that its load is even. */
const [CHECK_BATCH_SIZE, THROTTLED_BATCH_SIZE] = [2000, 500];

/** Changes a field in place. Each stage stores its checkpoint, so any server can carry it on. */
export const fieldChangeJob: Job<StoredFieldChange, FieldCheckpoint> = {
  open: (run) => new FieldChangeSteps(run),
  async cleanUp(run) {
    const ref = changeRefOf(run);
    const index = findIndexIn(await run.context.catalog.current(), ref);
    if (!index || !findChangeIn(index, ref)) return;
    await changeMapping(run.context, ref, (current) => {
      const change = findChangeIn(current, ref);
      return change ? abandonChange(current.mapping, change) : current.mapping;
    });
  },
};

const changeRefOf = ({ request, lease }: Run): ChangeRef => ({ indexId: request.indexId, task: lease.id });

class FieldChangeSteps implements Steps {
  readonly #run: Run;
  readonly #ref: ChangeRef;
  #rebuild: LaneRebuild | undefined;

  constructor(run: Run) {
    this.#run = run;
    this.#ref = changeRefOf(run);
  }

  async step(): Promise<void> {
    const index = changingIndexIn(await this.#run.context.catalog.current(), this.#ref);
    switch (this.#run.checkpoint.stage) {
      case 'check':
        return this.#check(index);
      case 'begin':
        return this.#begin();
      case 'recheck':
        return this.#recheck(index);
      case 'fill':
        return this.#fill(index);
      case 'swap':
        return this.#swap();
    }
  }

  async close(): Promise<void> {
    const rebuild = this.#rebuild;
    this.#rebuild = undefined;
    await rebuild?.close();
  }

  /** Reads every document against the new definition, and changes nothing. */
  async #check(index: IndexDefinition): Promise<void> {
    const run = this.#run;
    const { after } = run.checkpoint;
    const since = after === undefined ? await this.#readSeqNos(index) : run.checkpoint.since;
    const trial = { ...index, mapping: mappingWithShadows(index, this.#ref, run.request) };
    const { lastId, read, failures } = await checkBatch(run.context, trial, this.#ref, {
      after: after ?? '',
      limit: this.#batchSize(CHECK_BATCH_SIZE),
    });
    if (lastId !== undefined) {
      const progress = { ...advanced(run.progress, read), failed: run.progress.failed + failures.length };
      return run.save({ checkpoint: { stage: 'check', after: lastId, since }, progress, failures });
    }
    if (run.progress.failed > 0)
      return run.save({ ...succeeded(run), end: invalidDocumentsError(run, run.progress.failed) });
    return run.save(run.request.dryRun ? succeeded(run) : { checkpoint: { stage: 'begin', since } });
  }

  /** Adds the shadows. From here on a write must fit them, and fills them. */
  #begin(): Promise<void> {
    const [run, ref] = [this.#run, this.#ref];
    return run.saveWith({ checkpoint: { stage: 'recheck', since: run.checkpoint.since } }, (hook) =>
      changeMapping(run.context, ref, (index) => mappingWithShadows(index, ref, run.request), hook),
    );
  }

  /** Checks the documents that were written during the first check, which may already have been past their ids. */
  async #recheck(index: IndexDefinition): Promise<void> {
    const run = this.#run;
    const { after = '', since } = run.checkpoint;
    const starts = (await this.#readSeqNos(index)).flatMap((next, lane) => {
      const start = since?.[lane] ?? 0;
      return next > start ? start : [];
    });
    if (starts.length === 0) return run.save({ checkpoint: { stage: 'fill' } });
    const { lastId, failures } = await checkBatch(run.context, index, this.#ref, {
      after,
      limit: this.#batchSize(CHECK_BATCH_SIZE),
      fromSeqNo: Math.min(...starts),
    });
    return run.save({
      checkpoint: lastId === undefined ? { stage: 'fill' } : { stage: 'recheck', after: lastId, since },
      progress: { failed: failures.length },
      failures,
      end: failures.length > 0 ? invalidDocumentsError(run, failures.length) : undefined,
    });
  }

  /** Rebuilds the segments that lack the shadows, lane by lane. */
  async #fill(index: IndexDefinition): Promise<void> {
    const run = this.#run;
    const { lane = 0 } = run.checkpoint;
    const epoch = changeIn(index, this.#ref).shadows[0]?.epoch ?? 0;
    this.#rebuild ??= new LaneRebuild(run.context, { index, lane, epoch });
    const { documents, isDone } = await this.#rebuild.step(run.signal, this.#batchSize(REBUILD_BATCH_SIZE));
    if (isDone) await this.close();
    const next = lane + Number(isDone);
    return run.save({
      checkpoint: next < index.lanes ? { stage: 'fill', lane: next } : { stage: 'swap' },
      progress: { ...advanced(run.progress, documents), updated: run.progress.updated + documents },
    });
  }

  /** The change takes effect and the task ends, in one transaction. */
  #swap(): Promise<void> {
    const [run, ref] = [this.#run, this.#ref];
    // The change is gone if the migration from format 1 completed it. Then only the task is left to end.
    const decide = (index: IndexDefinition): IndexDefinition['mapping'] =>
      findChangeIn(index, ref) ? mappingAfterSwap(index, ref) : index.mapping;
    return run.saveWith(succeeded(run), (hook) => changeMapping(run.context, ref, decide, hook));
  }

  #batchSize(unthrottled: number): number {
    return this.#run.batchSize(
      this.#run.requestsPerSecond === undefined ? unthrottled : THROTTLED_BATCH_SIZE,
    );
  }

  #readSeqNos(index: IndexDefinition): Promise<number[]> {
    return withSnapshot(this.#run.context.database, (snapshot) => readSeqNosAt(snapshot, index));
  }
}

function advanced({ total, processed, batches }: Progress, documents: number): Partial<Progress> {
  return {
    total: Math.max(total, processed + documents),
    processed: processed + documents,
    batches: batches + Number(documents > 0),
  };
}

function succeeded({ checkpoint, progress }: Run): Advance<FieldCheckpoint> {
  return { checkpoint, progress: { total: progress.processed }, end: 'succeeded' };
}

function invalidDocumentsError({ request: { path } }: Run, count: number): KalendsError {
  const documents = count === 1 ? '1 document does' : `${count} documents do`;
  return new KalendsError('MAPPING_CONFLICT', `${documents} not fit the new mapping of field "${path}".`, {
    field: path,
    hint: 'The task\'s failures name them. Correct them, or set "ignore_malformed" for malformed values, and start again.',
  });
}

interface CheckedBatch {
  /** Undefined when no rows were left. */
  readonly lastId: string | undefined;
  readonly read: number;
  readonly failures: readonly DocumentFailure[];
}

/** Reads a batch of sources against a change's shadows. The index's mapping need not be the stored one. */
async function checkBatch(
  { database }: Uses<'database'>,
  index: IndexDefinition,
  ref: ChangeRef,
  range: RowRange,
): Promise<CheckedBatch> {
  const change = changeIn(index, ref);
  const documents = await readRowsAfter(database, index, range);
  const checkContract = comingContractCheck(index.mapping, change);
  const failures: DocumentFailure[] = [];
  for (const document of documents) {
    if (shouldGiveWay()) await giveWay();
    const outcome = attempt(() => {
      const source = parseSource(document);
      checkContract(source);
      return change.shadows.some(isNested)
        ? readNewLists(index.mapping, source)
        : readShadows(index.mapping, change, source);
    });
    if (isFailure(outcome)) failures.push({ index: index.name, id: document.id, error: storeError(outcome) });
  }
  return { lastId: documents.at(-1)?.id, read: documents.length, failures };
}
