import { itemAt } from '../../common/collections.ts';
import { attempt, isFailure, KalendsError, orThrow } from '../../common/errors.ts';
import { quote } from '../../json/stringify.ts';
import type { StoredDocument } from '../../store/rows.ts';
import { keyCondition } from '../access/filter.ts';
import { readWithCatalog } from '../catalog/version-check.ts';
import type { Uses } from '../engine.ts';
import { type FreshContext, type FreshOption, FreshRead } from '../fresh/fresh-read.ts';
import type { FoundDocument } from './document.ts';
import { type DocumentRef, type GetResult, locate, type Lookup, lookUp } from './lookup.ts';

// Reading documents by id. lookup.ts resolves the references and reads the rows, filtered.ts applies a key's filter,
// and shared-gets.ts joins concurrent gets into one read. document.ts and doc-values.ts give what a reply can show
// of a document.

export interface MultiGetRequest extends FreshOption {
  /** The defaults for the references. */
  readonly index?: string;
  readonly routing?: string;
  readonly refs: readonly (Omit<DocumentRef, 'index' | 'fresh'> & { readonly index?: string })[];
}

type GetContext = FreshContext & Uses<'admission'>;

const MAX_REFS = 10_000;

export async function getDocument(
  context: GetContext & Uses<'gets'>,
  ref: DocumentRef,
): Promise<FoundDocument | undefined> {
  return orThrow((await getResult(context, ref)).outcome);
}

/** Like `getDocument`, but returns a failure as a value, together with the name of the index that it reached. */
export function getResult(context: GetContext & Uses<'gets'>, ref: DocumentRef): Promise<GetResult> {
  const { access, admission, gets } = context;
  const freshRead = new FreshRead(context, ref.fresh);
  const alone = async (): Promise<GetResult> => itemAt(await readRefs(context, [ref], true, freshRead), 0);
  // A key with a filter cannot share a read, because the filter decides what the read returns.
  if (access.key?.filter) return alone();
  const share = (): Promise<GetResult> =>
    gets.share({ ref, permit: access.read, freshRead }, alone, admission.counterFor(ref));
  // A get of a followed index waits before it joins others, so that it holds none of them up.
  const { cached } = context.catalog;
  const index = context.freshness.hasFollowers(cached) && attempt(() => locate(cached, ref, access.read));
  if (!index || isFailure(index) || !index.followed) return share();
  return freshRead.admit([index]).then(share, alone);
}

export async function documentExists(context: GetContext, ref: DocumentRef): Promise<boolean> {
  return (
    orThrow(itemAt(await readRefs(context, [ref], false, new FreshRead(context, ref.fresh)), 0).outcome) !==
    undefined
  );
}

/** One result for each reference, in order. One that fails does not disturb the others. */
export async function getDocuments(context: GetContext, request: MultiGetRequest): Promise<GetResult[]> {
  return readRefs(context, completeRefs(request), true, new FreshRead(context, request.fresh));
}

function readRefs(
  context: GetContext,
  refs: readonly DocumentRef[],
  withSource: boolean,
  freshRead: FreshRead,
): Promise<GetResult[]> {
  const { access, admission } = context;
  const lookups = refs.map((ref): Lookup => ({ ref, permit: access.read, freshRead }));
  return readWithCatalog(context, async (catalog, snapshot) => {
    const countSource = admission.counterFor(refs);
    const results = await lookUp(catalog, snapshot, lookups, (index) => ({
      withSource,
      condition: keyCondition(access, index, Date.now()),
      countSource,
    }));
    // A document that is asked for twice is read once, but printed twice.
    const shown = new Set<StoredDocument>();
    for (const { outcome } of results) {
      if (!outcome || isFailure(outcome)) continue;
      if (shown.has(outcome.stored)) countSource(outcome.stored.source);
      shown.add(outcome.stored);
    }
    return results;
  });
}

function completeRefs({ refs, ...defaults }: MultiGetRequest): DocumentRef[] {
  if (refs.length > MAX_REFS) {
    throw new KalendsError(
      'LIMIT_EXCEEDED',
      `A multi-get may ask for ${MAX_REFS} documents, and this one asks for ${refs.length}.`,
      {
        hint: 'Split it into several.',
      },
    );
  }
  return refs.map(({ index = defaults.index, routing = defaults.routing, ...ref }) => {
    if (index !== undefined) return { index, routing, ...ref };
    throw new KalendsError('INVALID_REQUEST', `The reference to ${quote(ref.id)} names no index.`, {
      field: 'index',
      hint: 'Name one there, or as the default of the request.',
    });
  });
}
