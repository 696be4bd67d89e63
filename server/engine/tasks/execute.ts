import { KalendsError } from '../../common/errors.ts';
import { every } from '../../common/every.ts';
import { BatchTooLarge, LeaseLost } from '../../store/failures.ts';
import {
  type Claim,
  LEASE_MILLIS,
  markTaskCancelled,
  releaseLease,
  renewLease,
  retireTask,
} from '../../store/tasks.ts';
import { Access } from '../access/access.ts';
import { isRevoked } from '../access/authenticate.ts';
import { checkJob } from '../check/job.ts';
import { publicError } from '../failures.ts';
import { fieldChangeJob } from '../fields/job.ts';
import { followJob } from '../follow/job.ts';
import { verifyJob } from '../follow/verify.ts';
import { byQueryJob } from './by-query.ts';
import type { Job } from './job.ts';
import { reindexJob } from './reindex/job.ts';
import { type TaskContext, TaskRun } from './run.ts';
import type { Execution } from './runner.ts';
import { decode, type TaskKind } from './task.ts';

const RENEWAL_MILLIS = LEASE_MILLIS / 8;

const JOBS: Record<TaskKind, Job> = {
  update_by_query: byQueryJob,
  delete_by_query: byQueryJob,
  reindex: reindexJob,
  change_field: fieldChangeJob,
  check_indexes: checkJob,
  follow_collection: followJob,
  verify_follower: verifyJob,
};

/** Runs a claimed task step by step, with the rights of the key that started it, and renews its lease meanwhile. */
export function executeTask(services: Omit<TaskContext, 'access'>, claim: Claim): Execution {
  const { key, kind } = claim.row;
  const access = new Access(key === undefined ? undefined : decode(key));
  const run = new TaskRun({ access, ...services, log: services.log.child({ task: claim.lease.id }) }, claim);
  return {
    run: () => holdingLease(run, () => carryOut(JOBS[kind as TaskKind], run)),
    renew: () => renew(run),
    stop: () => run.stop(),
  };
}

/**
 * Renews the lease, and cancels the task if its key is revoked. A revocation can miss a task that is just being stored,
 * or its server can die halfway.
 */
async function renew(run: TaskRun): Promise<void> {
  const { context, lease } = run;
  if (await isRevoked(context)) await markTaskCancelled(context.database, lease.id);
  run.applyControls(await renewLease(context.database, lease));
}

async function holdingLease(run: TaskRun, work: () => Promise<void>): Promise<void> {
  const done = new AbortController();
  void every(RENEWAL_MILLIS, done.signal, () => renew(run));
  try {
    await work();
  } finally {
    done.abort();
    await releaseLease(run.context.database, run.lease);
  }
}

async function carryOut(job: Job, run: TaskRun): Promise<void> {
  const { context, lease } = run;
  try {
    if (run.status === 'running') await stepToEnd(job, run);
  } catch (error) {
    if (!(error instanceof LeaseLost)) throw error;
    const controls = await renewLease(context.database, lease);
    if (!controls || controls.status === 'running') return;
  }
  await job.cleanUp?.(run);
  await retireTask(context.database, lease);
}

async function stepToEnd(job: Job, run: TaskRun): Promise<void> {
  let steps;
  try {
    steps = job.open(run);
    while (run.status === 'running') {
      await run.pace();
      if (await isRevoked(run.context)) await renew(run);
      run.signal.throwIfAborted();
      await steps.step().catch((error: unknown) => {
        if (!(error instanceof BatchTooLarge)) throw error;
        if (!run.halveBatch()) throw tooLarge();
      });
    }
  } catch (error) {
    run.signal.throwIfAborted();
    if (error instanceof LeaseLost) throw error;
    const failure = publicError(run.context, error);
    // The last commit may have happened, so the task is read afresh before it goes on.
    if (failure.status === 503 || failure.code === 'TIMEOUT') throw failure;
    await run.save({ checkpoint: run.checkpoint, end: failure });
  } finally {
    await steps?.close?.();
  }
}

function tooLarge(): KalendsError {
  return new KalendsError('TOO_LARGE', 'One document is too large for a MongoDB transaction.', {
    hint: 'Give MongoDB a larger cache.',
  });
}
