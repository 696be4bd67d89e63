import { crc32 } from 'node:zlib';
import { KalendsError } from '../../common/errors.ts';
import { checkNoRankings } from '../../query/clauses.ts';
import { allOf } from '../../query/condition.ts';
import { fieldsReadBy } from '../../query/leaves.ts';
import type { Query } from '../../query/query.ts';
import type { FeedPosition } from '../../store/change-feed.ts';
import { isBefore, timeOf } from '../../store/feed-position.ts';
import type { CatalogRow } from '../../store/layout.ts';
import { type FeedEvent, LiveFeed } from '../../store/live-feed.ts';
import { confirmAccess } from '../access/authenticate.ts';
import { wholeOf } from '../access/fields.ts';
import { keyCondition } from '../access/filter.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { redefinedIn } from '../catalog/entries.ts';
import { resolveOneIndex } from '../catalog/resolve.ts';
import type { FoundDocument } from '../documents/document.ts';
import { meetCondition, shownIn } from '../documents/filtered.ts';
import type { Uses } from '../engine.ts';
import type { SearchContext } from '../search/running.ts';
import { withSearch } from '../search/search.ts';
import type { Target } from '../search/target.ts';

// A subscription reads a change stream (store/live-feed.ts), and tests each document against its query before and
// after the change. subscriptions.ts counts those that are open on this server.

const CHECKPOINT_MILLIS = 10_000;

type Watched = Pick<Target, 'index' | 'condition'>;

export interface WatchRequest {
  /** An index, or an alias of one. */
  readonly index: string;
  readonly query?: Query;
  /** Lets the query name a field that the index does not map yet. */
  readonly ignoreUnmapped?: boolean;
  /** The cursor of the last change that was handled. Without it, the changes from now on. */
  readonly after?: string;
  readonly signal: AbortSignal;
  /** Called when the server stops. It must end the stream in a way that makes the client resume. */
  readonly disconnect: () => void;
}

export interface LiveChange {
  readonly kind: 'added' | 'updated' | 'removed' | 'checkpoint' | 'reset';
  readonly cursor: string;
  readonly id?: string;
  readonly document?: FoundDocument;
}

/**
 * Yields each change to the set of matching documents, in commit order. It reads only as fast as its consumer, and
 * unread changes wait in MongoDB's oplog.
 */
export async function* watchChanges(
  context: SearchContext & Uses<'subscriptions'>,
  request: WatchRequest,
): AsyncGenerator<LiveChange> {
  const subscription = context.subscriptions.add(context.access, context.limits, request.disconnect);
  context.admission.markWaiting();
  const end = (): void => subscription.abort();
  request.signal.addEventListener('abort', end);
  if (request.signal.aborted) end();
  let feed: LiveFeed | undefined;
  try {
    let { index, condition } = await resolveWatched(context, request, request.after === undefined);
    const start = request.after === undefined ? undefined : positionIn(request.after, index);
    feed = new LiveFeed(context.subscriptions.notifier, index, condition.kind !== 'all', start);
    const cursors = new Cursors(index, start);
    for (let lastSent = 0; !subscription.signal.aborted;) {
      const event: FeedEvent = await feed.next(subscription.signal);
      // A revocation changes the catalog, so it is in the feed, unless it came before the first event.
      const mayBeRevoked = lastSent === 0 || event.kind === 'catalog';
      await confirmAccess(context, mayBeRevoked ? await context.catalog.current() : context.catalog.cached);
      const { position }: LiveFeed = feed;
      // Start with a reset, because this may be a client that reconnects without its cursor and has missed changes.
      if (lastSent === 0 && request.after === undefined)
        yield { kind: 'reset', cursor: cursors.near(position) };
      // Send the reset before any other event, so that no client can resume past it without receiving it.
      const wasReset = event.kind === 'catalog' && changesFieldOf({ index, condition }, event.entry);
      if (wasReset) yield { kind: 'reset', cursor: cursors.at(position) };
      // Resolve the query again after a change to the catalog. A new field is committed before the rows that have it,
      // so none of them has been missed.
      const current: Watched | undefined =
        event.kind === 'catalog' ? await resolveWatched(context, request, false) : undefined;
      // Only the new condition reads a field that has just been mapped, and older documents may have it.
      if (current && event.kind === 'catalog' && !wasReset && changesFieldOf(current, event.entry))
        yield { kind: 'reset', cursor: cursors.at(position) };
      const change =
        event.kind === 'document' ? await changeOf(context, { index, condition }, event) : undefined;
      if (change) {
        yield { cursor: cursors.at(position), ...change };
        lastSent = Date.now();
      } else if (Date.now() - lastSent > CHECKPOINT_MILLIS) {
        yield { kind: 'checkpoint', cursor: cursors.near(position) };
        lastSent = Date.now();
      }
      if (!current) continue;

      if (current.index.id !== index.id) throw replaced(request.index);
      if (current.index.revision === index.revision) continue;
      ({ index, condition } = current);
      await feed.close();
      feed = new LiveFeed(context.subscriptions.notifier, index, condition.kind !== 'all', position);
    }
  } catch (error) {
    // Ignore failures after the end, as when a stopping server closes its connections during a read.
    if (!subscription.signal.aborted) throw error;
  } finally {
    end();
    request.signal.removeEventListener('abort', end);
    await feed?.close();
  }
}

