import { itemAt } from '../../common/collections.ts';
import { isFailure, KalendsError } from '../../common/errors.ts';
import { writeCommit } from '../../store/commit.ts';
import type { Database } from '../../store/database.ts';
import { AlreadyStored, BatchTooLarge } from '../../store/failures.ts';
import { type FairLock, withFairLock } from '../../store/fair-lock.ts';
import { laneKey, laneKeys } from '../../store/layout.ts';
import { receiptHook } from '../../store/receipts.ts';
import { commitAlone, type TransactionHook } from '../../store/transaction.ts';
import type { CatalogServices } from '../catalog/cache.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { followUp } from '../catalog/change.ts';
import { differenceOf } from '../catalog/entries.ts';
import type { Maintenance } from '../segments/maintenance.ts';
import type { SegmentViews } from '../segments/views.ts';
import type { IndexBatch } from './index-batch.ts';
import type { LaneMemory } from './lane-memory.ts';
import type { Lookahead } from './lookahead.ts';
import type { NewIdGuess } from './new-ids.ts';
import type { WriteOutcome } from './operation.ts';
import { deadlineOf, type PendingWrite, type WriteOrRefusal } from './pending.ts';
import { type BatchPlan, planBatch, type PlanServices } from './plan.ts';

export interface CommitServices extends CatalogServices, PlanServices {
  readonly segments: SegmentViews;
  readonly maintenance: Maintenance;
  readonly lanes: LaneMemory;
  readonly newIds: NewIdGuess;
}

export interface CommitOptions {
  readonly atomic?: boolean;
  readonly lookahead?: Lookahead;
}

export interface Committed {
  /** One for each write, in order, up to where a failure stopped the commit. */
  readonly outcomes: readonly WriteOutcome[];
  /** That failure. Each request reports it under its own id. */
  readonly cause?: unknown;
}

/**
 * Reads what the writes touch, applies them in memory, and stores the rows, segments and new fields in one
 * transaction. After a conflict it starts again from the read, and a batch that is too large is halved. It never throws.
 */
export async function commitBatch(
  services: CommitServices,
  writes: readonly PendingWrite[],
  { atomic = false, lookahead }: CommitOptions,
): Promise<Committed> {
  const outcomes: WriteOutcome[] = [];
  const parts = [writes];
  for (let part = parts.shift(); part; part = parts.shift()) {
    try {
      // A part must not overtake writes of its own request that ran out of time in an earlier part.
      const isLate = outcomes.some((outcome) => isFailure(outcome) && outcome.code === 'TIMEOUT');
      outcomes.push(...(await commitWhole(services, part, { atomic, lookahead }, isLate)));
    } catch (error) {
      // No later part may overtake this one, which its caller will send again.
      if (!(error instanceof BatchTooLarge)) return { outcomes, cause: error };
      const middle = Math.ceil(part.length / 2);
      if (part.length > 1 && !atomic) parts.unshift(part.slice(0, middle), part.slice(middle));
      else outcomes.push(...new Array<KalendsError>(part.length).fill(tooLarge(atomic)));
    }
  }
  return { outcomes };
}

function commitWhole(
  services: CommitServices,
  writes: readonly PendingWrite[],
  { atomic, lookahead }: CommitOptions,
  isLate: boolean,
): Promise<readonly WriteOutcome[]> {
  const { database } = services;
  return withRetries(database, async (lock) => {
    const catalog = lock.hasWaited ? await services.catalog.current() : services.catalog.cached;
    const inTime = writes.map((write) =>
      (isLate || lock.hasWaited) && Date.now() > deadlineOf(write) ? timedOut() : write,
    );
    const plan = await planCommit(services, catalog, inTime, { lock, lookahead });
    const { outcomes, receipts } = plan;
    if (atomic && outcomes.some(isFailure)) return abortOthers(outcomes);
    try {
      await storePlan(services, plan, receiptHook(database, receipts), { lock, lookahead });
    } catch (error) {
      if (error instanceof BatchTooLarge && (atomic || writes.length === 1)) lock.retryOversized();
      throw error;
    }
    return outcomes.map((outcome, position) => {
      const { operation, request } = itemAt(writes, position);
      return operation.action === 'update' && request.limitReply ? request.limitReply(outcome) : outcome;
    });
  });
}

/**
 * Commits writes together with a record of their outcomes, such as a task's checkpoint. Each try calls both functions
 * again. It throws, and leaves `BatchTooLarge` to the caller, since half a batch needs another record.
 */
export async function commitWithHook(
  services: CommitServices,
  prepare: () => Promise<readonly WriteOrRefusal[]>,
  hookFor: (outcomes: readonly WriteOutcome[]) => TransactionHook,
  lookahead: Lookahead,
): Promise<void> {
  const { database } = services;
  await withRetries(database, async (lock) => {
    const writes = await prepare();
    const catalog = lock.hasWaited ? await services.catalog.current() : services.catalog.cached;
    try {
      const plan = await planCommit(services, catalog, writes, { lock, lookahead });
      await storePlan(services, plan, hookFor(plan.outcomes), { lock, lookahead });
    } catch (error) {
      if (!(error instanceof BatchTooLarge) || writes.length !== 1) throw error;
      lock.retryOversized();
      await commitAlone(database, hookFor([tooLarge(false)]));
    }
  });
}

