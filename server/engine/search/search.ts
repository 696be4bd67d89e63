import { MATCH_ALL, type Query } from '../../query/query.ts';
import { SnapshotLost } from '../../store/failures.ts';
import { retryingLostSnapshots, Snapshot } from '../../store/snapshot.ts';
import { resolveIndexes, type ResolveOptions } from '../catalog/resolve.ts';
import type { Engine } from '../engine.ts';
import { resolveTarget, type Target } from './target.ts';

export interface SearchRequest extends Omit<ResolveOptions, 'withoutAliases'> {
  /** Names, aliases and wildcards. */
  readonly index: readonly string[];
  readonly query?: Query;
}

interface View {
  readonly snapshot: Snapshot;
  readonly targets: Promise<readonly Target[]>;
}

/**
 * The matches of a query, of which a caller may ask a page, a count and aggregations. Only what is asked
 * is computed, and all of it from one snapshot, so the answers agree. It must be closed.
 */
export class Search {
  readonly #engine: Engine;
  readonly #request: SearchRequest;
  readonly #now = Date.now();
  #view: View | undefined;
  #isClosed = false;

  private constructor(engine: Engine, request: SearchRequest) {
    this.#engine = engine;
    this.#request = request;
  }

  /** Throws here if an index is missing or the query is wrong, whatever is asked later. */
  static async open(engine: Engine, request: SearchRequest): Promise<Search> {
    const search = new Search(engine, request);
    try {
      await search.run(() => Promise.resolve());
      return search;
    } catch (error) {
      await search.close();
      throw error;
    }
  }

  /** Runs `work` on the search's indexes. If the snapshot is lost, it runs again on a new one. */
  run<Result>(work: (targets: readonly Target[]) => Promise<Result>): Promise<Result> {
    return retryingLostSnapshots(async () => {
      if (this.#isClosed) throw new Error('The search is closed.');
      const view = (this.#view ??= this.#openView());
      try {
        return await work(await view.targets);
      } catch (error) {
        if (error instanceof SnapshotLost && this.#view === view) {
          this.#view = undefined;
          await view.snapshot.close();
        }
        throw error;
      }
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#view?.snapshot.close();
  }

  #openView(): View {
    const { index, query = MATCH_ALL, ...options } = this.#request;
    const snapshot = new Snapshot(this.#engine.database);
    const targets = this.#engine.catalog
      .at(snapshot)
      .then((catalog) =>
        Promise.all(
          resolveIndexes(catalog, index, options).map((reached) =>
            resolveTarget(snapshot, catalog, reached, query, this.#now),
          ),
        ),
      );
    return { snapshot, targets };
  }
}

export async function withSearch<Result>(
  engine: Engine,
  request: SearchRequest,
  work: (search: Search) => Promise<Result>,
): Promise<Result> {
  const search = await Search.open(engine, request);
  try {
    return await work(search);
  } finally {
    await search.close();
  }
}
