import { setTimeout as sleep } from 'node:timers/promises';
import { KalendsError } from '../../common/errors.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { readDocuments } from '../../store/documents.ts';
import { requireDeployment } from '../../store/follow/inspect.ts';
import { nameOf } from '../../store/follow/source.ts';
import { timeOfToken } from '../../store/follow/stream.ts';
import { readSeqNosAt } from '../../store/lanes.ts';
import { laneOf } from '../../store/layout.ts';
import { readRowsAfter } from '../../store/row-scan.ts';
import type { StoredDocument } from '../../store/rows.ts';
import { withSnapshot } from '../../store/snapshot.ts';
import type { Uses } from '../engine.ts';
import type { Job, Steps } from '../tasks/job.ts';
import type { TaskRun } from '../tasks/run.ts';
import { type DocumentFailure, storeError, type Task } from '../tasks/task.ts';
import { startTask } from '../tasks/tasks.ts';
import { type DocumentState, FollowedCollection } from './collection.ts';
import { withoutExpired } from './expiry.ts';
import { followedIn, getFollower } from './followers.ts';
import { type FollowedIndex, type FollowState, isFollowed, readFollowState } from './state.ts';

// Compares a followed index with its collection while both change. It reads the collection and looks each document
// up in the index, and then reads the index for documents that it has not met. A difference counts only if it is
// still there once the follower has applied every change up to the moment at which it was seen.

const PAGE_SIZE = 1000;
const POLL_MILLIS = 100;

interface VerifyRequest {
  readonly index: string;
  readonly indexId: string;
}

type Run = TaskRun<VerifyRequest, object>;

/** Starts the task. It fails if it finds a difference, and its failures name the documents. */
export async function verifyFollower(
  context: Uses<'access' | 'database' | 'catalog' | 'tasks'>,
  { index: name, requestsPerSecond }: { readonly index: string; readonly requestsPerSecond?: number },
): Promise<Task> {
  const index = followedIn(await context.catalog.current(), name, context.access.admin);
  const { state, total } = await getFollower(context, name);
  if (state !== 'following') throw notFollowing(index.name, `is ${state.replace('_', ' ')}`);
  return startTask<VerifyRequest, object>(context, {
    kind: 'verify_follower',
    description: `verify [${index.name}] against [${nameOf(index.followed)}]`,
    request: { index: index.name, indexId: index.id },
    checkpoint: {},
    progress: { total },
    requestsPerSecond,
  });
}

/** What it has met is only in memory, so a server that takes it over starts from the beginning. */
export const verifyJob: Job<VerifyRequest, object> = { open: (run) => new VerifySteps(run) };

/** A document that seemed to differ, and the index's row at that time. */
interface Suspect {
  readonly id: string;
  readonly row: StoredDocument | undefined;
  /** Absent if the collection did not have it. */
  readonly expected?: { readonly key: unknown; readonly text: string };
}

class VerifySteps implements Steps {
  readonly #run: Run;
  #collection: FollowedCollection | undefined;
  /** For each lane, one bit for each sequence number from before the start: whether its document has been met. */
  #met: Uint8Array[] = [];
  #starts: readonly number[] = [];
  #at:
    | { readonly in: 'collection'; readonly after?: DocumentState }
    | { readonly in: 'index'; readonly after: string } = {
    in: 'collection',
  };
  #suspects: Suspect[] = [];
  readonly #failures: DocumentFailure[] = [];
  #counts = { processed: 0, failed: 0 };

  constructor(run: Run) {
    this.#run = run;
  }