/** A wrong guess of new ids is tried again at once. No other writer is in the way, so it does not join the waiters. */
function withRetries<Result>(database: Database, work: (lock: FairLock) => Promise<Result>): Promise<Result> {
  return withFairLock(database, async (lock) => {
    for (;;) {
      try {
        return await work(lock);
      } catch (error) {
        if (!(error instanceof AlreadyStored)) throw error;
      }
    }
  });
}

interface Attempt {
  readonly lock: FairLock;
  readonly lookahead: Lookahead | undefined;
}

async function planCommit(
  services: CommitServices,
  catalog: Catalog,
  writes: readonly WriteOrRefusal[],
  { lock, lookahead }: Attempt,
): Promise<BatchPlan> {
  const ready = await lookahead?.take(catalog, writes);
  const { newIds } = services;
  if (!ready) return planBatch(services, catalog, writes, { lanes: services.lanes.sourceFor(lock), newIds });
  const lanes = ready.batches.flatMap((batch) => [...batch.lanesAfter().keys()]);
  await services.database.primary.acrossTerms(() => lock.claim(lanes));
  return ready;
}

async function storePlan(
  services: CommitServices,
  plan: BatchPlan,
  hook: TransactionHook | undefined,
  { lock, lookahead }: Attempt,
): Promise<void> {
  const { catalog, batches } = plan;
  // Encode first, so that planning the next batch does not compete with this one for the thread.
  for (const batch of batches) await batch.encode(services.database);
  const storing = storeBatches(services, { catalog, batches, lock, hook });
  try {
    await (lookahead?.during(services, plan, storing) ?? storing);
  } catch (error) {
    if (!(error instanceof AlreadyStored)) throw error;
    const guessed = batches.filter(({ isGuessed }) => isGuessed);
    for (const { index } of guessed) services.newIds.note(index, true);
    // With no guess to blame, another try would end the same way.
    throw guessed.length > 0 ? error : error.cause;
  }
  for (const { index, hasMetStored } of batches) services.newIds.note(index, hasMetStored);
}

interface Planned {
  readonly catalog: Catalog;
  readonly batches: readonly IndexBatch[];
  readonly lock: FairLock;
  readonly hook?: TransactionHook;
}

async function storeBatches(
  services: CommitServices,
  { catalog, batches, lock, hook }: Planned,
): Promise<void> {
  const { database } = services;
  const encoded = await Promise.all(batches.map((batch) => batch.encode(database)));
  const indexes = encoded.filter(({ lanes }) => lanes.length > 0);
  if (indexes.length === 0 && !hook) return;
  const extended = batches.filter(({ isExtended }) => isExtended).map(({ index }) => index);
  if (extended.length === 0) await writeCommit(database, { indexes, hook });
  else {
    // Adding a field takes all the lanes of its index, so that two servers cannot map it in two ways.
    await lock.claim(extended.flatMap(laneKeys));
    const withNewFields = catalog.withIndexes(extended);
    const catalogWrite = differenceOf(catalog, withNewFields);
    await writeCommit(database, { indexes, catalog: catalogWrite, hook });
    if (catalogWrite) await followUp(services, catalogWrite, withNewFields);
  }
  for (const batch of batches) services.lanes.committed(batch.lanesAfter());
  for (const { index, lanes } of indexes) {
    for (const { lane, segment } of lanes) {
      services.segments.noteCommit(laneKey(index, lane), segment);
      await services.maintenance.afterCommit(index, lane, segment);
    }
  }
}

/** The outcomes of an atomic batch that failed: the causes stay, and all else is aborted. */
export function abortOthers(outcomes: readonly unknown[]): KalendsError[] {
  const first = outcomes.findIndex(isFailure);
  const aborted = new KalendsError(
    'ABORTED',
    `The batch is atomic, and its operation at position ${first} failed.`,
    {
      hint: 'Correct that operation, and send the whole batch again.',
    },
  );
  return outcomes.map((outcome) => (isFailure(outcome) ? outcome : aborted));
}

export function timedOut(): KalendsError {
  return new KalendsError(
    'TIMEOUT',
    'The write was still waiting for its turn when its time ran out. It was not applied.',
    {
      hint: 'Send it again, with a longer "timeout" if need be.',
    },
  );
}

function tooLarge(atomic: boolean): KalendsError {
  return new KalendsError(
    'TOO_LARGE',
    `The ${atomic ? 'atomic batch' : 'write'} is too large for one MongoDB transaction.`,
    {
      hint: `${atomic ? 'Send fewer operations at once' : 'Make the document smaller'}, or give MongoDB a larger cache.`,
    },
  );
}
