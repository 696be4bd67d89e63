import { attempt, isFailure } from '../../common/errors.ts';
import { Pacer } from '../../common/pace.ts';
import { runSteps, type Steps } from '../../common/steps.ts';
import { leastJsonLength } from '../../json/stringify.ts';
import { LARGE_SOURCE_LENGTH, readLists, readListsInSteps } from '../../mapping/items.ts';
import { Observations } from '../../mapping/observations.ts';
import { readStored, readStoredInSteps } from '../../mapping/read-stored.ts';
import { type SegmentDocument, writeSegment } from '../../segment/writer.ts';
import { readDocumentsAt } from '../../store/documents.ts';
import { BatchTooLarge } from '../../store/failures.ts';
import { laneOf } from '../../store/layout.ts';
import { MergeLease, MergeLeaseLost } from '../../store/merge-lease.ts';
import { type ListedRow, RowListing } from '../../store/row-scan.ts';
import type { StoredDocument } from '../../store/rows.ts';
import { readRanges, type SegmentRange } from '../../store/segments.ts';
import { type Snapshot, withSnapshot } from '../../store/snapshot.ts';
import type { CatalogServices } from '../catalog/cache.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { changeCatalog } from '../catalog/change.ts';
import { parseSource } from '../documents/document.ts';
import type { LaneRef } from './merges.ts';

export const REBUILD_BATCH_SIZE = 5000;
/** The sources that one step may hold. Their terms take some times more. */
const MAX_BATCH_LENGTH = 8_000_000;

export interface RebuildTarget extends LaneRef {
  /** Every segment of an earlier epoch is replaced. */
  readonly epoch: number;
  /** Sequence numbers below this that no segment covers are filled in too. They must be from before that epoch. */
  readonly through?: number;
}

export interface RebuildStep {
  /** How many documents it has indexed. */
  readonly documents: number;
  readonly isDone: boolean;
}

/**
 * Derives a lane's older segments again from the rows, from the first on, while reads and writes go on. Each step
 * publishes one segment, so the segments themselves are the checkpoint and any server can carry on. It must be closed.
 *
 * A replaced segment's list of superseded sequence numbers can go with it. Those lie in earlier segments, which by
 * then have been derived from rows that no longer had them.
 */
export class LaneRebuild {
  readonly #services: CatalogServices;
  readonly #target: RebuildTarget;
  /** The rows that are still to come, from `from` up to `to`. */
  #ahead: { listing: RowListing; rows: ListedRow[]; from: number; to: number } | undefined;

  constructor(services: CatalogServices, target: RebuildTarget) {
    this.#services = services;
    this.#target = target;
  }

  /** Indexes up to `limit` documents. */
  async step(signal: AbortSignal, limit = REBUILD_BATCH_SIZE): Promise<RebuildStep> {
    const { database, catalog } = this.#services;
    const { index: ref, lane } = this.#target;
    const known = (await catalog.current()).indexes.get(ref.name);
    const lease = known?.id === ref.id ? await MergeLease.wait(database, known, lane, signal) : undefined;
    if (!lease) return { documents: 0, isDone: true };
    try {
      return await withSnapshot(database, async (snapshot) => {
        const index = (await catalog.at(snapshot)).indexes.get(ref.name);
        return index?.id === ref.id
          ? this.#rebuildNext({ snapshot, index, lease, signal }, limit)
          : { documents: 0, isDone: true };
      });
    } catch (error) {
      await this.close();
      if (error instanceof MergeLeaseLost) return { documents: 0, isDone: false };
      throw error;
    } finally {
      await lease.release();
    }
  }

  async close(): Promise<void> {
    const ahead = this.#ahead;
    this.#ahead = undefined;
    await ahead?.listing.close();
  }

