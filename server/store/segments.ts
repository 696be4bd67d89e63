import DataLoader from 'dataloader';
import { LRUCache } from 'lru-cache';
import { groupBy } from '../common/collections.ts';
import type { LanePosition } from '../segment/lane.ts';
import type { PartSource } from '../segment/reader.ts';
import {
  damaged,
  readDirectory,
  type Segment,
  writeDirectory,
  type WrittenSegment,
} from '../segment/segment.ts';
import { type IndexStorage, laneKey } from './layout.ts';
import {
  CHUNK_BYTES,
  chunkKey,
  type ChunkRow,
  headerKey,
  type HeaderRow,
  keysUnder,
  MAX_INLINE_BYTES,
  readHeaderKey,
} from './segment-layout.ts';
import type { Snapshot } from './snapshot.ts';

// Reading segments. Everything is read in the caller's snapshot, so a part is there for as long as a reader can
// see its header, whatever merges do meanwhile.

const AS_BUFFERS = { promoteBuffers: true } as const;
/** How many chunks a reader caches, since neighbouring parts share them. */
const KEPT_CHUNKS = 32;

/** A lane whose segments a reader has up to one position, and wants up to another. */
export interface LaneAdvance {
  readonly index: IndexStorage;
  readonly key: string;
  readonly known: LanePosition;
  readonly wanted: LanePosition;
}

/** By lane key, the segments that have been stored or changed since the known positions. It takes one command. */
export async function readArrivals(
  snapshot: Snapshot,
  lanes: readonly LaneAdvance[],
): Promise<Map<string, Segment[]>> {
  const filters = lanes.map(({ key, known, wanted }) => {
    const isNew = { _id: { $gt: headerKey(key, known.nextSeqNo), $lte: headerKey(key, wanted.nextSeqNo) } };
    const isChanged = { _id: keysUnder(key), generation: { $gt: known.generation } };
    return wanted.generation === known.generation ? [isNew] : [isNew, isChanged];
  });
  const rows = await snapshot.read((database, options) =>
    database.headers
      .find({ $or: filters.flat() }, { batchSize: 100_000, ...AS_BUFFERS, ...options })
      .toArray(),
  );
  const byLane = groupBy(rows, ({ _id }) => readHeaderKey(_id).lane);
  return new Map(
    lanes.map(({ index, key }) => [key, (byLane.get(key) ?? []).map((row) => segmentOf(index, row))]),
  );
}

function segmentOf({ name }: IndexStorage, { _id, id, from, epoch, directory, data }: HeaderRow): Segment {
  const read = Buffer.isBuffer(directory) ? readDirectory(directory) : undefined;
  if (!Number.isSafeInteger(epoch)) throw damaged(name, `the header of segment ${id} has no epoch`);
  if (!read) throw damaged(name, `the directory of segment ${id} fails its checksum`);
  // Copy the data, or the segment would keep the driver's whole reply in memory.
  return {
    id,
    from,
    to: readHeaderKey(_id).to,
    epoch,
    data: Buffer.isBuffer(data) ? Buffer.from(data) : undefined,
    ...read,
  };
}

export type SegmentRange = Pick<Segment, 'id' | 'from' | 'to' | 'epoch'>;

/** What a lane's segments cover, in order. It decodes nothing, so it also reads those that are damaged. */
export async function readRanges(
  snapshot: Snapshot,
  index: IndexStorage,
  lane: number,
): Promise<SegmentRange[]> {
  const settings = { projection: { directory: 0, data: 0 }, sort: { _id: 1 }, batchSize: 100_000 } as const;
  const rows = await snapshot.read((database, options) =>
    database.headers.find({ _id: keysUnder(laneKey(index, lane)) }, { ...settings, ...options }).toArray(),
  );
  return rows.map(({ _id, id, from, epoch }) => ({
    id,
    from,
    to: readHeaderKey(_id).to,
    epoch: Number.isSafeInteger(epoch) ? epoch : -1,
  }));
}

/** The parts that are asked for in one turn of the event loop are read by one command. */
export function partReader(snapshot: Snapshot, index: IndexStorage): PartSource['read'] {
  let loader: DataLoader<string, Buffer | undefined> | undefined;
  async function readChunks(keys: readonly string[]): Promise<(Buffer | undefined)[]> {
    const rows = await snapshot.read((database, options) =>
      database
        .chunks(index)
        .find({ _id: { $in: keys } }, { batchSize: keys.length + 1, ...AS_BUFFERS, ...options })
        .toArray(),
    );
    const byKey = new Map(rows.map(({ _id, data }) => [_id, data]));
    return keys.map((key) => byKey.get(key));
  }
  return async ({ id }, { offset, length }) => {
    const [first, last] = [Math.floor(offset / CHUNK_BYTES), Math.ceil((offset + length) / CHUNK_BYTES)];
    const own = (loader ??= new DataLoader(readChunks, {
      cacheMap: new LRUCache<string, Promise<Buffer | undefined>>({ max: KEPT_CHUNKS }),
    }));
    const chunks = await Promise.all(
      Array.from({ length: last - first }, (_, at) => own.load(chunkKey(id, first + at))),
    );
    if (!chunks.every((chunk) => Buffer.isBuffer(chunk))) return undefined;
    const start = offset - first * CHUNK_BYTES;
    return (chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)).subarray(
      start,
      start + length,
    );
  };
}

export const isInline = ({ byteLength }: Segment): boolean => byteLength <= MAX_INLINE_BYTES;

/** The segment as a reader gets it back. */
export const asStored = (segment: WrittenSegment): Segment =>
  isInline(segment) ? segment : { ...segment, data: undefined };

export function headerOf(lane: string, segment: WrittenSegment, generation: number): HeaderRow {
  const { id, from, to, epoch } = segment;
  return {
    _id: headerKey(lane, to),
    id,
    from,
    epoch,
    generation,
    directory: writeDirectory(segment),
    data: asStored(segment).data,
  };
}

export function chunksOf(segment: WrittenSegment): ChunkRow[] {
  const { id, data } = segment;
  return Array.from({ length: isInline(segment) ? 0 : Math.ceil(data.length / CHUNK_BYTES) }, (_, chunk) => ({
    _id: chunkKey(id, chunk),
    data: data.subarray(chunk * CHUNK_BYTES, (chunk + 1) * CHUNK_BYTES),
  }));
}
