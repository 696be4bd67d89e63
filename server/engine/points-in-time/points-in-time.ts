import { randomBytes } from 'node:crypto';
import { KalendsError } from '../../common/errors.ts';
import { pastLimit } from '../../common/limits.ts';
import { DAY } from '../../dates/calendar.ts';
import { readCatalogVersionAt } from '../../store/catalog.ts';
import {
  countPointsInTime,
  deletePointsInTime,
  insertPointInTime,
  readHistoryWindow,
  readPointsInTime,
} from '../../store/points-in-time.ts';
import type { PointInTimeRow } from '../../store/search-layout.ts';
import { keyLimit } from '../access/key-limits.ts';
import { resolveIndexes, type ResolveOptions } from '../catalog/resolve.ts';
import type { Uses } from '../engine.ts';
import { type ControlOptions, readAsSearch, type SearchContext } from '../search/running.ts';

// A point in time is a row that names one of MongoDB's cluster times. It holds no cursor and no lock, and copies
// nothing: a search at it (past.ts) reads a snapshot at that time. So writes and merges know nothing of it, and it
// lasts only as long as MongoDB keeps history.

/** Where MongoDB does not tell how much history it keeps, it is left to refuse a snapshot that is too old. */
const LONGEST_LIFE = DAY;
const CLOSE_HINT = 'Close each when you are done with it, or give it a shorter keep-alive.';

export const LONGER_LIFE_HINT =
  "For longer, use a scroll, or raise MongoDB's minSnapshotHistoryWindowInSeconds.";

export interface OpenRequest extends ControlOptions, Omit<ResolveOptions, 'withoutAliases'> {
  readonly index: readonly string[];
  /** How long it waits for its next search, in milliseconds. */
  readonly keepAlive: number;
  /** Kept for the adapter, which then ends each sort with `_shard_doc`. */
  readonly addsTiebreaker?: boolean;
}

export interface PointInTime {
  readonly id: string;
  readonly openedAt: number;
  /** When MongoDB's history of it ends, however often it is renewed. Undefined if MongoDB does not tell. */
  readonly endsAt: number | undefined;
  readonly keepAlive: number;
}

function describe(row: PointInTimeRow): PointInTime {
  const [openedAt, endsAt] = [row.openedAt.getTime(), row.ends.getTime()];
  return { id: row._id, openedAt, endsAt: row.isEndKnown ? endsAt : undefined, keepAlive: row.keepAlive };
}

/** Notes the present moment, which has every acknowledged write. */
export async function openPointInTime(context: SearchContext, request: OpenRequest): Promise<PointInTime> {
  const { database, access } = context;
  const { keepAlive, addsTiebreaker } = request;
  const history = await readHistoryWindow(database);
  const life = Math.min(history ?? Infinity, LONGEST_LIFE);
  checkKeepAlive(keepAlive, life);
  const row = await readAsSearch(
    context,
    request.index,
    request,
    async (catalog, snapshot, { freshRead }) => {
      const reached = resolveIndexes(catalog, request.index, access.read, request);
      const indexes = reached.map(({ index }) => index);
      await freshRead.admit(indexes, snapshot);
      const catalogVersion = await readCatalogVersionAt(snapshot);
      if (snapshot.moment === undefined) throw new Error('The driver has not told the time of its snapshot.');
      const now = Date.now();
      return {
        _id: randomBytes(16).toString('hex'),
        owner: access.owner,
        moment: String(snapshot.moment),
        catalogVersion,
        names: [...new Set(reached.flatMap(({ index, ways }) => ways.map((alias) => (alias ?? index).name)))],
        indexes: indexes.map(({ id }) => id),
        staleMillis: freshRead.staleMillis,
        addsTiebreaker,
        openedAt: new Date(now),
        ends: new Date(now + life),
        isEndKnown: history !== undefined,
        keepAlive,
        expires: new Date(now + keepAlive),
      };
    },
  );
  // Counting after the insert is what stops those that are opened at once from all passing.
  await insertPointInTime(database, row);
  const refusal = await pastLimits(context);
  if (!refusal) return describe(row);
  await deletePointsInTime(database, [row._id]);
  throw refusal;
}

/** The limits on scrolls also apply to points in time, which are counted apart from them. */
async function pastLimits({
  database,
  access,
  limits,
}: Uses<'database' | 'access' | 'limits'>): Promise<KalendsError | undefined> {
  const own = keyLimit('openScrolls', access, limits);
  if (own < Infinity && (await countPointsInTime(database, access.owner)) > own) {
    const message = `The API key has too many open points in time: its limit openScrolls is ${own}.`;
    return new KalendsError('LIMIT_EXCEEDED', message, { hint: CLOSE_HINT });
  }
  if ((await countPointsInTime(database)) <= limits.maxOpenScrolls) return undefined;
  return pastLimit('maxOpenScrolls', limits.maxOpenScrolls, 'Too many points in time are open', {
    hint: CLOSE_HINT,
  });
}

export function checkKeepAlive(keepAlive: number, life: number): void {
  if (keepAlive > 0 && keepAlive <= life) return;
  const [asked, most] = [keepAlive / 1000, life / 1000];
  const cause = keepAlive > life && life < LONGEST_LIFE ? `, because MongoDB keeps ${most}s of history` : '';
  throw new KalendsError('INVALID_ARGUMENT', `A point in time cannot be kept alive for ${asked}s${cause}.`, {
    field: 'keepAlive',
    hint: `Ask for more than 0s, and at most ${most}s. ${LONGER_LIFE_HINT}`,
  });
}

/** The caller's own, oldest first. */
export async function listPointsInTime({
  database,
  access,
}: Uses<'database' | 'access'>): Promise<PointInTime[]> {
  return (await readPointsInTime(database, access.onlyOwner)).map(describe);
}

/** Returns the ids of those that were open. Those of other keys are passed over. */
export const closePointsInTime = (
  { database, access }: Uses<'database' | 'access'>,
  ids: readonly string[] | 'all',
): Promise<string[]> => deletePointsInTime(database, ids, access.onlyOwner);
