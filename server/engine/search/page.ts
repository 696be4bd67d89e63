import { KalendsError } from '../../common/errors.ts';
import type { JsonValue } from '../../json/value.ts';
import type { FieldType } from '../../mapping/field-types.ts';
import { Cursors } from '../../query/cursor.ts';
import { BY_SCORE, orderOf, type Position, type SortClause } from '../../query/sort.ts';
import type { Start } from '../../search/top-docs.ts';
import { settingOf } from '../catalog/index-settings.ts';
import { type DocValueField, resolveDocValues } from '../documents/doc-values.ts';
import { resolveSourceFields, type SourceField } from '../documents/source-fields.ts';
import { Collapse, type CollapseRequest } from './collapse.ts';
import {
  fetchHits,
  type Hit,
  type HitQuery,
  positionOrder,
  type RankedDocument,
  rankHits,
  resolveSort,
  sortOrDefault,
} from './hits.ts';
import { countAll, countMatches, type Search } from './search.ts';
import type { Target } from './target.ts';

export const DEFAULT_PAGE_SIZE = 10;

/** Relay's arguments, and an offset that skips hits in the direction of travel. */
export interface PageRequest {
  /** By score when absent or empty. */
  readonly sort?: readonly SortClause[];
  readonly first?: number;
  readonly after?: string;
  /** In the place of `after`: the sort values of a hit. Every hit that has those is passed over. */
  readonly afterValues?: readonly JsonValue[];
  readonly last?: number;
  readonly before?: string;
  readonly offset?: number;
  /** Scores the hits even if the sort does not use the score. */
  readonly trackScores?: boolean;
  readonly collapse?: CollapseRequest;
}

export interface PageHit extends Hit, RankedDocument {}

interface PageRead {
  readonly hits: readonly PageHit[];
  readonly hasMore: boolean;
}

/** One page of a search. Each part is read when it is first asked for. */
export class Page {
  /** Set if each hit stands for a group of matches. */
  readonly collapse: Collapse | undefined;
  readonly #search: Search;
  readonly #sort: readonly SortClause[];
  readonly #cursors: Cursors;
  readonly #backward: boolean;
  readonly #size: number;
  readonly #offset: number;
  readonly #trackScores: boolean;
  readonly #afterValues: readonly JsonValue[] | undefined;
  /** The cursors behind and ahead, in the direction of travel. */
  readonly #start: Position | undefined;
  readonly #end: Position | undefined;
  #read: Promise<PageRead> | undefined;
  /** The number of hits, once reading the page has shown it. */
  #total: number | undefined;

