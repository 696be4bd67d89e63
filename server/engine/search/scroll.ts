import { randomBytes } from 'node:crypto';
import { KalendsError } from '../../common/errors.ts';
import { pastLimit } from '../../common/limits.ts';
import { DAY } from '../../dates/calendar.ts';
import type { JsonValue } from '../../json/value.ts';
import { type SortClause, tiesDescend } from '../../query/sort.ts';
import { forEachBatch } from '../../search/top-docs.ts';
import { readSeqNosAt } from '../../store/lanes.ts';
import {
  countScrolls,
  deleteScrolls,
  listScrollIds,
  moveScroll,
  readScroll,
  ScrollWriter,
  type StoredScroll,
} from '../../store/scrolls.ts';
import { keyLimit, pastKeyLimit } from '../access/key-limits.ts';
import type { Uses } from '../engine.ts';
import type { FreshOption } from '../fresh/fresh-read.ts';
import { rankingsOf, resolveSort, sortOrDefault } from './hits.ts';
import { checkWindow, DEFAULT_PAGE_SIZE } from './page.ts';
import type { ControlOptions, SearchContext } from './running.ts';
import { readScrollPage, scrollNotFound, type ScrollPage } from './scroll-page.ts';
import { type KeptSelection, keptSelection } from './scroll-selection.ts';
import type { Search } from './search.ts';
import type { Target } from './target.ts';

const MAX_KEEP_ALIVE = DAY;

export interface ScrollRequest {
  /** By score when absent or empty. */
  readonly sort?: readonly SortClause[];
  /** How many hits each page has. */
  readonly size?: number;
  /** How long the scroll waits for its next call, in milliseconds. */
  readonly keepAlive: number;
  readonly trackScores?: boolean;
  /** The adapter's own data, which is stored with the scroll and comes back with every page. */
  readonly presentation?: JsonValue;
}

export interface ContinueRequest extends ControlOptions {
  readonly id: string;
  /** By default the scroll keeps its last one. */
  readonly keepAlive?: number;
  /** Where to read from. By default, where the last call stopped. With it, a call can safely be repeated. */
  readonly position?: number;
}

/** Makes the answer from a page. If it fails, so does the call, and the page is not used up. */
type RenderPage<Answer> = (page: ScrollPage) => Answer | Promise<Answer>;

/** Stores the ids of a search's hits, in order, and renders the first page. Any server can go on from there. */
export async function openScroll<Answer>(
  context: SearchContext,
  search: Search,
  request: ScrollRequest,
  render: RenderPage<Answer>,
): Promise<Answer> {
  const { size = DEFAULT_PAGE_SIZE, keepAlive } = request;
  if (size < 1) throw outOfRange('size', size, 'A page of a scroll holds at least one document.');
  checkKeepAlive(keepAlive);
  const { maxOpenScrolls } = context.limits;
  if ((await countScrolls(context.database)) >= maxOpenScrolls) {
    throw pastLimit('maxOpenScrolls', maxOpenScrolls, 'Too many scrolls are open', {
      hint: 'Clear each scroll when you are done with it, or give it a shorter keep-alive.',
    });
  }
  await checkOwnScrolls(context, 1);

  await search.confirmCatalog();
  const first = await search.runOnHits(async (targets) => {
    checkWindow(targets, size);
    const id = randomBytes(16).toString('hex');
    return clearOnFailure(context, id, async () => {
      const writer = new ScrollWriter(context.database, id, keepAlive);
      const { signal, freshRead } = search;
      const kept = { ...keptSelection(search.selection), fresh: freshRead.fresh };
      const scroll = await storeHits(writer, targets, { ...request, size, kept }, context.access.owner);
      // Count again, or scrolls that are opened at once would all pass.
      await checkOwnScrolls(context, 0);
      const page = await readScrollPage(context, scroll, 0, { signal, freshRead, timeout: Infinity });
      await moveScroll(context.database, scroll, { to: page.position, keepAlive });
      return page;
    });
  });
  return clearOnFailure(context, first.id, () => render(first));
}

