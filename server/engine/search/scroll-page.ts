import { groupBy, itemAt } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { quote } from '../../json/stringify.ts';
import type { JsonObject, JsonValue } from '../../json/value.ts';
import type { StoredDocument } from '../../store/rows.ts';
import { readEntries, type StoredScroll } from '../../store/scrolls.ts';
import type { ScrollEntry } from '../../store/search-layout.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import { viewOf } from '../access/fields.ts';
import type { Catalog, IndexDefinition } from '../catalog/catalog.ts';
import { readFiltered } from '../documents/filtered.ts';
import type { Uses } from '../engine.ts';
import type { FreshRead } from '../fresh/fresh-read.ts';
import { type Highlight, highlightHits, type HighlightRule } from './highlights.ts';
import type { RankedDocument } from './hits.ts';
import { visibleIn } from './lookups.ts';
import { matchedQueriesOf } from './named-queries.ts';
import { resolveRankedTargets } from './rankings.ts';
import { type ControlOptions, readAsSearch, type SearchContext } from './running.ts';
import { type ScriptField, scriptFieldsOf } from './script-fields.ts';
import { MAX_QUERY_BYTES, noLongerMatching } from './scroll-selection.ts';
import type { Search } from './search.ts';

export interface ScrollPage {
  readonly id: string;
  /** Each document as it is now, with the score and the sort values that it had at the start. Short only at the end. */
  readonly hits: readonly RankedDocument[];
  /** The number of matches at the start. */
  readonly total: number;
  /** How many of those lie behind, this page included. */
  readonly position: number;
  readonly maxScore: number | undefined;
  readonly query: StoredScroll['query'];
  readonly postFilter: StoredScroll['postFilter'];
  readonly presentation: JsonValue | undefined;
}

export function scrollNotFound(id: string): KalendsError {
  return new KalendsError('SCROLL_NOT_FOUND', `No scroll ${quote(id)} is open.`, {
    value: id,
    hint: 'It has expired or been cleared. Open another, with a keep-alive that lasts from one page to the next.',
  });
}

/** The page that starts at a position. It does not move the scroll. A first page comes with the search's `freshRead`. */
export async function readScrollPage(
  context: SearchContext,
  scroll: StoredScroll,
  start: number,
  options: ControlOptions & { readonly freshRead?: FreshRead },
): Promise<ScrollPage> {
  const { id, total, maxScore, query, postFilter, presentation } = scroll;
  const names = scroll.indexes.map(({ name }) => name);
  const page = await readAsSearch(
    context,
    names,
    { fresh: scroll.fresh, ...options },
    async (catalog, snapshot, running) => {
      const indexes = names.flatMap((name) => catalog.indexes.get(name) ?? []);
      await (options.freshRead ?? running.freshRead).admit(indexes, snapshot);
      return fillPage(context, snapshot, { scroll, catalog, start });
    },
  );
  return { id, total, maxScore, query, postFilter, presentation, ...page };
}

type ReadPart = (part: number, ids: readonly string[]) => Promise<Map<string, StoredDocument>>;

/** Reads on past documents that are deleted or no longer match, because clients take an empty page for the end. */
async function fillPage(
  context: Uses<'access' | 'admission' | 'database' | 'catalog' | 'segments' | 'limits'>,
  snapshot: Snapshot,
  { scroll, catalog, start }: { scroll: StoredScroll; catalog: Catalog; start: number },
): Promise<Pick<ScrollPage, 'hits' | 'position'>> {
  const indexOf = (part: number): IndexDefinition =>
    viewOf(sameIndexIn(catalog, itemAt(scroll.indexes, part)), context.access.read);
  const countSource = context.admission.counterFor(scroll);
  const read: ReadPart = async (part, ids) => {
    const moment = {
      segments: context.segments,
      snapshot,
      catalog,
      index: indexOf(part),
      access: context.access,
      now: Date.now(),
    };
    const condition = await visibleIn(moment, itemAt(scroll.indexes, part).filter);
    const found = await readFiltered(snapshot, moment.index, ids, {
      withSource: true,
      condition,
      countSource,
    });
    for (const id of await noLongerMatching(context, moment, { scroll, part }, [...found.values()]))
      found.delete(id);
    return found;
  };
  const hits: RankedDocument[] = [];
  let position = start;
  let ahead: ScrollEntry[] | undefined = [];
  while (hits.length < scroll.pageSize && position < scroll.total) {
    if (ahead.length === 0) ahead = await readEntries(context.database, scroll.id, position);
    if (!ahead) throw scrollNotFound(scroll.id);
    // Each gap widens the next read, so a long run of deleted documents takes few of them.
    const gaps = position - start - hits.length;
    const entries = ahead.splice(0, scroll.pageSize - hits.length + gaps);
    const found = await readEntryDocuments(entries, indexOf, read);
    // Check that missing documents are not of a deleted index: a dropped collection reads as empty, even in a snapshot.
    const missing = entries.filter((_entry, at) => !found[at]);
    if (missing.length > 0) {
      const latest = await context.catalog.current();
      for (const [part] of missing) sameIndexIn(latest, itemAt(scroll.indexes, part));
    }
    for (const hit of found) {
      if (hits.length === scroll.pageSize) break;
      position++;
      if (hit) hits.push(hit);
    }
  }
  return { hits, position };
}