  constructor(search: Search, request: PageRequest) {
    const { first, after, last, before, offset = 0 } = request;
    checkCounts({ first, last, offset });
    checkAfterValues(request);
    this.#search = search;
    search.logged.sort = request.sort;
    this.#sort = sortOrDefault(request.sort);
    this.collapse = request.collapse && new Collapse(request.collapse, this.#sort);
    this.#trackScores = request.trackScores === true;
    this.#afterValues = request.afterValues;
    this.#cursors = new Cursors(this.#sort, search.scoredAt);
    this.#backward =
      last !== undefined ||
      (first === undefined && (after ?? request.afterValues) === undefined && before !== undefined);
    this.#size = first ?? last ?? DEFAULT_PAGE_SIZE;
    this.#offset = offset;
    const [from, to] = [after, before].map((cursor) =>
      cursor === undefined ? undefined : this.#cursors.decode(cursor),
    );
    [this.#start, this.#end] = this.#backward ? [to, from] : [from, to];
  }

  /** In the order of the sort, whichever way the page was reached. */
  async hits(): Promise<readonly PageHit[]> {
    if (this.#size === 0) {
      await this.check();
      return [];
    }
    const { hits } = await this.#readPage();
    return this.#backward ? hits.toReversed() : hits;
  }

  /** Throws if the indexes cannot give this page. It reads no hit. */
  async check(): Promise<void> {
    await this.#search.runOnHits((targets) => Promise.resolve(this.#prepare(targets)));
  }

  /** The exact number of hits on all pages. It costs nothing once a page has been read that reached them all. */
  async totalCount(): Promise<number> {
    return this.#total ?? this.#runOnHits(countAll);
  }

  /** The same before any collapsing. */
  matchCount(): Promise<number> {
    return this.collapse ? countMatches(this.#search) : this.totalCount();
  }

  /** The best score on any page. Undefined when nothing matches. */
  async maxScore(): Promise<number | undefined> {
    const [first] = this.#sort;
    const isAtTop =
      this.#size > 0 &&
      this.#offset === 0 &&
      !this.#backward &&
      !this.#start &&
      !this.#end &&
      !this.#afterValues;
    const [best] =
      isAtTop && first?.field === '_score' && orderOf(first).descending
        ? await this.hits()
        : await this.#runOnHits((targets) => rankHits(targets, { sort: BY_SCORE, limit: 1 }));
    return best?.score;
  }

  /** What to rank for the page: one hit more than it holds, which shows whether another page follows. */
  hitQuery(targets: readonly Target[]): HitQuery {
    const { start } = this.#prepare(targets);
    return { sort: this.#sort, backward: this.#backward, start, limit: this.#offset + this.#size + 1 };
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

  /** Runs `work` on what the pages are made of: all the matches, or the first of each group. */
  #runOnHits<Result>(work: (targets: readonly Target[]) => Promise<Result>): Promise<Result> {
    const { collapse } = this;
    if (!collapse) return this.#search.runOnHits(work);
    return this.#search.runOnHits(async (targets) => {
      this.#prepare(targets);
      return work(await collapse.heads(targets));
    });
  }

  async #hasAhead(): Promise<boolean> {
    return (await this.#readPage()).hasMore;
  }

  #hasBehind(): Promise<boolean> {
    const sort = this.#sort;
    return this.#runOnHits(async (targets) => {
      const { start } = this.#prepare(targets);
      if (
        this.#offset > 0 &&
        (await rankHits(targets, { sort, backward: this.#backward, start, limit: 1 })).length > 0
      )
        return true;
      if (!start) return false;
      if (!('id' in start)) {
        const [[top], [next]] = await Promise.all([
          rankHits(targets, { sort, limit: 1 }),
          rankHits(targets, { sort, start, limit: 1 }),
        ]);
        return !!top && (!next || positionOrder(sort, false)(top, next) < 0);
      }
      return (
        (await rankHits(targets, { sort, backward: !this.#backward, start, includesStart: true, limit: 1 }))
          .length > 0
      );
    });
  }

  #readPage(): Promise<PageRead> {
    const [sort, backward, end] = [this.#sort, this.#backward, this.#end];
    const window = this.#offset + this.#size;
    return (this.#read ??= this.#runOnHits(async (targets) => {
      const query = this.hitQuery(targets);
      const read = await rankHits(targets, { trackScores: this.#trackScores, ...query });
      const { sortValues } = resolveSort(targets, sort);
      const compare = positionOrder(sort, backward);
      const beforeEnd = read.filter((position) => !end || compare(position, end) < 0);
      const found = beforeEnd.slice(this.#offset, window);
      const hits = await fetchHits(targets, found, {
        withSource: true,
        countSource: this.#search.counterFor(this),
      });
      if (!query.start && read.length < query.limit) this.#total = read.length;
      return {
        hits: hits.map((hit) => ({ sortValues: sortValues.print(hit.position.values), ...hit })),
        hasMore: read.length > Math.min(window, beforeEnd.length),
      };
    }));
  }

  /** Throws if the indexes cannot give such a page. */
  #prepare(targets: readonly Target[]): { start: Start | undefined } {
    checkWindow(targets, this.#offset + this.#size);
    this.collapse?.fieldsIn(targets);
    const { sortValues } = resolveSort(targets, this.#sort);
    return { start: this.#afterValues ? { values: sortValues.read(this.#afterValues) } : this.#start };
  }
}

function checkAfterValues({ afterValues, after, last }: PageRequest): void {
  if (!afterValues || (after ?? last) === undefined) return;
  throw new KalendsError('INVALID_REQUEST', '"afterValues" excludes "after" and "last".', {
    hint: 'Page forward with "first", from either a cursor or sort values.',
  });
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

/**
 * Checks a sort and the fields of a hit against every index, even if nothing matches. Returns the type of each
 * key of the sort, which is undefined for a field that no index has.
 */
export function checkHitFields(
  search: Search,
  sort: readonly SortClause[],
  { docValues, fields }: { docValues: readonly DocValueField[]; fields: readonly SourceField[] },
): Promise<(FieldType | undefined)[]> {
  return search.run((targets) => {
    for (const { index } of targets) {
      resolveDocValues(index, docValues);
      if (fields.length > 0) resolveSourceFields(index, fields);
    }
    return Promise.resolve(resolveSort(targets, sort).sortValues.types);
  });
}