  async #rebuildNext(
    {
      snapshot,
      index,
      lease,
      signal,
    }: { snapshot: Snapshot; index: IndexDefinition; lease: MergeLease; signal: AbortSignal },
    limit: number,
  ): Promise<RebuildStep> {
    const ranges = await readRanges(snapshot, index, this.#target.lane);
    const stale = staleRangeOf(ranges, this.#target);
    if (!stale) return { documents: 0, isDone: true };

    const { listed, found } = await this.#readRows(snapshot, index, stale, limit);
    const [from, to] = [stale.from, this.#ahead?.rows[listed.length]?.seq ?? stale.to];
    // A row that has been written since the listing is in a later segment.
    const current = listed.flatMap(({ _id, seq }) =>
      found.get(_id)?.seqNo === seq ? (found.get(_id) ?? []) : [],
    );
    const observations = new Observations();
    const documents = await runSteps(indexAll(index, current, observations));
    // Queries are resolved by these observations, so no search may see the segment without them.
    if (!observations.isEmpty) await storeObservations(this.#services, index, observations);
    const segment = await writeSegment(
      index.mapping,
      { from, to, documents, superseded: [] },
      new Pacer(signal),
    );
    await lease.publish(
      segment,
      ranges.filter((range) => range.to > from && range.from < to),
    );
    if (this.#ahead) this.#ahead = { ...this.#ahead, rows: this.#ahead.rows.slice(listed.length), from: to };
    return { documents: documents.length, isDone: to === stale.to };
  }

  /** As many of the next rows as a step can hold. */
  async #readRows(
    snapshot: Snapshot,
    index: IndexDefinition,
    { from, to }: Pick<SegmentRange, 'from' | 'to'>,
    limit: number,
  ): Promise<{ listed: ListedRow[]; found: Map<string, StoredDocument> }> {
    // Another server may have taken the steps between, which must not cost a new listing each time.
    if (this.#ahead && (this.#ahead.from > from || this.#ahead.to !== to)) await this.close();
    const ahead = (this.#ahead ??= {
      listing: new RowListing(this.#services.database, index, from, to),
      rows: [],
      from,
      to,
    });
    if (ahead.from < from) ahead.rows = ahead.rows.filter(({ seq }) => seq >= from);
    // One more than the batch shows where its range ends.
    for (let more: ListedRow[]; ahead.rows.length <= limit && (more = await ahead.listing.next()).length > 0;)
      ahead.rows = ahead.rows.concat(
        more.filter(({ _id, seq }) => seq >= from && laneOf(_id, index.lanes) === this.#target.lane),
      );
    for (let size = limit; ; size = Math.ceil(size / 4)) {
      const listed = ahead.rows.slice(0, size);
      const read = { withSource: true, maxLength: size > 1 ? MAX_BATCH_LENGTH : Infinity };
      try {
        return {
          listed,
          found: await readDocumentsAt(
            snapshot,
            index,
            listed.map(({ _id }) => _id),
            read,
          ),
        };
      } catch (error) {
        if (!(error instanceof BatchTooLarge)) throw error;
      }
    }
  }
}

/** From the end of the segments that are up to date and follow each other from 0, to the end of the last that is not. */
function staleRangeOf(
  ranges: readonly SegmentRange[],
  { epoch, through = 0 }: RebuildTarget,
): Pick<SegmentRange, 'from' | 'to'> | undefined {
  let from = 0;
  for (const range of ranges) {
    if (range.from !== from || range.epoch < epoch) break;
    from = range.to;
  }
  const to = Math.max(through, ranges.findLast((range) => range.epoch < epoch)?.to ?? 0);
  return from < to ? { from, to } : undefined;
}

/** A source that is not JSON is indexed with no fields, so that it can still be found by its id and deleted. */
function* indexAll(
  { mapping }: IndexDefinition,
  rows: readonly StoredDocument[],
  observations: Observations,
): Steps<SegmentDocument[]> {
  const documents: SegmentDocument[] = [];
  for (const stored of rows) {
    yield;
    const { id, seqNo, routing } = stored;
    const parsed = attempt(() => parseSource(stored));
    const source = isFailure(parsed) ? {} : parsed;
    const isLarge = leastJsonLength(source) > LARGE_SOURCE_LENGTH;
    const lists = isLarge ? yield* readListsInSteps(mapping, source) : readLists(mapping, source);
    const reading = [mapping, source, mapping.writtenFields, { observations }] as const;
    const values = isLarge ? yield* readStoredInSteps(...reading) : readStored(...reading);
    documents.push({ id, seqNo, routing, lists, isLarge, ...values });
  }
  return documents;
}

async function storeObservations(
  services: CatalogServices,
  { id, name }: IndexDefinition,
  observations: Observations,
): Promise<void> {
  await changeCatalog(services, (catalog) => {
    const index = catalog.indexes.get(name);
    if (index?.id !== id) return catalog;
    const mapping = observations.applyTo(index.mapping);
    return mapping === index.mapping ? catalog : catalog.withIndexes([{ ...index, mapping }]);
  });
}
