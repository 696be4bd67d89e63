import { isFailure } from '../../common/errors.ts';
import { SnapshotLost } from '../../store/failures.ts';
import type { ReadControl } from '../../store/read-control.ts';
import { type Snapshot, withSnapshot } from '../../store/snapshot.ts';
import type { CatalogCache, CatalogServices } from './cache.ts';
import type { Catalog, IndexDefinition } from './catalog.ts';

/**
 * Lets a read start with the cached catalog, and check afterwards that its snapshot has the same version. The check
 * needs no command if nothing has been written since the last one.
 */
export class CatalogVersionCheck {
  readonly catalog: Catalog;
  readonly #cache: CatalogCache;
  readonly #snapshot: Snapshot;
  #actual: Promise<Catalog> | undefined;

  private constructor(cache: CatalogCache, snapshot: Snapshot, actual: Catalog | undefined) {
    this.catalog = actual ?? cache.cached;
    this.#cache = cache;
    this.#snapshot = snapshot;
    this.#actual = actual && Promise.resolve(actual);
  }

  /**
   * A first try uses the cached catalog. A retry reads the snapshot's own, or a catalog that keeps changing could fail
   * every try.
   */
  static async about(
    snapshot: Snapshot,
    cache: CatalogCache,
    isRetry: boolean,
  ): Promise<CatalogVersionCheck> {
    return new CatalogVersionCheck(cache, snapshot, isRetry ? await cache.at(snapshot) : undefined);
  }

  /** For a snapshot whose catalog is known. */
  static settled(snapshot: Snapshot, cache: CatalogCache, catalog: Catalog): CatalogVersionCheck {
    return new CatalogVersionCheck(cache, snapshot, catalog);
  }

  /** Throws `SnapshotLost` if the snapshot holds another catalog, or other lane positions than were assumed. */
  async confirm(): Promise<void> {
    await this.#snapshot.confirmAssumption();
    const actual = await (this.#actual ??= this.#cache.at(this.#snapshot));
    if (actual.version !== this.catalog.version) throw new SnapshotLost();
  }

  /**
   * Runs `work`, and checks the version before passing on a client error. A stale catalog may lack an index that
   * another server has just created.
   */
  async confirmingRefusal<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      if (isFailure(error) && error.status < 500) await this.confirm();
      throw error;
    }
  }

  /**
   * Runs `work`, and then checks the version. The work must only read, because it may turn out to have used a stale
   * catalog.
   */
  async confirmingAfter<Result>(
    work: () => Promise<Result>,
    indexes?: readonly IndexDefinition[],
  ): Promise<Result> {
    const result = await this.confirmingRefusal(work);
    await this.confirm();
    await this.#cache.confirmKept(this.catalog, indexes);
    return result;
  }
}

/** Runs `read` on a snapshot and its catalog, and again if either was lost. */
export function readWithCatalog<Result>(
  { database, catalog }: CatalogServices,
  read: (catalog: Catalog, snapshot: Snapshot) => Promise<Result>,
  control?: ReadControl,
): Promise<Result> {
  let tries = 0;
  return withSnapshot(
    database,
    async (snapshot) => {
      const versionCheck = await CatalogVersionCheck.about(snapshot, catalog, tries++ > 0);
      return versionCheck.confirmingAfter(() => read(versionCheck.catalog, snapshot));
    },
    control,
  );
}
