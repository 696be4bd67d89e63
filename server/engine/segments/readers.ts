import { setTimeout as sleep } from 'node:timers/promises';
import { itemAt, sumOf } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { Pacer } from '../../common/pace.ts';
import type { FieldEntry } from '../../mapping/entry.ts';
import type { IndexReader } from '../../search/index-reader.ts';
import { SegmentReader } from '../../segment/reader.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import { wholeOf } from '../access/fields.ts';
import type { Catalog, IndexDefinition } from '../catalog/catalog.ts';
import type { Uses } from '../engine.ts';
import type { SegmentViews } from './views.ts';

/** The snapshot that a request reads, with its catalog and the server's cached segments. */
export interface ReadMoment {
  readonly segments: SegmentViews;
  readonly snapshot: Snapshot;
  readonly catalog: Catalog;
}

const opened = new WeakMap<Snapshot, Map<string, IndexReader>>();

/** Opens a reader for each index, as the snapshot sees it. Readers are kept for the life of the snapshot. */
export async function openReaders(
  { segments: views, snapshot, catalog }: ReadMoment,
  indexes: readonly IndexDefinition[],
): Promise<IndexReader[]> {
  const readers = opened.get(snapshot) ?? new Map<string, IndexReader>();
  opened.set(snapshot, readers);
  const missing = indexes.filter(({ id }) => !readers.has(id));
  const pacer = new Pacer(snapshot.signal);
  // Segments are shared between callers and merged in memory, so they must never be opened through a key's view.
  const found =
    missing.length === 0 ? [] : await views.open({ snapshot, catalog, pacer }, missing.map(wholeOf));
  for (const [at, { lanes, source }] of found.entries()) {
    const index = itemAt(missing, at);
    const segments = lanes.flatMap((lane) => lane.segments.map((one) => new SegmentReader(one, source)));
    const notYetIndexed = (field: FieldEntry): Error => new FieldBeingRebuilt(index, field, segments);
    readers.set(index.id, { mapping: wholeOf(index).mapping, segments, pacer, notYetIndexed });
  }
  return indexes.flatMap(({ id }) => readers.get(id) ?? []);
}

export const openReader = async (moment: ReadMoment, index: IndexDefinition): Promise<IndexReader> =>
  itemAt(await openReaders(moment, [index]), 0);

class FieldBeingRebuilt extends KalendsError {
  readonly index: IndexDefinition;

  constructor(index: IndexDefinition, { path, epoch = 0 }: FieldEntry, segments: readonly SegmentReader[]) {
    const done = sumOf(segments, ({ segment, liveCount }) => (segment.epoch >= epoch ? liveCount : 0));
    const total = sumOf(segments, ({ liveCount }) => liveCount);
    // The filter of a key or of an alias may read a field that the key must not learn of.
    const isShown = !index.whole || index.mapping.entry(path) !== undefined;
    super(
      'REBUILDING',
      `${isShown ? `Field "${path}"` : 'A field'} of index "${index.name}" is being rebuilt: ${done} of ${total} documents are done.`,
      {
        index: index.name,
        field: isShown ? path : undefined,
        hint: 'Send the request again later. Other fields can be searched meanwhile.',
      },
    );
    this.index = wholeOf(index);
  }
}

/** Runs `read` again while it needs a field that a rebuild has not finished. Each try must take a new snapshot. */
export async function awaitingRebuilds<Result>(
  { maintenance }: Uses<'maintenance'>,
  read: () => Promise<Result>,
): Promise<Result> {
  for (let waited = 0, pause = 10; ; waited += pause, pause = Math.min(2 * pause, 250)) {
    try {
      return await read();
    } catch (error) {
      if (!isBeingRebuilt(error) || waited >= maintenance.maxRebuildWait || maintenance.signal.aborted)
        throw error;
      maintenance.wake(error.index);
      await sleep(pause);
    }
  }
}

export const isBeingRebuilt = (error: unknown): error is FieldBeingRebuilt =>
  error instanceof FieldBeingRebuilt;
