import { mayScoreByClock } from '../../query/clauses.ts';
import { countIn } from '../../search/count.ts';
import type { Matches } from '../../search/index-reader.ts';
import { SnapshotLost } from '../../store/failures.ts';
import type { CountSource } from '../../store/rows.ts';
import { addToGroups } from '../../store/search-stats.ts';
import { retryingLostSnapshots, Snapshot } from '../../store/snapshot.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { resolveIndexes, type ResolveOptions } from '../catalog/resolve.ts';
import { CatalogVersionCheck } from '../catalog/version-check.ts';
import type { FreshRead } from '../fresh/fresh-read.ts';
import { openedDuring, Past, type PointInTimeRef } from '../points-in-time/past.ts';
import { awaitingRebuilds, isBeingRebuilt } from '../segments/readers.ts';
import { type Relaxed, resolveDroppingWords } from './dropped-words.ts';
import { resolveRankedTargets } from './rankings.ts';
import { type ControlOptions, RunningSearch, type SearchContext } from './running.ts';
import type { LoggedSearch } from './slow-queries.ts';
import { checkedGroups } from './stats-groups.ts';
import { type Selection, type Target, withPostFilter } from './target.ts';

// A `Search` opens a snapshot, and resolves its query into a `Target` for each index (target.ts, with lookups.ts).
// The other files ask things of those targets, through the search/ folder: a page of hits (page.ts, hits.ts), their
// highlights, an explanation, or a scroll (scroll.ts). running.ts and long-searches.ts let a search be listed,
// cancelled and timed out, and slow-queries.ts and stats-groups.ts record it.

export interface SearchRequest extends Selection, ControlOptions, Omit<ResolveOptions, 'withoutAliases'> {
  /** Names, aliases and wildcards. */
  readonly index: readonly string[];
  /** The stats groups that count this search. */
  readonly stats?: readonly string[];
  /** Has a search box drop no word, for a query that is also meant for documents yet to come. */
  readonly keepsWords?: boolean;
  /** Sees the indexes as they were when this was opened. */
  readonly pointInTime?: PointInTimeRef;
}

/** One attempt at a search. A lost snapshot starts another. */
interface Attempt {
  readonly snapshot: Snapshot;
  readonly resolved: Promise<Resolved>;
}

interface Resolved extends Relaxed {
  readonly versionCheck: CatalogVersionCheck;
}

type Work<Result> = (targets: readonly Target[]) => Promise<Result>;

/**
 * The matches of a query, of which a caller may ask a page, a count and aggregations. Only what is asked
 * is computed, and all of it from one snapshot, so the answers agree. It must be closed.
 */
export class Search {
  /** For the slow-query log. A page and aggregations add their parts. */
  readonly logged: LoggedSearch;
  /** Set if it searches a point in time. */
  readonly past: Past | undefined;
  readonly #context: SearchContext;
  readonly #request: SearchRequest;
  readonly #groups: readonly string[];
  readonly #running: RunningSearch;
  readonly #now = Date.now();
  /** The ids of the indexes in which the stats groups have counted it. */
  #countedIn: readonly string[] = [];
  #selection: Selection;
  #attempt: Attempt | undefined;
  #isRetry = false;
  #isClosed = false;

  private constructor(context: SearchContext, request: SearchRequest, past: Past | undefined) {
    this.past = past;
    this.#context = context;
    this.#request = request;
    this.#selection = request;
    this.logged = { query: request.query, postFilter: request.postFilter };
    this.#groups = checkedGroups(request.stats);
    if (this.#groups.length > 0) context.access.requireNoFilter('count its searches in stats groups');
    this.#running = new RunningSearch(
      context,
      past && request.pointInTime?.isWhole ? past.row.names : request.index,
      request,
    );
    if (past) this.freshRead.staleMillis = past.row.staleMillis;
  }

  /** Throws here if an index is missing or the query is wrong, whatever is asked later. */
  static async open(context: SearchContext, request: SearchRequest): Promise<Search> {
    const past = request.pointInTime && (await Past.enter(context, request.pointInTime, request.fresh));
    const search = new Search(context, request, past);
    try {
      if (search.#groups.length > 0) await search.confirmCatalog();
      search.#countedIn = await search.#inAttempt(({ targets }) =>
        Promise.resolve(targets.map(({ index }) => index.id)),
      );
      if (past) await past.renew();
      await addToGroups(context.database, search.#countedIn, search.#groups, { searches: 1 });
      return search;
    } catch (error) {
      await search.close();
      throw error;
    }
  }

  /** Without the words that a search box has dropped. */
  get selection(): Selection {
    return this.#selection;
  }

  /** How it waits for followed indexes, and how stale they were. */
  get freshRead(): FreshRead {
    return this.#running.freshRead;
  }

  /** The words of its search box that were not searched for. */
  droppedWords(): Promise<readonly string[]> {
    return this.#inAttempt(({ droppedWords, versionCheck }) =>
      versionCheck.confirm().then(() => droppedWords),
    );
  }