/** Throws if the caller's key would be past its limit with this many more. */
async function checkOwnScrolls(
  { database, access, limits }: Uses<'database' | 'access' | 'limits'>,
  more: number,
): Promise<void> {
  const limit = keyLimit('openScrolls', access, limits);
  if (limit < Infinity && (await listScrollIds(database, access.owner)).length + more > limit)
    throw pastKeyLimit('openScrolls', limit);
}

/** Deletes a new scroll if `work` fails, since its caller never learns the id and could not clear it. */
async function clearOnFailure<Result>(
  { database }: Uses<'database'>,
  id: string,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    // If this fails too, the scroll expires by itself.
    await database.primary.unlessDown(deleteScrolls(database, [id])).catch(() => undefined);
    throw error;
  }
}

async function storeHits(
  writer: ScrollWriter,
  targets: readonly Target[],
  {
    size,
    kept,
    trackScores,
    presentation,
    ...request
  }: ScrollRequest & { size: number; kept: KeptSelection & FreshOption },
  owner: string | undefined,
): Promise<StoredScroll> {
  const sort = sortOrDefault(request.sort);
  const { sortValues } = resolveSort(targets, sort);
  const rankings = await rankingsOf(targets, { sort, trackScores });
  let maxScore: number | undefined;
  await forEachBatch(rankings, tiesDescend(sort), (batch) => {
    for (const { score } of batch) if (score !== undefined) maxScore = Math.max(maxScore ?? score, score);
    return writer.add(
      batch.map(({ part, id, score = null, values }) => [part, id, score, ...sortValues.print(values)]),
    );
  });
  const indexes = await Promise.all(
    targets.map(async ({ index, aliasFilter, snapshot }) => ({
      id: index.id,
      name: index.name,
      filter: aliasFilter,
      seqNos: await readSeqNosAt(snapshot, index),
    })),
  );
  return writer.finish(
    { indexes, ...kept, now: targets[0]?.now, pageSize: size, maxScore, presentation },
    owner,
  );
}

/**
 * Renders the next page. Of two calls at once, each gets a page of its own, and a call that fails does not
 * use one up.
 */
export async function continueScroll<Answer>(
  context: SearchContext,
  request: ContinueRequest,
  render: RenderPage<Answer>,
): Promise<Answer> {
  const { id, position } = request;
  if (request.keepAlive !== undefined) checkKeepAlive(request.keepAlive);
  for (;;) {
    const scroll = await readScroll(context.database, id, context.access.onlyOwner);
    if (!scroll) throw scrollNotFound(id);
    if (position !== undefined && (position < 0 || position > scroll.total))
      throw outOfRange('position', position, 'Pass the position that came with a page of this scroll.');

    const page = await readScrollPage(context, scroll, position ?? scroll.position, request);
    const answer = await render(page);
    const from = position === undefined ? scroll.position : undefined;
    const keepAlive = request.keepAlive ?? scroll.keepAlive;
    if (await moveScroll(context.database, scroll, { from, to: page.position, keepAlive })) return answer;
  }
}

/** Returns how many of them were open. Those of other keys are passed over. */
export async function clearScrolls(
  { database, access }: Uses<'access' | 'database'>,
  ids: readonly string[] | 'all',
): Promise<number> {
  const own = await listScrollIds(database, access.onlyOwner);
  const wanted = new Set(ids === 'all' ? own : ids);
  return deleteScrolls(
    database,
    own.filter((id) => wanted.has(id)),
  );
}

function checkKeepAlive(keepAlive: number): void {
  if (keepAlive > MAX_KEEP_ALIVE)
    throw outOfRange(
      'keepAlive',
      `${keepAlive}ms`,
      'Use at most 1d. It need only last until the next page is asked for.',
    );
}

function outOfRange(field: string, value: number | string, hint: string): KalendsError {
  return new KalendsError('INVALID_ARGUMENT', `The "${field}" of a scroll cannot be ${value}.`, {
    field,
    value,
    hint,
  });
}
