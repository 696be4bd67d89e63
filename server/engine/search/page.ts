import { KalendsError } from '../../errors.ts';
import { Cursors } from '../../query/cursor.ts';
import { BY_SCORE, type Position, type SortClause } from '../../query/sort.ts';
import { settingOf } from '../catalog/index-settings.ts';
import { type Hit, positionOrder, readHits } from './hits.ts';
import type { Search } from './search.ts';
import type { Target } from './target.ts';

const DEFAULT_PAGE_SIZE = 10;

/** Relay's arguments, and an offset that skips hits in the direction of travel. */
export interface PageRequest {
  /** By score when absent or empty. */
  readonly sort?: readonly SortClause[];
  readonly first?: number;
  readonly after?: string;
  readonly last?: number;
  readonly before?: string;
  readonly offset?: number;
}

/** One page of a search. Each part is read when it is first asked for. */
export class Page {
  readonly #search: Search;
  readonly #sort: readonly SortClause[];
  readonly #cursors: Cursors;
  readonly #backward: boolean;
  readonly #size: number;
  readonly #offset: number;
  /** The cursors behind and ahead, in the direction of travel. */
  readonly #start: Position | undefined;
  readonly #end: Position | undefined;
  #ahead: Promise<{ hits: Hit[]; hasMore: boolean }> | undefined;

  constructor(search: Search, request: PageRequest) {
    const { first, after, last, before, offset = 0 } = request;
    checkCounts({ first, last, offset });
    this.#search = search;
    this.#sort = request.sort?.length ? request.sort : BY_SCORE;
    this.#cursors = new Cursors(this.#sort);
    this.#backward =
      last !== undefined || (first === undefined && after === undefined && before !== undefined);
    this.#size = first ?? last ?? DEFAULT_PAGE_SIZE;
    this.#offset = offset;
    const [from, to] = [after, before].map((cursor) =>
      cursor === undefined ? undefined : this.#cursors.decode(cursor),
    );
    [this.#start, this.#end] = this.#backward ? [to, from] : [from, to];
  }

  /** In the order of the sort, whichever way the page was reached. */
  async hits(): Promise<readonly Hit[]> {
    const { hits } = await this.#readAhead();
    return this.#backward ? hits.toReversed() : hits;
  }

  cursorOf(hit: Hit): string {
    return this.#cursors.encode(hit.position);
  }

  hasNext(): Promise<boolean> {
    return this.#backward ? this.#hasBehind() : this.#hasAhead();
  }

  hasPrevious(): Promise<boolean> {
    return this.#backward ? this.#hasAhead() : this.#hasBehind();
  }

  async #hasAhead(): Promise<boolean> {
    return (await this.#readAhead()).hasMore;
  }

  #hasBehind(): Promise<boolean> {
    const [sort, start] = [this.#sort, this.#start];
    return this.#search.run(async (targets) => {
      if (
        this.#offset > 0 &&
        (await readHits(targets, { sort, backward: this.#backward, start, limit: 1 })).length > 0
      )
        return true;
      if (!start) return false;
      return (
        (await readHits(targets, { sort, backward: !this.#backward, start, includesStart: true, limit: 1 }))
          .length > 0
      );
    });
  }

  #readAhead(): Promise<{ hits: Hit[]; hasMore: boolean }> {
    const [sort, backward, end] = [this.#sort, this.#backward, this.#end];
    const window = this.#offset + this.#size;
    return (this.#ahead ??= this.#search.run(async (targets) => {
      checkWindow(targets, window);
      const read = await readHits(targets, { sort, backward, start: this.#start, limit: window + 1 });
      const compare = positionOrder(sort, backward);
      const beforeEnd = read.filter(({ position }) => !end || compare(position, end) < 0);
      return {
        hits: beforeEnd.slice(this.#offset, window),
        hasMore: read.length > Math.min(window, beforeEnd.length),
      };
    }));
  }
}

function checkCounts(counts: Pick<PageRequest, 'first' | 'last' | 'offset'>): void {
  if (counts.first !== undefined && counts.last !== undefined) {
    throw new KalendsError('INVALID_REQUEST', '"first" and "last" exclude each other.', {
      hint: 'Page forward with "first" and "after", or backward with "last" and "before".',
    });
  }
  for (const name of ['first', 'last', 'offset'] as const) {
    const value = counts[name] ?? 0;
    if (value < 0)
      throw new KalendsError('INVALID_ARGUMENT', `"${name}" cannot be ${value}.`, {
        field: name,
        value,
        hint: 'Use 0 or more.',
      });
  }
}

export function checkWindow(targets: readonly Target[], window: number): void {
  for (const { index } of targets) {
    const limit = settingOf(index.settings, 'max_result_window');
    if (window <= limit) continue;
    throw new KalendsError(
      'LIMIT_EXCEEDED',
      `The offset and the page size add up to ${window}, and index "${index.name}" allows ${limit}.`,
      {
        index: index.name,
        value: window,
        hint: 'Page with a cursor ("after"), which reaches any depth, or raise the setting "max_result_window".',
      },
    );
  }
}
