import { itemAt } from '../../common/collections.ts';
import { isFailure } from '../../common/errors.ts';
import type { Limits } from '../../common/limits.ts';
import { listAround } from '../../mapping/nested-lists.ts';
import { failureListHook } from '../../store/follow/failure-list.ts';
import { BatchTooLarge } from '../../store/failures.ts';
import type { StoredDocument } from '../../store/rows.ts';
import { INTERNAL } from '../access/access.ts';
import type { CatalogServices } from '../catalog/cache.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { readWithCatalog } from '../catalog/version-check.ts';
import { fetchHits, rankHits } from '../search/hits.ts';
import { resolveTargets } from '../search/target.ts';
import { isBeingRebuilt } from '../segments/readers.ts';
import type { SegmentViews } from '../segments/views.ts';
import { Lookahead } from '../writes/lookahead.ts';
import type { WriteOutcome, WriteSuccess } from '../writes/operation.ts';
import { prepareWrite } from '../writes/prepare.ts';
import type { Writer } from '../writes/writer.ts';
import { expiryOf } from './policy.ts';
import type { SweptBatch } from './sweeper.ts';

/** A writer waits for at most one commit of this many deletes. */
const BATCH_SIZE = 1000;

const NOTHING: SweptBatch = { removed: 0, hasMore: false, commitMillis: 0 };

export interface RetentionServices extends CatalogServices {
  readonly segments: SegmentViews;
  readonly writer: Writer;
  readonly limits: Limits;
}

/** Some expired documents, with the index as it was when they were found. */
export interface Expired {
  readonly index: IndexDefinition;
  readonly documents: readonly StoredDocument[];
}

/** Removes the oldest of an index's expired documents. While its date is being rebuilt, it removes none. */
export async function removeBatch(
  services: RetentionServices,
  name: string,
  now: number,
  size = BATCH_SIZE,
): Promise<SweptBatch> {
  try {
    const expired = await findExpired(services, name, now, size);
    if (!expired || expired.documents.length === 0) return NOTHING;
    const started = performance.now();
    const removed = await removeExpired(services, expired);
    const hasMore = removed > 0 && expired.documents.length === size;
    return { removed, hasMore, commitMillis: performance.now() - started };
  } catch (error) {
    if (isBeingRebuilt(error)) return NOTHING;
    if (error instanceof BatchTooLarge && size > 1)
      return removeBatch(services, name, now, Math.ceil(size / 4));
    throw error;
  }
}

/** The oldest documents that have expired by `now`, without their sources. Undefined if the index has no retention. */
export function findExpired(
  services: RetentionServices,
  name: string,
  now: number,
  limit: number,
): Promise<Expired | undefined> {
  const { segments, limits } = services;
  return readWithCatalog(services, async (catalog, snapshot) => {
    const index = catalog.indexes.get(name);
    const expiry = index && !index.followed?.isHidden && expiryOf(index, now);
    if (!index || !expiry) return undefined;
    const moment = { segments, snapshot, catalog, access: INTERNAL, limits, now };
    const all = itemAt(await resolveTargets(moment, [{ index, ways: [undefined] }], {}), 0);
    const targets = [{ ...all, condition: expiry.condition }];
    const { path, can } = expiry.field;
    const isSortable = can.aggregation && !listAround(index.mapping, path);
    const ranked = await rankHits(targets, { sort: [{ field: isSortable ? path : '_id' }], limit });
    const hits = await fetchHits(targets, ranked, { withSource: false });
    return { index, documents: hits.map(({ stored }) => stored) };
  });
}

class RetentionChanged extends Error {}

/**
 * Deletes documents in one commit, and returns how many. It spares any that has been written since it was found, and
 * all of them if the index's retention has changed.
 */
export async function removeExpired(
  { database, catalog, writer }: RetentionServices,
  { index, documents }: Expired,
): Promise<number> {
  const request = { permit: INTERNAL.write, catalog: catalog.cached, now: Date.now(), deadline: Infinity };
  const writes = documents.map(({ id, routing, seqNo }, position) =>
    prepareWrite({ action: 'delete', index: index.name, id, routing, ifSeqNo: seqNo }, request, position),
  );
  let outcomes: readonly WriteOutcome[] = [];
  try {
    await writer.commitWithHook(
      () => Promise.resolve(writes),
      (planned) => {
        // A commit fails if its index has changed since the plan, and is then planned again. So no delete can follow a
        // change of the setting without passing this check.
        if (planned.some((one) => isDone(one) && !hasSameRetention(one.index, index)))
          throw new RetentionChanged();
        outcomes = planned;
        // A follower's list of failures names only documents that the index has.
        const ids = index.followed ? planned.filter(isDone).map(({ id }) => id) : [];
        return failureListHook(database, index.id, ids, []);
      },
      new Lookahead(),
    );
  } catch (error) {
    if (error instanceof RetentionChanged) return 0;
    throw error;
  }
  const fault = outcomes
    .filter(isFailure)
    .find(({ code }) => code !== 'VERSION_CONFLICT' && code !== 'INDEX_NOT_FOUND');
  if (fault) throw fault;
  return outcomes.filter(isDone).length;
}

const isDone = (outcome: WriteOutcome): outcome is WriteSuccess => !isFailure(outcome);

/** A new epoch means that stored documents may be read differently. */
const hasSameRetention = (left: IndexDefinition, right: IndexDefinition): boolean =>
  left.id === right.id &&
  left.mapping.epoch === right.mapping.epoch &&
  left.settings.retention === right.settings.retention &&
  left.settings.retention_field === right.settings.retention_field;
