import { itemAt } from '../../common/collections.ts';
import { isFailure, KalendsError } from '../../common/errors.ts';
import { ANY_MAPPING_TYPE, DEFAULT_MAPPING_TYPE } from '../../engine/catalog/mapping-type.ts';
import { getDocuments, type MultiGetRequest } from '../../engine/documents/get.ts';
import type { GetResult } from '../../engine/documents/lookup.ts';
import { VERSION_TYPES } from '../../engine/writes/operation.ts';
import type { JsonReader } from '../../json/reader.ts';
import { renderError } from '../errors.ts';
import { Members } from '../members.ts';
import { readLong, readText } from '../params.ts';
import type { Route } from '../route.ts';
import { readSourceFilter, readStrings } from '../source-params.ts';
import { GET_PARAMS, type Projection, projectionIn, renderFound } from './projection.ts';

const DOC_KEYS = ['_index', '_type', '_id', 'routing', 'version', 'version_type', '_source', 'stored_fields'];

type RequestedDocument = MultiGetRequest['refs'][number] & Projection;

export const multiGetRoute: Route = {
  methods: ['GET', 'POST'],
  paths: ['/_mget', '/{index}/_mget', '/{index}/{type}/_mget'],
  params: GET_PARAMS,
  takesBody: true,
  async handle({ context, params, body }) {
    const defaults = { type: params.string('type'), ...projectionIn(params) };
    const refs = [...body.reader().members(['docs', 'ids'])].flatMap(([key, list]) =>
      list
        .items()
        .map((item) => (key === 'ids' ? { ...defaults, id: readText(item) } : readDoc(item, defaults))),
    );
    if (refs.length === 0) {
      throw new KalendsError('INVALID_REQUEST', 'The request names no documents.', {
        hint: 'List them under "docs" or "ids".',
      });
    }
    const request = {
      index: params.string('index'),
      routing: params.string('routing'),
      fresh: params.boolean('fresh'),
      refs,
    };
    const results = await getDocuments(context, request);
    return { body: { docs: results.map((result, position) => renderDoc(result, itemAt(refs, position))) } };
  },
};

function readDoc(reader: JsonReader, defaults: Omit<RequestedDocument, 'id'>): RequestedDocument {
  const doc = new Members(reader, DOC_KEYS);
  doc.get('version_type')?.choice(VERSION_TYPES);
  return {
    index: doc.text('_index'),
    type: doc.text('_type') ?? defaults.type,
    id: readText(doc.required('_id')),
    routing: doc.text('routing'),
    version: doc.read('version', readLong),
    source: doc.read('_source', readSourceFilter) ?? defaults.source,
    storedFields: doc.read('stored_fields', readStrings) ?? defaults.storedFields,
  };
}

function renderDoc({ index, type, id, outcome }: GetResult, wanted: RequestedDocument): object {
  const named = wanted.type === ANY_MAPPING_TYPE ? undefined : wanted.type;
  const head = {
    _index: index,
    _type: named ?? type ?? (outcome && !isFailure(outcome) ? DEFAULT_MAPPING_TYPE : null),
    _id: id,
  };
  if (isFailure(outcome)) return { ...head, error: renderError(outcome) };
  return outcome ? { ...head, ...renderFound(outcome, wanted) } : { ...head, found: false };
}
