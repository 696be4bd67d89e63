import { KalendsError } from '../../errors.ts';
import type { Redefinition } from '../../mapping/changing/stages.ts';
import { buildSortIndexes } from '../../store/index-storage.ts';
import { commitAlone } from '../../store/transaction.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import type { Advance, Job } from '../tasks/job.ts';
import type { TaskRun } from '../tasks/run.ts';
import { clearRow, fillRow, type RowEdit } from './row-edits.ts';
import { commitStride, type Stride, type StrideResult, tryStride } from './stride.ts';
import { begun, changeIn, changeMapping, indexIn, type Subject, swapped } from './subject.ts';
import { abandon, conclude, nextSweep, STRIDE_ROWS } from './tidy.ts';

// The request and the checkpoint are part of the storage format.

export interface StoredFieldChange extends Redefinition {
  readonly indexId: string;
  readonly dryRun: boolean;
}

export interface FieldCheckpoint {
  readonly stage: 'check' | 'begin' | 'fill' | 'swap' | 'clear' | 'sweep';
  /** The last id that the stage has dealt with. */
  readonly after?: string;
}

type Run = TaskRun<StoredFieldChange, FieldCheckpoint>;
type Stage = FieldCheckpoint['stage'];

const STAGES: Record<Stage, (run: Run) => Promise<void>> = { check, begin, fill, swap, clear, sweep };

/** Changes a field in place. Each stage commits with its checkpoint, so any server can carry it on. */
export const fieldChangeJob: Job<StoredFieldChange, FieldCheckpoint> = {
  open: (run) => ({ step: () => STAGES[run.checkpoint.stage](run) }),
  cleanUp: (run) => abandon(run.engine, subjectOf(run)),
};

const subjectOf = ({ request, lease }: Run): Subject => ({ indexId: request.indexId, task: lease.id });

const indexOf = async (run: Run): Promise<IndexDefinition> =>
  indexIn(await run.engine.catalog.current(), subjectOf(run));

const strideOf = (run: Run, edit: RowEdit): Stride => ({
  after: run.checkpoint.after ?? '',
  limit: run.batchSize(STRIDE_ROWS),
  edit,
});

/** Reads every document against the coming mapping, and changes nothing. */
async function check(run: Run): Promise<void> {
  const [index, subject] = [await indexOf(run), subjectOf(run)];
  const trial = { ...index, mapping: begun(index, subject, run.request) };
  const result = await tryStride(run.engine, trial, subject, strideOf(run, fillRow));
  const advance = advanceBy(run, result, 'begin');
  if (result.lastId !== undefined) return run.save(advance);
  const { failed } = run.progress;
  if (failed > 0) return run.save({ ...ending(run), end: misfits(run, failed) });
  return run.save(run.request.dryRun ? ending(run) : advance);
}

function begin(run: Run): Promise<void> {
  const subject = subjectOf(run);
  return run.saveWith({ checkpoint: { stage: 'fill' } }, (rider) =>
    changeMapping(run.engine, subject, (index) => begun(index, subject, run.request), rider),
  );
}

async function fill(run: Run): Promise<void> {
  await commitStride(run.engine, subjectOf(run), strideOf(run, fillRow), (result, commit) => {
    // They were written after the check had passed them, and before writes had to fit.
    const end = result.failures.length > 0 ? misfits(run, result.failures.length) : undefined;
    return run.saveWith({ ...advanceBy(run, result, 'swap', result.edited), end }, commit);
  });
}

async function swap(run: Run): Promise<void> {
  const [index, subject] = [await indexOf(run), subjectOf(run)];
  await buildSortIndexes(run.engine.database, { id: index.id, mapping: swapped(index, subject) });
  await run.saveWith({ checkpoint: { stage: 'clear' }, isIrrevocable: true }, (rider) =>
    changeMapping(run.engine, subject, (current) => swapped(current, subject), rider),
  );
}

async function clear(run: Run): Promise<void> {
  await commitStride(run.engine, subjectOf(run), strideOf(run, clearRow), (result, commit) =>
    run.saveWith(advanceBy(run, result, 'sweep', result.edited), commit),
  );
}

async function sweep(run: Run): Promise<void> {
  const { engine, checkpoint } = run;
  const subject = subjectOf(run);
  const removal = await nextSweep(engine, subject);
  if (removal) {
    return run.saveWith({ checkpoint }, (rider) =>
      commitAlone(engine.database, async (session) => {
        await rider(session);
        await removal(session);
      }),
    );
  }
  const hasSecondRound = changeIn(await indexOf(run), subject).deferred.length > 0;
  return run.saveWith(hasSecondRound ? { checkpoint: { stage: 'fill' } } : ending(run), (rider) =>
    conclude(engine, subject, rider),
  );
}

function advanceBy(
  { checkpoint, progress }: Run,
  { lastId, read, failures }: StrideResult,
  next: Stage,
  written = 0,
): Advance<FieldCheckpoint> {
  const processed = progress.processed + read;
  return {
    checkpoint: lastId === undefined ? { stage: next } : { stage: checkpoint.stage, after: lastId },
    progress: {
      total: Math.max(progress.total, processed),
      processed,
      updated: progress.updated + written,
      failed: progress.failed + failures.length,
      batches: progress.batches + Number(read > 0),
    },
    failures,
  };
}

function ending({ checkpoint, progress }: Run): Advance<FieldCheckpoint> {
  return { checkpoint, progress: { total: progress.processed }, end: 'succeeded' };
}

function misfits({ request: { path } }: Run, count: number): KalendsError {
  const documents = count === 1 ? '1 document does' : `${count} documents do`;
  return new KalendsError('MAPPING_CONFLICT', `${documents} not fit the new mapping of field "${path}".`, {
    field: path,
    hint: 'The task\'s failures name them. Correct them, or set "ignore_malformed", and start again.',
  });
}
