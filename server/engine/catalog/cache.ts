import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { readCatalogAt, readCatalogVersion, readCatalogVersionAt } from '../../store/catalog.ts';
import type { Database } from '../../store/database.ts';
import { SnapshotLost } from '../../store/failures.ts';
import { type Snapshot, withSnapshot } from '../../store/snapshot.ts';
import { Catalog, type IndexDefinition } from './catalog.ts';
import { contentsOf, decodeEntry, entriesOf } from './entries.ts';

/** How long a check of the version stays recent. All servers of a database rely on this figure, so no release may change it. */
const RECENT_MILLIS = 200;
const MAX_EARLIER_CATALOGS = 8;

/** What it takes to read or change the catalog. */
export interface CatalogServices {
  readonly database: Database;
  readonly catalog: CatalogCache;
}

/** This server's copy of the catalog. A request checks its version, so it sees every other server's changes. */
export class CatalogCache {
  /** `rebuildDue` is emitted when this server has changed a mapping so that stored documents must be indexed again. */
  readonly events = new EventEmitter<{ rebuildDue: [IndexDefinition] }>();
  readonly #database: Database;
  readonly #earlier = new LRUCache<number, Catalog>({ max: MAX_EARLIER_CATALOGS });
  #cached = new Catalog(0, contentsOf([]));
  #running: Promise<unknown> = Promise.resolve();
  #next: Promise<Catalog> | undefined;
  #checkedAt = -Infinity;
  #lastSeen: { readonly moment: bigint | undefined; readonly catalog: Catalog } | undefined;

  constructor(database: Database) {
    this.#database = database;
  }

  /** The catalog as of the last check. It costs no command, and may be stale. */
  get cached(): Catalog {
    return this.#cached;
  }

  /** The catalog with every change that was acknowledged before this call. Concurrent callers share one check. */
  current(): Promise<Catalog> {
    if (!this.#next) {
      this.#next = this.#running.then(() => {
        this.#next = undefined;
        return this.#check();
      });
      this.#running = this.#next.catch(() => undefined);
    }
    return this.#next;
  }

  /**
   * The catalog as of 200 ms ago or later, which a busy server mostly has cached. A change that these callers must see
   * waits with `outlastRecent` before it returns.
   */
  recent(): Promise<Catalog> {
    return performance.now() - this.#checkedAt < RECENT_MILLIS
      ? Promise.resolve(this.#cached)
      : this.current();
  }

  /**
   * Throws `SnapshotLost` if one of the indexes has been deleted. Call it after a read: before 7.0, MongoDB shows a
   * dropped collection as empty even to an older snapshot. A drop waits with `outlastRecent`.
   */
  async confirmKept(
    read: Catalog,
    indexes: Iterable<IndexDefinition> = read.indexes.values(),
  ): Promise<void> {
    const latest = await this.recent();
    if (latest.version === read.version) return;
    for (const { name, id } of indexes) if (latest.indexes.get(name)?.id !== id) throw new SnapshotLost();
  }

  /** The catalog exactly as a snapshot sees it, so that a search's plan fits the rows that it reads. */
  async at(snapshot: Snapshot): Promise<Catalog> {
    const { moment } = snapshot;
    if (moment !== undefined && moment === this.#lastSeen?.moment) return this.#lastSeen.catalog;
    const catalog = await this.#readAt(snapshot);
    this.#lastSeen = { moment: snapshot.moment, catalog };
    return catalog;
  }

  /** The catalog of a point in time, whose version is known. It leaves the current one alone. */
  async earlier(snapshot: Snapshot, version: number): Promise<Catalog> {
    const known = version === this.#cached.version ? this.#cached : this.#earlier.get(version);
    if (known) return known;
    const rows = await readCatalogAt(snapshot, -1);
    const entries = rows.flatMap(({ _id, revision, json }) =>
      json === undefined ? [] : decodeEntry(_id, revision, json),
    );
    const loaded = new Catalog(version, contentsOf(entries));
    this.#earlier.set(version, loaded);
    return loaded;
  }

  async #readAt(snapshot: Snapshot): Promise<Catalog> {
    const known = this.#cached;
    const version = await readCatalogVersionAt(snapshot);
    if (version === known.version) return known;
    if (version < known.version) throw new SnapshotLost();

    const kept = entriesOf(known.contents);
    const rows = await readCatalogAt(snapshot, known.version);
    const entries = rows.flatMap(({ _id, revision, json }) =>
      json === undefined ? (kept.get(_id) ?? []) : decodeEntry(_id, revision, json),
    );
    const loaded = new Catalog(version, contentsOf(entries));
    if (version > this.#cached.version) this.#cached = loaded;
    return loaded;
  }

  async #check(): Promise<Catalog> {
    const askedAt = performance.now();
    const version = await readCatalogVersion(this.#database);
    if (version > this.#cached.version) await withSnapshot(this.#database, (snapshot) => this.at(snapshot));
    this.#checkedAt = askedAt;
    return this.#cached;
  }
}

/** Waits until `recent` on every server includes the changes made so far. The margin allows for timers and clocks. */
export const outlastRecent = (): Promise<void> => sleep(RECENT_MILLIS * 1.1);