  /** The `now` of its scores, if they may depend on one. */
  get scoredAt(): number | undefined {
    const { query, scoredAt } = this.#request;
    return query && mayScoreByClock(query)
      ? (scoredAt ?? this.past?.row.openedAt.getTime() ?? this.#now)
      : undefined;
  }

  /** Counts the sources that a read puts into the reply against the request's memory. */
  counterFor(read: object): CountSource {
    return this.#context.admission.counterFor(read);
  }

  /** The same for the numbers that aggregations compute. */
  numberCounterFor(read: object): (numbers: number) => void {
    return this.#context.admission.numberCounterFor(read);
  }

  /** Aborts when the search is cancelled, or its time is up. */
  get signal(): AbortSignal {
    return this.#running.control.signal;
  }

  /** Runs `work` on the search's indexes. If the snapshot or its catalog is lost, it runs again on a new one. */
  run<Result>(work: Work<Result>): Promise<Result> {
    return this.#inAttempt(({ versionCheck, targets }) =>
      versionCheck.confirmingAfter(
        () => work(targets),
        targets.map(({ index }) => index),
      ),
    );
  }

  /** The same with the post filter applied, as it is to the hits and their count, but not to aggregations. */
  runOnHits<Result>(work: Work<Result>): Promise<Result> {
    return this.run((targets) => work(targets.map(withPostFilter)));
  }

  /**
   * Confirms that the catalog is current, so that `run` will not repeat work that has succeeded. Call it
   * before side effects.
   */
  confirmCatalog(): Promise<void> {
    return this.#inAttempt(({ versionCheck }) => versionCheck.confirm());
  }

  /** Its catalog, once that is known to be current. */
  catalog(): Promise<Catalog> {
    return this.#inAttempt(async ({ versionCheck }) => {
      await versionCheck.confirm();
      return versionCheck.catalog;
    });
  }

  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    try {
      await this.#attempt?.snapshot.close();
    } finally {
      this.#running.finish(this.logged);
    }
    await addToGroups(this.#context.database, this.#countedIn, this.#groups, {
      millis: Date.now() - this.#now,
    });
  }

  #inAttempt<Result>(work: (resolved: Resolved) => Promise<Result>): Promise<Result> {
    const tryOnce = async (): Promise<Result> => {
      if (this.#isClosed) throw new Error('The search is closed.');
      const attempt = (this.#attempt ??= this.#startAttempt());
      try {
        return await work(await attempt.resolved);
      } catch (error) {
        if (this.past && isBeingRebuilt(error)) throw openedDuring(error);
        if ((error instanceof SnapshotLost || isBeingRebuilt(error)) && this.#attempt === attempt) {
          this.#attempt = undefined;
          this.#isRetry = true;
          await attempt.snapshot.close();
        }
        throw error;
      }
    };
    return awaitingRebuilds(this.#context, () => retryingLostSnapshots(tryOnce));
  }

  #startAttempt(): Attempt {
    const snapshot = new Snapshot(this.#context.database, this.#running.control, {
      mayAssume: !this.#isRetry && !this.past,
      moment: this.past && BigInt(this.past.row.moment),
    });
    return { snapshot, resolved: this.#resolve(snapshot) };
  }

  async #resolve(snapshot: Snapshot): Promise<Resolved> {
    const request = this.#request;
    const { past } = this;
    const { access, limits, segments, catalog: cache } = this.#context;
    const versionCheck = past
      ? CatalogVersionCheck.settled(snapshot, cache, await past.catalog(snapshot))
      : await CatalogVersionCheck.about(snapshot, cache, this.#isRetry);
    const { catalog } = versionCheck;
    this.#running.applyDefaults(past ? cache.cached : catalog);
    // A point in time waited for its followed indexes when it was opened.
    const freshRead = past ? undefined : this.#running.freshRead;
    const now = past?.row.openedAt.getTime() ?? this.#now;
    const moment = { segments, snapshot, catalog, access, limits, freshRead, now, keyNow: this.#now };
    const resolve = (selection: Selection): Promise<Target[]> => {
      const reached =
        past?.resolve(catalog, request.index, request) ??
        resolveIndexes(catalog, request.index, access.read, request);
      return resolveRankedTargets(moment, reached, selection);
    };
    const relaxed = await versionCheck.confirmingRefusal(async () =>
      request.keepsWords
        ? { selection: request, targets: await resolve(request), droppedWords: [] }
        : resolveDroppingWords(request, resolve),
    );
    this.#selection = relaxed.selection;
    return { versionCheck, ...relaxed };
  }
}

export async function withSearch<Result>(
  context: SearchContext,
  request: SearchRequest,
  work: (search: Search) => Promise<Result>,
): Promise<Result> {
  const search = await Search.open(context, request);
  try {
    return await work(search);
  } finally {
    await search.close();
  }
}

/** The exact number of hits, on all pages. */
export const countMatches = (search: Search): Promise<number> => search.runOnHits(countAll);

/** Counts one index at a time, so that only one's segment parts have to be in memory. */
export async function countAll(sources: readonly Matches[]): Promise<number> {
  let count = 0;
  for (const matches of sources) count += await countIn(matches);
  return count;
}
