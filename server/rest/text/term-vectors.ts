import { itemAt } from '../../common/collections.ts';
import { isFailure, KalendsError } from '../../common/errors.ts';
import { giveWay, mapPaced, shouldGiveWay } from '../../common/pace.ts';
import { DEFAULT_MAPPING_TYPE } from '../../engine/catalog/mapping-type.ts';
import { declaresVectors, type FieldVector, type VectorTerm } from '../../engine/text/field-vectors.ts';
import {
  getManyTermVectors,
  getTermVectors,
  type TermVectorsResult,
} from '../../engine/text/term-vectors.ts';
import { type JsonObject, type JsonValue, objectFrom } from '../../json/value.ts';
import type { Field } from '../../mapping/field.ts';
import { base64PayloadOf, type Token } from '../../text/token.ts';
import { renderError } from '../errors.ts';
import { Members } from '../members.ts';
import { readText } from '../params.ts';
import type { Route } from '../route.ts';
import { readWanted, VECTOR_PARAMS, type Wanted, wantedInUrl } from './vector-request.ts';

export const termVectorRoutes: readonly Route[] = [
  {
    methods: ['GET', 'POST'],
    paths: [
      '/{index}/_termvectors',
      '/{index}/_termvectors/{id}',
      '/{index}/{type}/_termvectors',
      '/{index}/{type}/{id}/_termvectors',
    ],
    params: VECTOR_PARAMS,
    takesBody: true,
    async handle({ context, params, body, signal }) {
      const startedAt = Date.now();
      const wanted = readWanted(body.reader(), wantedInUrl(params));
      const result = await getTermVectors(context, wanted, { signal, fresh: params.boolean('fresh') });
      return { body: await renderResult(result, wanted, startedAt) };
    },
  },
  {
    methods: ['GET', 'POST'],
    paths: ['/_mtermvectors', '/{index}/_mtermvectors', '/{index}/{type}/_mtermvectors'],
    params: [...VECTOR_PARAMS, 'ids'],
    takesBody: true,
    async handle({ context, params, body, signal }) {
      const startedAt = Date.now();
      const given = new Members(body.reader(), ['docs', 'ids', 'parameters']);
      const inUrl = wantedInUrl(params);
      const defaults = given.read('parameters', (shared) => readWanted(shared, inUrl)) ?? inUrl;
      const ids = [...(params.list('ids') ?? []), ...(given.get('ids')?.items().map(readText) ?? [])];
      const all = [
        ...(given
          .get('docs')
          ?.items()
          .map((doc) => readWanted(doc, defaults)) ?? []),
        ...ids.map((id) => ({ ...defaults, id })),
      ];
      if (all.length === 0) {
        throw new KalendsError('INVALID_REQUEST', 'The request names no documents.', {
          hint: 'List them under "docs" or "ids".',
        });
      }
      const results = await getManyTermVectors(context, all, { signal, fresh: params.boolean('fresh') });
      const docs: object[] = [];
      for (const [position, result] of results.entries())
        docs.push(await renderResult(result, itemAt(all, position), startedAt));
      return { body: { docs } };
    },
  },
];

async function renderResult(
  { index, type, id, outcome }: TermVectorsResult,
  wanted: Wanted,
  startedAt: number,
): Promise<object> {
  const head = { _index: index, _type: wanted.type ?? type ?? DEFAULT_MAPPING_TYPE, _id: id };
  if (isFailure(outcome)) return { ...head, error: renderError(outcome) };
  const fields: [string, JsonObject][] = [];
  for (const vector of outcome?.fields ?? []) {
    if (shouldGiveWay()) await giveWay();
    fields.push([vector.field.path, await renderField(vector, wanted)]);
  }
  return {
    ...head,
    _version: outcome?.version ?? 0,
    found: outcome !== undefined,
    took: Date.now() - startedAt,
    term_vectors: outcome && objectFrom(fields),
  };
}

async function renderField({ field, totals, terms }: FieldVector, wanted: Wanted): Promise<JsonObject> {
  const details = detailsOf(field, wanted);
  const statistics = {
    sum_doc_freq: totals.postings,
    doc_count: totals.documentsWithTerms,
    sum_ttf: totals.terms,
  };
  return {
    ...(wanted.shows.field_statistics && { field_statistics: statistics }),
    terms: objectFrom(await mapPaced(terms, (term) => [term.term, renderTerm(term, details)] as const)),
  };
}

const DETAILS = ['positions', 'offsets', 'payloads'] as const;
type Details = readonly (typeof DETAILS)[number][];

/** Of a stored vector, Elasticsearch shows only what the mapping has it store. */
function detailsOf(field: Field, { shows, document, analyzers }: Wanted): Details {
  const isStored = declaresVectors(field) && !document && !analyzers?.has(field.path);
  return DETAILS.filter(
    (detail) => shows[detail] && (!isStored || field.parameters.term_vector?.includes(detail)),
  );
}

function renderTerm(
  { docFreq, totalTermFreq = 0, termFreq, tokens, score }: VectorTerm,
  details: Details,
): JsonValue {
  const shown = tokens.map((token) => renderToken(token, details));
  return {
    ...(docFreq ? { doc_freq: docFreq, ttf: totalTermFreq } : {}),
    term_freq: termFreq,
    ...(shown.some((token) => Object.keys(token).length > 0) && { tokens: shown }),
    ...(score !== undefined && { score }),
  };
}

function renderToken(token: Token, details: Details): JsonObject {
  const payload = details.includes('payloads') ? base64PayloadOf(token) : undefined;
  return {
    ...(details.includes('positions') && { position: token.position }),
    ...(details.includes('offsets') && { start_offset: token.start, end_offset: token.end }),
    ...(payload !== undefined && { payload }),
  };
}
