import { Pacer } from '../common/pace.ts';
import type { Segment } from '../segment/segment.ts';
import type { SegmentWriter } from '../segment/writer.ts';
import type { Database } from './database.ts';
import { tombstoneKey } from './documents.ts';
import type { LaneState } from './lanes.ts';
import { type DocumentRow, type IndexStorage, laneKey, type TombstoneRow } from './layout.ts';
import type { StoredDocument } from './rows.ts';
import { asStored, chunksOf, headerOf } from './segments.ts';
import { type CollectionWrites, WriteCommands } from './write-commands.ts';

/** What a whole batch did to one id. */
export interface DocumentChange {
  readonly id: string;
  readonly before: StoredDocument | undefined;
  readonly after: StoredDocument | undefined;
  /** Set when the id ends up deleted. */
  readonly tombstone?: Omit<TombstoneRow, '_id'>;
  readonly hadTombstone: boolean;
}

export interface LaneChanges {
  readonly lane: number;
  /** The commit fails if the lane is no longer like this. */
  readonly before: LaneState;
  readonly after: LaneState;
  readonly changes: readonly DocumentChange[];
  /** It has been given the documents as the changes leave them. */
  readonly writer: SegmentWriter;
}

/** One index's part of a commit, ready to be sent. */
export interface EncodedChanges {
  readonly index: IndexStorage;
  readonly lanes: readonly (Omit<LaneChanges, 'writer'> & { readonly segment: Segment })[];
  /** Of rows, tombstones and segments. */
  readonly writes: readonly CollectionWrites[];
}

/** Does all of a commit's computing, so that no lane is held meanwhile. `index` has the mapping as the changes leave it. */
export async function encodeChanges(
  database: Database,
  index: IndexStorage,
  lanes: readonly LaneChanges[],
): Promise<EncodedChanges> {
  const rows = new WriteCommands(database.documents(index));
  const tombstones = new WriteCommands(database.tombstones);
  const headers = new WriteCommands(database.headers);
  const chunks = new WriteCommands(database.chunks(index));
  const encoded: EncodedChanges['lanes'][number][] = [];
  const pacer = new Pacer();
  for (const { writer, ...lane } of lanes) {
    const superseded: number[] = [];
    for (const change of lane.changes) {
      if (change.before) superseded.push(change.before.seqNo);
      writeRow(rows, change);
      writeTombstone(tombstones, index, change);
    }
    const range = { from: lane.before.nextSeqNo, to: lane.after.nextSeqNo, superseded };
    const segment = await writer.finish(index.mapping, range, pacer);
    const header = headerOf(laneKey(index, lane.lane), segment, 0);
    headers.insert(header, header.directory.length + (header.data?.length ?? 0));
    for (const chunk of chunksOf(segment)) chunks.insert(chunk, chunk.data.length);
    encoded.push({ segment: asStored(segment), ...lane });
  }
  // The short commands go first, while this thread is still free to send each as soon as the last is answered.
  return { index, lanes: encoded, writes: [headers, chunks, tombstones, rows] };
}

/** An upsert costs three times an insert. A whole row is replaced so that change streams carry all of it. */
function writeRow(rows: WriteCommands<DocumentRow>, { id, before, after }: DocumentChange): void {
  // No character takes more than three bytes.
  if (after) rows[before ? 'replace' : 'insert'](after.row, 3 * after.source.length);
  else if (before) rows.delete(id);
}

function writeTombstone(
  tombstones: WriteCommands<TombstoneRow>,
  index: IndexStorage,
  { id, tombstone, hadTombstone }: DocumentChange,
): void {
  if (tombstone) tombstones.replace({ _id: tombstoneKey(index, id), ...tombstone }, 0, { upsert: true });
  else if (hadTombstone) tombstones.delete(tombstoneKey(index, id));
}