  async step(): Promise<void> {
    const run = this.#run;
    const { index, state } = await this.#readFollower();
    const collection = (this.#collection ??= await this.#begin(index, state));
    const isDone = this.#at.in === 'index' && (await this.#readIndex(index, this.#at.after));
    if (this.#at.in === 'collection') await this.#readCollection(collection, index, this.#at.after);
    if (isDone || this.#suspects.length >= PAGE_SIZE) await this.#confirm(collection, index);
    const { processed, failed } = this.#counts;
    await run.save({
      checkpoint: {},
      progress: { processed, failed, total: isDone ? processed : Math.max(run.progress.total, processed) },
      ...(isDone && { failures: this.#failures, end: failed === 0 ? 'succeeded' : differs(index, failed) }),
    });
  }

  async #begin(index: FollowedIndex, { request, checkpoint }: FollowState): Promise<FollowedCollection> {
    const { context } = this.#run;
    await requireDeployment(context.following.source, request, checkpoint.deployment);
    this.#starts = await withSnapshot(context.database, (snapshot) => readSeqNosAt(snapshot, index));
    this.#met = this.#starts.map((start) => new Uint8Array(Math.ceil(start / 8)));
    const collection = new FollowedCollection(context, request);
    await collection.reader.present();
    return collection;
  }

  async #readCollection(
    collection: FollowedCollection,
    index: FollowedIndex,
    after: DocumentState | undefined,
  ): Promise<void> {
    const page = await withoutExpired(index, await collection.readPage(after, PAGE_SIZE));
    const ids = page.map(({ id }) => id);
    const rows = await readDocuments(this.#run.context.database, index, ids, { withSource: true });
    for (const state of page) {
      const { id, document } = state;
      const [row, text] = [rows.get(id), document && stringifyJson(document.source)];
      if (row) this.#meet(index, row);
      // An expired document may be in the index or not, since retention removes it in its own time.
      if (text !== undefined && row?.source !== text)
        this.#suspects.push({ id, row, expected: { key: state.key, text } });
    }
    this.#counts.processed += page.length;
    this.#at = page.length > 0 ? { in: 'collection', after: page.at(-1) } : { in: 'index', after: '' };
  }

  /** Returns true when no row is left. A row that was written after the start came from the collection just then. */
  async #readIndex(index: FollowedIndex, after: string): Promise<boolean> {
    const rows = await readRowsAfter(this.#run.context.database, index, { after, limit: PAGE_SIZE });
    for (const row of rows) if (!this.#meet(index, row)) this.#suspects.push({ id: row.id, row });
    this.#at = { in: 'index', after: rows.at(-1)?.id ?? after };
    return rows.length === 0;
  }

  /** Notes a row, and returns whether it had been met before or is newer than the start. */
  #meet(index: FollowedIndex, { id, seqNo }: StoredDocument): boolean {
    const lane = laneOf(id, index.lanes);
    const bits = this.#met[lane];
    if (!bits || seqNo >= (this.#starts[lane] ?? 0)) return true;
    const [at, bit] = [Math.floor(seqNo / 8), 1 << (seqNo % 8)];
    const byte = bits[at] ?? 0;
    bits[at] = byte | bit;
    return (byte & bit) !== 0;
  }

  /** Waits for the follower, and keeps the suspects that neither it nor the application has touched since. */
  async #confirm(collection: FollowedCollection, index: FollowedIndex): Promise<void> {
    const suspects = this.#suspects;
    if (suspects.length === 0) return;
    const present = await collection.reader.present();
    while (timeOfToken((await this.#readFollower()).state.checkpoint.position?.token ?? '') <= present)
      await sleep(POLL_MILLIS, undefined, { signal: this.#run.signal });
    const ids = suspects.map(({ id }) => id);
    const rows = await readDocuments(this.#run.context.database, index, ids, { withSource: false });
    for (const suspect of suspects) {
      const { id, row, expected } = suspect;
      if (rows.get(id)?.seqNo !== row?.seqNo) continue;
      if (expected) {
        const [now] = await withoutExpired(index, await collection.readStates([expected.key]));
        if (!now?.document || stringifyJson(now.document.source) !== expected.text) continue;
      }
      if (this.#counts.failed++ < PAGE_SIZE) this.#failures.push(failureOf(index, suspect));
    }
    this.#suspects = [];
  }

  async #readFollower(): Promise<{ index: FollowedIndex; state: FollowState }> {
    const { context, request } = this.#run;
    const index = (await context.catalog.current()).indexes.get(request.index);
    if (!isFollowed(index)) throw notFollowing(request.index, 'has been stopped');
    const state = await readFollowState(context.database, index.followed.task);
    if (index.id !== request.indexId || !state || state.checkpoint.copy)
      throw notFollowing(index.name, 'has begun a new copy');
    if (index.followed.isPaused) throw notFollowing(index.name, 'is paused');
    if (state.checkpoint.error) throw notFollowing(index.name, 'is stalled');
    return { index, state };
  }
}

function failureOf({ name, followed }: FollowedIndex, { id, row, expected }: Suspect): DocumentFailure {
  const source = nameOf(followed);
  const problem = !row
    ? 'is missing from the index'
    : expected
      ? `differs from that in ${source}`
      : `is not in ${source}`;
  return {
    index: name,
    id,
    error: storeError(new KalendsError('FOLLOWER_DIFFERS', `Document ${quote(id)} ${problem}.`)),
  };
}

function differs({ name, followed }: FollowedIndex, count: number): KalendsError {
  const message = `Index "${name}" differs from ${nameOf(followed)} in ${count === 1 ? '1 document' : `${count} documents`}.`;
  return new KalendsError('FOLLOWER_DIFFERS', message, {
    index: name,
    hint: "The task's failures name them. Copy the collection again.",
  });
}

const notFollowing = (index: string, how: string): KalendsError =>
  new KalendsError('INVALID_REQUEST', `The follower of "${index}" ${how}, so it cannot be verified.`, {
    index,
    hint: 'Verify it while its state is FOLLOWING.',
  });