/** Undefined if the document matches neither before nor after. */
async function changeOf(
  { access }: Uses<'access'>,
  { index, condition }: Watched,
  { id, isNew, before, after }: Extract<FeedEvent, { kind: 'document' }>,
): Promise<Omit<LiveChange, 'cursor'> | undefined> {
  // The query keeps its `now`. A key's filter does not, since it may hide documents as they age.
  const current = allOf([condition, keyCondition(access, index, Date.now())]);
  const states = [before, after].filter((state) => state !== undefined);
  const passes = await meetCondition(index, states, current);
  const didMatch = before ? passes[0] : !isNew && current.kind === 'all';
  if (after && passes.at(-1))
    return { kind: didMatch ? 'updated' : 'added', id, document: { index, stored: shownIn(index, after) } };
  return didMatch ? { kind: 'removed', id } : undefined;
}

/** Only a new subscription is checked for unmapped fields. One that began on an empty index must be able to go on. */
function resolveWatched(
  context: SearchContext,
  { index: name, query, ignoreUnmapped }: WatchRequest,
  isNew: boolean,
): Promise<Watched> {
  if (query) checkNoRankings(query);
  return withSearch(
    context,
    {
      index: [name],
      query,
      strict: true,
      keepsWords: true,
      fresh: false,
      ignoreUnmapped: !isNew || ignoreUnmapped,
    },
    (search) =>
      search.run(async ([target]) => {
        // It throws unless the name stands for exactly one index.
        resolveOneIndex(target?.catalog ?? (await context.catalog.current()), name, context.access.read);
        if (!target) throw replaced(name);
        return target;
      }),
  );
}

function replaced(name: string): KalendsError {
  return new KalendsError('INDEX_NOT_FOUND', `"${name}" no longer names the index that was being watched.`, {
    index: name,
    hint: 'Subscribe again without a cursor, and search for what it now holds.',
  });
}

/** Whether a catalog entry, as the feed gave it, redefines a field that the condition reads. */
function changesFieldOf(
  { index, condition }: Pick<Target, 'index' | 'condition'>,
  row: CatalogRow | undefined,
): boolean {
  const paths = new Set(row && redefinedIn(row._id, row.json, index.id));
  return (
    paths.size > 0 && fieldsReadBy(condition, wholeOf(index).mapping).some(({ path }) => paths.has(path))
  );
}

/** Makes a subscription's cursors. An event's position spells out the id of its row, which a key may not be allowed to see. */
class Cursors {
  readonly #index: IndexDefinition;
  #last: FeedPosition;

  constructor(index: IndexDefinition, start: FeedPosition = '') {
    [this.#index, this.#last] = [index, start];
  }

  /** For an event that the subscriber is told of. */
  at(position: FeedPosition): string {
    return cursorAt((this.#last = position), this.#index);
  }

  /** For any other. It has only the commit's time, unless that would repeat an event that was sent. */
  near(position: FeedPosition): string {
    return this.at(isBefore(this.#last, position) ? timeOf(position) : this.#last);
  }
}

/** A position with a checksum, which ties it to its index and keeps a damaged cursor from reaching MongoDB. */
export function cursorAt(position: FeedPosition, index: IndexDefinition): string {
  return `${position}.${crc32(index.id + position).toString(36)}`;
}

function positionIn(cursor: string, index: IndexDefinition): FeedPosition {
  const [position = ''] = cursor.split('.');
  if (cursorAt(position, index) === cursor) return position;
  throw new KalendsError(
    'INVALID_CURSOR',
    `The cursor is not one from the changes of index "${index.name}".`,
    {
      field: 'after',
      value: cursor,
      hint: 'Pass the cursor of a change unchanged, or leave it out to start from now.',
    },
  );
}
