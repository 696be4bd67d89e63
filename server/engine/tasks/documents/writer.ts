import { isFailure } from '../../../common/errors.ts';
import { Conflict } from '../../../store/failures.ts';
import type { TransactionHook } from '../../../store/transaction.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import { resolveWriteIndex } from '../../catalog/resolve.ts';
import { createMissingIndexes } from '../../writes/auto-create.ts';
import type { WriteOutcome, WriteSuccess } from '../../writes/operation.ts';
import type { WriteOrRefusal } from '../../writes/pending.ts';
import { copyWarnings } from '../reindex/mapping.ts';
import type { Advance } from '../run.ts';
import { isConflict, progressAfter } from './batch-progress.ts';
import { itemFor, type WalkItem } from './items.ts';
import type { LocalReader } from './local-reader.ts';
import { requirePinned } from './pin.ts';
import type { CopyAction, WalkCheckpoint, WalkRun } from './request.ts';

export interface WalkBatch {
  readonly items: readonly WalkItem[];
  /** Where the task stands after it. */
  readonly checkpoint: WalkCheckpoint;
  /** Absent for the changes that a live reindex follows. */
  readonly walk?: { readonly isLast: boolean };
  /** It commits with the checkpoint. */
  readonly hook?: TransactionHook;
}

export const writesOf = (items: readonly WalkItem[]): WriteOrRefusal[] =>
  items.flatMap(({ write }) => write ?? []);

/** One for each item, and undefined for an item with no write. */
export function outcomesByItem(
  items: readonly WalkItem[],
  outcomes: readonly WriteOutcome[],
): (WriteOutcome | undefined)[] {
  let next = 0;
  return items.map(({ write }) => write && outcomes[next++]);
}

export function advanceAfter(
  run: WalkRun,
  { items, checkpoint, walk, hook }: WalkBatch,
  outcomes: readonly (WriteOutcome | undefined)[],
  catalog: Catalog,
): Advance<WalkCheckpoint> {
  const { progress, error, ...lists } = progressAfter(run, items, outcomes, walk !== undefined);
  if (error || !walk?.isLast) return { checkpoint, progress, hook, ...lists, end: error };
  const isLive = checkpoint.position !== undefined;
  return {
    checkpoint: isLive ? { ...checkpoint, isCopied: true } : checkpoint,
    progress: { ...progress, total: progress.processed },
    hook,
    ...lists,
    warnings: isLive ? [] : copyWarnings(catalog, run.request),
    end: isLive ? undefined : 'succeeded',
  };
}

/** The catalog with the fields that a batch adds. The outcome of its last write has them all. */
function catalogAfter(catalog: Catalog, outcomes: readonly WriteOutcome[]): Catalog {
  const last = outcomes.findLast((outcome): outcome is WriteSuccess => !isFailure(outcome));
  return last && last.index !== catalog.indexes.get(last.index.name)
    ? catalog.withIndexes([last.index])
    : catalog;
}

/**
 * Throws if an index that has taken copies is gone. Created again, it would lack all the earlier batches, and the
 * task would still succeed.
 */
export function requireDestinations(catalog: Catalog, { destination, others = [] }: WalkCheckpoint): void {
  for (const index of destination ? [destination, ...others] : others)
    requirePinned(catalog.indexes.get(index.name), index);
}

/** The indexes that have taken copies, once a batch has had these outcomes. */
function destinationsAfter(
  { checkpoint, context }: WalkRun,
  { destination: { index: name } }: CopyAction,
  outcomes: readonly WriteOutcome[],
): Pick<WalkCheckpoint, 'destination' | 'others'> {
  const catalog = context.catalog.cached;
  requireDestinations(catalog, checkpoint);
  const named =
    checkpoint.destination || catalog.has(name)
      ? resolveWriteIndex(catalog, name, context.access.write).index
      : undefined;
  const others = new Map(checkpoint.others?.map((index) => [index.id, index]));
  for (const outcome of outcomes) {
    if (isFailure(outcome) || outcome.index.id === named?.id || others.has(outcome.index.id)) continue;
    others.set(outcome.index.id, { name: outcome.index.name, id: outcome.index.id });
  }
  return {
    destination: named && { name: named.name, id: named.id },
    others: others.size > 0 ? [...others.values()] : undefined,
  };
}

/** Commits a batch with its checkpoint. With a `reader`, a document that conflicts is read again, and its query checked again. */
export async function commitItems(run: WalkRun, batch: WalkBatch, reader?: LocalReader): Promise<void> {
  const { context, request } = run;
  let { items } = batch;
  let lost: WalkItem[] = [];
  let retries = run.progress.retries;

  const prepare = async (): Promise<readonly WriteOrRefusal[]> => {
    if (reader && lost.length > 0) {
      const fresh = await reader.lookUp(lost.map(({ found }) => [found.index, found.id]));
      const redone = new Map(lost.map((item, position) => [item, fresh[position]]));
      items = items.map((item) => {
        if (!redone.has(item)) return item;
        const found = redone.get(item);
        return found && found.since !== 'created'
          ? itemFor(run, found)
          : { found: item.found, write: undefined };
      });
      retries += lost.length;
      lost = [];
    }
    const writes = writesOf(items);
    if (request.action.kind !== 'copy') return writes;
    const catalog = await context.catalog.current();
    requireDestinations(catalog, run.checkpoint);
    // An alias that has been removed must not come back as an index.
    if (run.checkpoint.destination)
      resolveWriteIndex(catalog, request.action.destination.index, context.access.write);
    return createMissingIndexes(context, catalog, writes, false);
  };

  await run.commit(prepare, (written) => {
    // Fail if a source has been deleted. Writes go by name, so they could otherwise succeed in a new index of that
    // name.
    if (request.action.kind !== 'copy' && request.source.kind === 'local')
      for (const pinned of request.source.indexes)
        requirePinned(context.catalog.cached.indexes.get(pinned.name), pinned);
    const outcomes = outcomesByItem(items, written);
    if (reader)
      lost = items.filter((item, position) => isConflict(outcomes[position]) && !isFailure(item.write));
    // Try again. The retry holds the fair lock, so even a document that changes all the time stays as it was read.
    if (lost.length > 0) throw new Conflict();
    const destinations = request.action.kind === 'copy' && destinationsAfter(run, request.action, written);
    const advance = advanceAfter(
      run,
      { ...batch, items, checkpoint: { ...batch.checkpoint, ...destinations } },
      outcomes,
      catalogAfter(context.catalog.cached, written),
    );
    return { ...advance, progress: { ...advance.progress, retries } };
  });
}