/** In the order of the entries. One that is gone is undefined. */
async function readEntryDocuments(
  entries: readonly ScrollEntry[],
  indexOf: (part: number) => IndexDefinition,
  read: ReadPart,
): Promise<(RankedDocument | undefined)[]> {
  const documents = new Map<number, Map<string, StoredDocument>>();
  for (const [part, own] of groupBy(entries, ([part]) => part))
    documents.set(
      part,
      await read(
        part,
        own.map(([, id]) => id),
      ),
    );
  return entries.map(([part, id, score, ...sortValues]) => {
    const stored = documents.get(part)?.get(id);
    return stored && { index: indexOf(part), stored, score: score ?? undefined, sortValues };
  });
}

/** Throws if one of a scroll's indexes has been deleted. Skipping it would make a partial export look complete. */
function sameIndexIn(catalog: Catalog, { id, name }: StoredScroll['indexes'][number]): IndexDefinition {
  const index = catalog.indexes.get(name);
  if (index?.id === id) return index;
  const fate = index?.followed ? 'replaced by a new copy of its collection' : 'deleted';
  throw new KalendsError('INDEX_NOT_FOUND', `Index "${name}" has been ${fate} since the scroll was opened.`, {
    index: name,
    hint: 'Open a new scroll.',
  });
}

/** The highlights of each of a page's hits. */
export async function highlightScrollPage(
  context: SearchContext,
  page: ScrollPage,
  rules: readonly HighlightRule[],
  options: ControlOptions,
): Promise<Highlight[][]> {
  if (page.hits.length === 0) return [];
  if (page.query === null && rules.some((rule) => !rule.query))
    throw queryNotKept('highlights by', 'Give the highlight a smaller query of its own.');
  return searchAgain(context, page, options, (search) => highlightHits(search, page.hits, rules));
}

/** The names of the clauses that each of a page's hits matches now. */
export async function matchedQueriesInScroll(
  context: SearchContext,
  page: ScrollPage,
  options: ControlOptions,
): Promise<string[][]> {
  if (page.hits.length === 0) return [];
  if (page.query === null) throw queryNotKept('tells the matched clauses of', 'Use a smaller query.');
  return searchAgain(context, page, options, (search) => matchedQueriesOf(search, page.hits));
}

/** What some scripts return for each of a page's hits. */
export async function scriptFieldsInScroll(
  context: SearchContext,
  page: ScrollPage,
  fields: readonly ScriptField[],
  options: ControlOptions,
): Promise<JsonObject[]> {
  if (page.hits.length === 0 || fields.length === 0) return [];
  const withoutQuery = { ...page, query: undefined, postFilter: undefined };
  return searchAgain(context, withoutQuery, options, (search) => scriptFieldsOf(search, page.hits, fields));
}

/** A scroll keeps no resolved query, so it is resolved again in the indexes of a page's hits. */
function searchAgain<Result>(
  context: SearchContext,
  { hits, query, postFilter }: ScrollPage,
  options: ControlOptions,
  read: (search: Pick<Search, 'run' | 'signal' | 'selection'>) => Promise<Result>,
): Promise<Result> {
  const reached = [...new Set(hits.map(({ index }) => index))].map((index) => ({ index, ways: [undefined] }));
  const names = reached.map(({ index }) => index.name);
  const selection = { query: query ?? undefined, postFilter };
  return readAsSearch(context, names, options, async (catalog, snapshot, { control: { signal } }) => {
    const { segments, access, limits } = context;
    const moment = { segments, snapshot, catalog, access, limits, now: Date.now() };
    const targets = await resolveRankedTargets(moment, reached, selection);
    return read({ run: (work) => work(targets), signal, selection });
  });
}

function queryNotKept(use: string, hint: string): KalendsError {
  const message = `A scroll ${use} a query of ${MAX_QUERY_BYTES} bytes at most.`;
  return new KalendsError('TOO_LARGE', message, { hint });
}
