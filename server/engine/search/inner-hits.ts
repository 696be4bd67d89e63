import { KalendsError } from '../../common/errors.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, type JsonObject, objectFrom } from '../../json/value.ts';
import { RawJson } from '../../json/verbatim.ts';
import type { SortClause } from '../../query/sort.ts';
import { StoredDocument } from '../../store/rows.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { settingOf } from '../catalog/index-settings.ts';
import { type FoundDocument, sourceOf } from '../documents/document.ts';
import type { RankedDocument } from './hits.ts';

// Inner hits are a short list that a hit brings with it. This file has their shape, which every API renders, and their
// limits. group-hits.ts finds those of a collapsed hit, and item-hits.ts those that are items of a nested list.

const DEFAULT_SIZE = 3;
/** How many inner hits the lists of one name may come to on a page. */
const MAX_ON_PAGE = 10_000;
const MAX_LISTS = 10;

/** What an error calls a list, and those that have one each. */
export interface ListWording {
  readonly list: string;
  readonly owners: string;
  readonly fewerOwners: string;
}

const OF_HITS: ListWording = { list: 'inner hits', owners: 'hits', fewerOwners: 'a smaller page' };

export interface InnerHitsRequest {
  /** Tells this list from the others of the same hit. */
  readonly name: string;
  /** By score when absent or empty. */
  readonly sort?: readonly SortClause[];
  readonly first?: number;
  readonly offset?: number;
  /** Scores the hits even if the sort does not use the score. */
  readonly trackScores?: boolean;
}

/** One step from a document, or from an item, down to an item of a list in it. */
export interface ItemStep {
  /** The list's whole dotted path. */
  readonly path: string;
  readonly offset: number;
}

export interface InnerHit extends RankedDocument {
  /** Set if the hit is one item in the document, and not the whole of it. */
  readonly item?: {
    readonly steps: readonly ItemStep[];
    readonly source: JsonObject;
    /** The names of the clauses about its list that it matches. */
    readonly matchedQueries: readonly string[];
  };
}

/** One list of one hit. */
export interface InnerHits {
  /** However few of them `hits` holds. */
  readonly totalCount: number;
  /** The best among all of them. Undefined if there are none, or they were not scored. */
  readonly maxScore: number | undefined;
  readonly hits: readonly InnerHit[];
}

type ItemInDocument = FoundDocument & Pick<InnerHit, 'item'>;

/** An inner hit with nothing in its source but its item, so that highlights and values are those of the item. */
export function withOnlyItem<Hit extends ItemInDocument>(hit: Hit): Hit {
  const path = hit.item?.steps.at(-1)?.path;
  if (!hit.item || path === undefined) return hit;
  const source = stringifyJson(objectFrom([[path, hit.item.source]]));
  return { ...hit, stored: StoredDocument.from(hit.stored, source) };
}

/** The part of the source that an item is. A filter names whole paths, as it does for a document. */
export function itemSourceOf(hit: ItemInDocument, filter: SourceFilter = {}): JsonObject | undefined {
  const path = hit.item?.steps.at(-1)?.path;
  const source = path === undefined ? undefined : sourceOf(withOnlyItem(hit), filter);
  if (source instanceof RawJson) return hit.item?.source;
  const kept = source?.[path ?? ''];
  return source && (kept !== undefined && isJsonObject(kept) ? kept : {});
}

/** The positions that a list takes, from `offset` up to `end`. Throws if that is too much for a page of this size. */
export function windowOf(
  request: InnerHitsRequest,
  targets: readonly { readonly index: IndexDefinition }[],
  pageSize: number,
  { list, owners, fewerOwners }: ListWording = OF_HITS,
): { offset: number; end: number } {
  const { name, first = DEFAULT_SIZE, offset = 0 } = request;
  for (const [field, value] of Object.entries({ first, offset })) {
    if (value >= 0) continue;
    const message = `"${field}" of the ${list} "${name}" cannot be ${value}.`;
    throw new KalendsError('INVALID_ARGUMENT', message, { field, value, hint: 'Use 0 or more.' });
  }
  const end = offset + first;
  const limit = Math.min(...targets.map(({ index }) => settingOf(index.settings, 'max_inner_result_window')));
  if (end > limit) {
    const message = `The offset and the size of the ${list} "${name}" add up to ${end}, and ${limit} are allowed.`;
    throw new KalendsError('LIMIT_EXCEEDED', message, {
      value: end,
      hint: 'Read the rest with a request of its own, or raise the setting "max_inner_result_window".',
    });
  }
  if (first * pageSize > MAX_ON_PAGE) {
    const message = `${pageSize} ${owners} with ${first} ${list} each come to more than ${MAX_ON_PAGE}.`;
    throw new KalendsError('LIMIT_EXCEEDED', message, {
      hint: `Ask for ${fewerOwners}, or fewer ${list}.`,
    });
  }
  return { offset, end };
}

/** Throws if a search asks for too many lists, or for two with the same name. */
export function checkListNames(requests: readonly InnerHitsRequest[]): void {
  if (requests.length > MAX_LISTS) {
    const message = `A hit may have ${MAX_LISTS} lists of inner hits, and ${requests.length} were asked for.`;
    throw new KalendsError('LIMIT_EXCEEDED', message, { hint: 'Ask for fewer.' });
  }
  const names = requests.map(({ name }) => name);
  const repeated = names.find((name, position) => names.indexOf(name) < position);
  if (repeated === undefined) return;
  throw new KalendsError('INVALID_ARGUMENT', `Two lists of inner hits are named "${repeated}".`, {
    value: repeated,
    hint: 'Give each a name of its own.',
  });
}
