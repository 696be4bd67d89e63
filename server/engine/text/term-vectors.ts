import { groupBy, itemAt, sumOf } from '../../common/collections.ts';
import { attempt, isFailure, KalendsError, orThrow } from '../../common/errors.ts';
import type { Limits } from '../../common/limits.ts';
import { mapPaced } from '../../common/pace.ts';
import { quote } from '../../json/stringify.ts';
import { isJsonObject, type JsonValue } from '../../json/value.ts';
import { isHidden } from '../../mapping/field-texts.ts';
import { indexDocument } from '../../mapping/index-document.ts';
import type { Condition } from '../../query/resolved.ts';
import { countFields, countTerms } from '../../search/statistics.ts';
import type { StoredDocument } from '../../store/rows.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import { keyCondition } from '../access/filter.ts';
import type { Catalog, IndexDefinition } from '../catalog/catalog.ts';
import { fixedMappingTypeOf, hasMappingType } from '../catalog/mapping-type.ts';
import { resolveOneIndex } from '../catalog/resolve.ts';
import { parseSource } from '../documents/document.ts';
import { type FilteredRead, readFiltered } from '../documents/filtered.ts';
import { checkVersion, type DocumentRef, locate } from '../documents/lookup.ts';
import type { Uses } from '../engine.ts';
import type { FreshRead } from '../fresh/fresh-read.ts';
import { type ControlOptions, readAsSearch, type SearchContext } from '../search/running.ts';
import { openReader, type ReadMoment } from '../segments/readers.ts';
import { checkLeastSize } from '../writes/prepare.ts';
import {
  declaresVectors,
  type FieldTerms,
  type FieldVector,
  keysOf,
  termsByField,
  type VectorOptions,
  withStatistics,
} from './field-vectors.ts';

// The term vector APIs. Nothing is stored for them: this file reads the documents and the index's statistics, and
// `field-vectors.ts` analyzes each source again.

/** It takes the `id` of a stored document, or a `document` that is not stored. */
export interface TermVectorsRequest extends Partial<Omit<DocumentRef, 'fresh'>>, VectorOptions {
  readonly document?: JsonValue;
}

export interface TermVectors<Vector = FieldVector> {
  /** Undefined for a document that is not stored. */
  readonly version?: number | bigint;
  readonly fields: readonly Vector[];
}

export interface TermVectorsResult {
  /** The index's own name, once it has been resolved. */
  readonly index: string;
  /** The mapping type of that index, if it has one yet. */
  readonly type?: string;
  readonly id?: string;
  /** Undefined when the index holds no such id. */
  readonly outcome: TermVectors | KalendsError | undefined;
}

type CheckedRequest = TermVectorsRequest & { readonly index: string };

const MAX_DOCUMENTS = 1000;

export async function getTermVectors(
  context: SearchContext,
  request: TermVectorsRequest,
  options: ControlOptions = {},
): Promise<TermVectorsResult & { outcome: TermVectors | undefined }> {
  const result = itemAt(await getManyTermVectors(context, [request], options), 0);
  return { ...result, outcome: orThrow(result.outcome) };
}

/**
 * One result for each request, in order. One that fails does not disturb the others. The documents and the
 * statistics come from one snapshot.
 */
export async function getManyTermVectors(
  context: SearchContext,
  given: readonly TermVectorsRequest[],
  options: ControlOptions = {},
): Promise<TermVectorsResult[]> {
  if (given.length > MAX_DOCUMENTS) {
    const message = `A call may ask for the term vectors of ${MAX_DOCUMENTS} documents, and this one asks for ${given.length}.`;
    throw new KalendsError('LIMIT_EXCEEDED', message, { hint: 'Split it into several.' });
  }
  const requests = given.map(checked);
  const names = [...new Set(requests.map(({ index }) => index))];
  // Counting common terms takes as long as a search.
  return readAsSearch(context, names, options, (catalog, snapshot, { freshRead }) =>
    readAll({ snapshot, catalog, freshRead }, context, requests, {
      limits: context.limits,
      countTokens: context.admission.tokenCounterFor(given),
    }),
  );
}

function checked({ index, ...request }: TermVectorsRequest): CheckedRequest {
  if ((request.id === undefined) === (request.document === undefined)) {
    throw new KalendsError('INVALID_REQUEST', 'Term vectors take either an id or a document.', {
      hint: 'Pass exactly one of them.',
    });
  }
  if (index !== undefined) return { ...request, index };
  throw new KalendsError('INVALID_REQUEST', 'A request for term vectors names no index.', {
    field: 'index',
    hint: 'Name one there, or as the default of the call.',
  });
}

