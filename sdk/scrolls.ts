import type { Document, Filtered } from './documents.ts';
import type { Exactly } from './exactly.ts';
import {
  ClearScrollsDocument,
  ContinueScrollDocument,
  type ContinueScrollInput,
  OpenScrollDocument,
  type OpenScrollInput,
  type ScrollFieldsFragment,
} from './generated/operations.ts';
import { type HitOptions, withHits } from './hit.ts';
import type { Ranked } from './ranked.ts';
import { REPEATABLE } from './retry.ts';
import { hitVariables } from './search.ts';
import type { Send } from './transport.ts';

/** A round trip for every ten documents, the server's default, would be slow for an iterator. */
const ITERATOR_PAGE_SIZE = 1000;

export type ScrollOptions = Omit<OpenScrollInput, 'index'> & HitOptions;
export type ContinueScrollOptions = Omit<ContinueScrollInput, 'id'> & HitOptions;

/** The document as it is now, ranked as it was when the scroll was opened. */
export interface ScrollHit<Source> extends Document<Source>, Ranked {}

export interface ScrollPage<Source> extends Omit<ScrollFieldsFragment, 'edges'> {
  readonly hits: ScrollHit<Source>[];
}

export interface Scrolls<Source> {
  /** Every document that matches now and still does when its page is read, each once. Leaving the loop clears the scroll. */
  scroll<Options extends ScrollOptions = object>(
    options?: Exactly<Options, ScrollOptions>,
  ): AsyncGenerator<ScrollHit<Filtered<Source, Options>>, void>;
  /** The first page of a scroll, for a caller that hands the work on. */
  openScroll<Options extends ScrollOptions = object>(
    options?: Exactly<Options, ScrollOptions>,
  ): Promise<ScrollPage<Filtered<Source, Options>>>;
  /** The next page. With the `position` of the last one, the call is safe to repeat. */
  continueScroll<Options extends ContinueScrollOptions = object>(
    id: string,
    options?: Exactly<Options, ContinueScrollOptions>,
  ): Promise<ScrollPage<Filtered<Source, Options>>>;
}

/** Returns how many of them were open. */
export async function clearScrolls(send: Send, ids: readonly string[] | 'all'): Promise<number> {
  const input = ids === 'all' ? { all: true } : { ids: [...ids] };
  return (await send(ClearScrollsDocument, { input })).clearScrolls.cleared;
}

export function scrolls(send: Send, index: string): Scrolls<unknown> {
  async function openScroll({
    docValues,
    fields,
    highlight,
    matchedQueries,
    scriptFields,
    ...options
  }: ScrollOptions = {}): Promise<ScrollPage<never>> {
    const input = { ...options, index: [index] };
    return toPage(
      (
        await send(OpenScrollDocument, {
          input,
          ...hitVariables({ docValues, fields, highlight, matchedQueries, scriptFields }),
        })
      ).openScroll,
    );
  }

  async function continueScroll(
    id: string,
    { docValues, fields, highlight, matchedQueries, scriptFields, ...options }: ContinueScrollOptions = {},
  ): Promise<ScrollPage<never>> {
    const input = { ...options, id };
    const repeatable = typeof options.position === 'number' ? REPEATABLE : undefined;
    const variables = {
      input,
      ...hitVariables({ docValues, fields, highlight, matchedQueries, scriptFields }),
    };
    return toPage((await send(ContinueScrollDocument, variables, repeatable)).continueScroll);
  }

  async function* scroll(options: ScrollOptions = {}): AsyncGenerator<ScrollHit<never>, void> {
    const { source, docValues, fields, highlight, matchedQueries, scriptFields } = options;
    let page = await openScroll({ ...options, size: options.size ?? ITERATOR_PAGE_SIZE });
    try {
      yield* page.hits;
      while (page.hasNextPage) {
        page = await continueScroll(page.id, {
          position: page.position,
          source,
          docValues,
          fields,
          highlight,
          matchedQueries,
          scriptFields,
        });
        yield* page.hits;
      }
    } finally {
      // It would expire anyway, and a failure here must not hide the one that ended the loop.
      await clearScrolls(send, [page.id]).catch(() => undefined);
    }
  }

  return { scroll, openScroll, continueScroll };
}

const toPage = (page: ScrollFieldsFragment): ScrollPage<never> => withHits(page) as never;
