import { randomInt } from 'node:crypto';
import { ReadControl } from '../../store/read-control.ts';
import type { SearchLabel } from '../../store/search-layout.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { readWithCatalog } from '../catalog/version-check.ts';
import type { Uses } from '../engine.ts';
import { type FreshOption, FreshRead } from '../fresh/fresh-read.ts';
import { awaitingRebuilds } from '../segments/readers.ts';
import type { LoggedSearch } from './slow-queries.ts';

const ID_PREFIX = 'search:';
const MAX_LABEL_LENGTH = 256;

export const isSearchId = (id: string): boolean => id.startsWith(ID_PREFIX);

export type SearchInfo = SearchLabel;

/** What a search works with. */
export type SearchContext = Uses<
  | 'access'
  | 'admission'
  | 'trace'
  | 'log'
  | 'database'
  | 'catalog'
  | 'segments'
  | 'maintenance'
  | 'freshness'
  | 'searches'
  | 'longSearches'
  | 'slowQueries'
  | 'limits'
>;

export interface ControlOptions extends FreshOption {
  /** In milliseconds. By default the server-wide setting applies, and `Infinity` lifts that. */
  readonly timeout?: number;
  /** Cancels the search, as when its client has gone. */
  readonly signal?: AbortSignal;
}

/** A search from its start until it is finished. In between it can be listed, cancelled and timed out. */
export class RunningSearch {
  readonly control: ReadControl;
  readonly freshRead: FreshRead;
  readonly #context: SearchContext;
  readonly #options: ControlOptions;

  constructor(context: SearchContext, names: readonly string[], options: ControlOptions) {
    const index = names.join(',').slice(0, MAX_LABEL_LENGTH).toWellFormed();
    // It has the `node:number` shape that Elasticsearch's clients expect of a task's id.
    const id = `${ID_PREFIX}${randomInt(2 ** 47)}`;
    this.control = new ReadControl({ id, index, startedAt: Date.now(), owner: context.access.owner });
    this.freshRead = new FreshRead(context, options.fresh, this.control);
    this.#context = context;
    this.#options = options;
    this.control.limitTo(options.timeout);
    if (options.signal?.aborted) this.control.cancel();
    options.signal?.addEventListener('abort', this.control.cancel);
    context.searches.set(id, this.control);
    context.longSearches.watch();
  }

  /** Applies the default timeout, which is known only once the catalog has been read. */
  applyDefaults({ settings }: Catalog): void {
    this.control.limitTo(this.#options.timeout ?? settings.defaultSearchTimeout);
  }

  finish(logged: LoggedSearch = {}): void {
    this.#context.slowQueries.consider(this.#context, this.control.label, logged);
    this.#context.searches.delete(this.control.label.id);
    this.#options.signal?.removeEventListener('abort', this.control.cancel);
    this.control.release();
  }
}

/**
 * Runs a long read that is not a search, such as a scroll's page, so that it too can be listed, cancelled and
 * timed out.
 */
export async function readAsSearch<Result>(
  context: SearchContext,
  names: readonly string[],
  options: ControlOptions,
  read: (catalog: Catalog, snapshot: Snapshot, running: RunningSearch) => Promise<Result>,
): Promise<Result> {
  const running = new RunningSearch(context, names, options);
  const limited = (catalog: Catalog, snapshot: Snapshot): Promise<Result> => {
    running.applyDefaults(catalog);
    return read(catalog, snapshot, running);
  };
  try {
    return await awaitingRebuilds(context, () => readWithCatalog(context, limited, running.control));
  } finally {
    running.finish();
  }
}

/** The caller's searches on this server, and those that have run for a second on another, oldest first. */
export async function listSearches(context: Uses<'access' | 'longSearches'>): Promise<SearchInfo[]> {
  return (await context.longSearches.list())
    .filter(({ owner }) => context.access.maySee(owner))
    .sort((left, right) => left.startedAt - right.startedAt);
}

/** Stops a search of any server, whose caller gets CANCELLED. Undefined when no such search is running. */
export async function cancelSearch(
  context: Uses<'access' | 'searches' | 'longSearches'>,
  id: string,
): Promise<SearchInfo | undefined> {
  const own = context.searches.get(id);
  const search = own?.label ?? (await context.longSearches.findElsewhere(id));
  if (!search || !context.access.maySee(search.owner)) return undefined;
  if (own) own.cancel();
  else await context.longSearches.cancelElsewhere(id);
  return search;
}
