import { KalendsError } from '../../common/errors.ts';
import { readPointInTime, renewPointInTime } from '../../store/points-in-time.ts';
import type { PointInTimeRow } from '../../store/search-layout.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { type Reached, resolveIndexes, type ResolveOptions } from '../catalog/resolve.ts';
import { reaches } from '../catalog/visibility.ts';
import type { Uses } from '../engine.ts';
import { checkKeepAlive, LONGER_LIFE_HINT } from './points-in-time.ts';

export interface PointInTimeRef {
  readonly id: string;
  /** In milliseconds. By default it is renewed by the longest that it has been given. */
  readonly keepAlive?: number;
  /** Searches all that it was opened on, in the place of the search's own names. */
  readonly isWhole?: boolean;
}

type Context = Uses<'database' | 'catalog' | 'access'>;

const gone = (message: string, hint: string): KalendsError =>
  new KalendsError('POINT_IN_TIME_NOT_FOUND', message, { hint });

/** One search's use of a point in time. The id grants nothing: the names are resolved with the caller's own rights. */
export class Past {
  readonly row: PointInTimeRow;
  readonly #context: Context;
  readonly #ref: PointInTimeRef;

  private constructor(context: Context, ref: PointInTimeRef, row: PointInTimeRow) {
    this.#context = context;
    this.#ref = ref;
    this.row = row;
  }

  static async enter(context: Context, ref: PointInTimeRef, fresh: boolean | undefined): Promise<Past> {
    if (fresh === true) {
      throw new KalendsError('INVALID_REQUEST', 'A search at a point in time cannot wait for later writes.', {
        field: 'fresh',
        hint: 'Pass "fresh" when you open the point in time.',
      });
    }
    const row = await readPointInTime(context.database, ref.id);
    if (!row) {
      const hint = 'Open a new one. Each search renews it by its keep-alive.';
      throw gone('The point in time has expired, or been closed.', hint);
    }
    const life = row.ends.getTime() - row.openedAt.getTime();
    if (row.ends.getTime() <= Date.now()) {
      const message = `The point in time has expired: MongoDB's history serves it for ${life / 1000}s, however often it is renewed.`;
      throw gone(message, `Open a new one. ${LONGER_LIFE_HINT}`);
    }
    if (ref.keepAlive !== undefined) checkKeepAlive(ref.keepAlive, life);
    return new Past(context, ref, row);
  }

  renew(): Promise<void> {
    const { _id: id, keepAlive } = this.row;
    return renewPointInTime(this.#context.database, id, Math.max(keepAlive, this.#ref.keepAlive ?? 0));
  }

  /** The catalog as it was, without the indexes that cannot be read as they were. A terms lookup may name any. */
  async catalog(snapshot: Snapshot): Promise<Catalog> {
    const cache = this.#context.catalog;
    const current = await cache.current();
    const kept = new Set(current.contents.indexes.map(({ id }) => id));
    if (!this.row.indexes.every((id) => kept.has(id)))
      throw gone('An index of the point in time has been deleted or replaced.', 'Open a new one.');
    const past = await cache.earlier(snapshot, this.row.catalogVersion);
    const unread = past.contents.indexes.filter(
      ({ id, followed }) => !kept.has(id) || followed?.isCopied === false,
    );
    return unread.length === 0 ? past : past.withoutIndexes(unread);
  }

  resolve(catalog: Catalog, names: readonly string[], options: ResolveOptions): Reached[] {
    const { read } = this.#context.access;
    const own = new Set(this.row.indexes);
    if (this.#ref.isWhole) {
      if (!this.row.names.every((name) => reaches(catalog, name, read))) {
        throw new KalendsError(
          'FORBIDDEN',
          'The API key may not read all the indexes of the point in time.',
          {
            hint: 'Open one with this key.',
          },
        );
      }
      // An alias may stand for an index that was taken out with "-".
      return resolveIndexes(catalog, this.row.names, read).filter(({ index }) => own.has(index.id));
    }
    const reached = resolveIndexes(catalog, names, read, options);
    const stray = reached.find(({ index }) => !own.has(index.id))?.index.name;
    if (stray === undefined) return reached;
    throw new KalendsError('INVALID_ARGUMENT', `The point in time was not opened on index "${stray}".`, {
      index: stray,
      hint: 'Search the names that it was opened on, or open another.',
    });
  }
}

/** In the past, a rebuild never ends, so waiting for it is no use. */
export const openedDuring = (rebuild: KalendsError): KalendsError =>
  new KalendsError('INVALID_QUERY', `The point in time was opened during a rebuild. ${rebuild.message}`, {
    ...rebuild.details,
    hint: 'Open a new one when the rebuild has ended.',
  });