async function readAll(
  { snapshot, catalog, freshRead }: { snapshot: Snapshot; catalog: Catalog; freshRead: FreshRead },
  context: Uses<'access' | 'admission' | 'segments'>,
  requests: readonly CheckedRequest[],
  replyLimits: ReplyLimits,
): Promise<TermVectorsResult[]> {
  const { access } = context;
  const indexOf = ({ id, ...ref }: CheckedRequest): IndexDefinition =>
    id === undefined
      ? resolveOneIndex(catalog, ref.index, access.read).index
      : locate(catalog, { ...ref, id }, access.read);
  const countSource = context.admission.counterFor(requests);
  const results: TermVectorsResult[] = [];
  const located = await freshRead.admitEach(
    requests.map((request) => attempt(() => indexOf(request))),
    snapshot,
  );
  for (const [index, group] of groupBy(requests.entries(), ([position]) => itemAt(located, position))) {
    const own = group.map(([, request]) => request);
    const outcomes = isFailure(index)
      ? [index]
      : await readInIndex(
          {
            segments: context.segments,
            snapshot,
            catalog,
            index,
            condition: keyCondition(access, index, Date.now()),
            countSource,
          },
          own,
          replyLimits,
        );
    for (const [at, [position, { id, index: name }]] of group.entries()) {
      const head = isFailure(index)
        ? { index: index.details.index ?? name }
        : { index: index.name, type: fixedMappingTypeOf(index) };
      results[position] = { ...head, id, outcome: outcomes[at] };
    }
  }
  return results;
}

interface ReplyLimits {
  readonly limits: Limits;
  /** It throws once the tokens are too many for one reply. */
  readonly countTokens: ((tokens: number) => void) | undefined;
}

async function readInIndex(
  scope: ReadMoment &
    Omit<FilteredRead, 'withSource'> & { readonly index: IndexDefinition; readonly condition: Condition },
  requests: readonly CheckedRequest[],
  { limits, countTokens }: ReplyLimits,
): Promise<TermVectorsResult['outcome'][]> {
  const { snapshot, index, condition, countSource } = scope;
  const ids = requests.flatMap(({ id }) => id ?? []);
  const documents = await readFiltered(snapshot, index, ids, { withSource: true, condition, countSource });
  const analyzed = await mapPaced(requests, (request) => {
    const { id, type, document = null } = request;
    const stored = id !== undefined && hasMappingType(index, type) ? documents.get(id) : undefined;
    const outcome = attempt(() =>
      id === undefined
        ? termsOfUnstored(index, document, request, limits)
        : stored && termsOfStored(index, stored, request),
    );
    if (outcome && !isFailure(outcome)) countTokens?.(tokenCountOf(outcome));
    return { request, outcome };
  });

  const vectorsIn = ({ outcome }: (typeof analyzed)[number]): readonly FieldTerms[] =>
    outcome && !isFailure(outcome) ? outcome.fields : [];
  const toCount = analyzed
    .filter(({ request }) => request.termStatistics === true || request.filter)
    .flatMap(vectorsIn);
  const fields = new Set(analyzed.flatMap(vectorsIn).map(({ field }) => field));
  const withOccurrences = requests.some(({ termStatistics }) => termStatistics);
  const visible = { reader: await openReader(scope, index), condition };
  const statistics = {
    counts: await countTerms(visible, keysOf(toCount), withOccurrences),
    totals: await countFields(visible, [...fields]),
  };
  return mapPaced(analyzed, ({ request, outcome }) =>
    outcome && !isFailure(outcome)
      ? { ...outcome, fields: outcome.fields.map((terms) => withStatistics(terms, statistics, request)) }
      : outcome,
  );
}

const tokenCountOf = ({ fields }: TermVectors<FieldTerms>): number =>
  sumOf(fields, ({ terms }) => sumOf(terms, ({ termFreq }) => termFreq));

function termsOfStored(
  index: IndexDefinition,
  stored: StoredDocument,
  request: CheckedRequest,
): TermVectors<FieldTerms> {
  orThrow(checkVersion({ index, stored }, { ...request, id: stored.id }));
  const fields = termsByField(index.mapping, parseSource(stored), request).filter(
    ({ field }) => declaresVectors(field) || !isHidden(index.mapping, field),
  );
  return { version: stored.version, fields };
}

/** Its new fields are read as a write would map them, but that mapping is not kept. */
function termsOfUnstored(
  index: IndexDefinition,
  document: JsonValue,
  request: CheckedRequest,
  limits: Limits,
): TermVectors<FieldTerms> {
  if (!isJsonObject(document)) {
    throw new KalendsError('INVALID_DOCUMENT', `A document must be an object, not ${quote(document)}.`, {
      value: document,
      hint: 'Put the text under the name of a field.',
    });
  }
  checkLeastSize(undefined, document, limits);
  const { mapping, source } = indexDocument(index.mapping, document, Date.now());
  return { fields: termsByField(mapping, source, { ...request, declaredOnly: false }) };
}
