import { KalendsError, orThrow } from '../../common/errors.ts';
import { ANY_MAPPING_TYPE, DEFAULT_MAPPING_TYPE } from '../../engine/catalog/mapping-type.ts';
import { sourceOf } from '../../engine/documents/document.ts';
import { documentExists, getDocument, getResult } from '../../engine/documents/get.ts';
import type { DocumentRef } from '../../engine/documents/lookup.ts';
import { VERSION_TYPES } from '../../engine/writes/operation.ts';
import { quote } from '../../json/stringify.ts';
import { RestError } from '../errors.ts';
import { type Params, readLong } from '../params.ts';
import { existence, type Reply, type RestRequest, type Route } from '../route.ts';
import { SOURCE_PARAMS, sourceFilterIn } from '../source-params.ts';
import { GET_PARAMS, projectionIn, renderFound } from './projection.ts';

const VERSION_PARAMS = ['version', 'version_type'];

export const getRoutes: readonly Route[] = [
  {
    methods: ['GET', 'HEAD'],
    paths: ['/{index}/{type}/{id}'],
    params: [...GET_PARAMS, ...VERSION_PARAMS],
    handle: get,
  },
  {
    methods: ['GET', 'HEAD'],
    paths: ['/{index}/_source/{id}', '/{index}/{type}/{id}/_source'],
    params: ['routing', 'preference', 'realtime', 'refresh', 'fresh', ...SOURCE_PARAMS, ...VERSION_PARAMS],
    handle: getSource,
  },
];

function refIn(params: Params): DocumentRef {
  const version = params.reader('version');
  // On a read, every version type asks for exactly that version.
  params.choice('version_type', VERSION_TYPES);
  return {
    index: params.required('index'),
    type: params.string('type'),
    id: params.required('id'),
    routing: params.string('routing'),
    version: version && readLong(version),
    fresh: params.boolean('fresh'),
  };
}

async function get({ context, method, params }: RestRequest): Promise<Reply> {
  const ref = refIn(params);
  if (method === 'HEAD') return existence(await documentExists(context, ref));

  const { index, type = DEFAULT_MAPPING_TYPE, id, outcome } = await getResult(context, ref);
  const found = orThrow(outcome);
  const head = { _index: index, _type: ref.type === ANY_MAPPING_TYPE ? type : ref.type, _id: id };
  if (!found) return { status: 404, body: { ...head, found: false } };
  return { body: { ...head, ...renderFound(found, projectionIn(params)) } };
}

async function getSource({ context, params }: RestRequest): Promise<Reply> {
  const [ref, filter] = [refIn(params), sourceFilterIn(params)];
  if (filter?.enabled === false) {
    throw new KalendsError('INVALID_REQUEST', 'This route returns only the source, so it cannot be off.', {
      field: '_source',
      hint: 'Use HEAD to learn whether the document exists.',
    });
  }
  const found = await getDocument(context, ref);
  const source = found && sourceOf(found, filter);
  if (source) return { body: source };

  const [problem, hint] = found
    ? ['hides the source of', 'Its mapping disables "_source". Ask for stored fields.']
    : ['has no document', 'Check the id.'];
  const message = `Index ${quote(ref.index)} ${problem} ${quote(ref.id)}.`;
  throw new RestError(new KalendsError('DOCUMENT_NOT_FOUND', message, { index: ref.index, hint }), {
    type: 'resource_not_found_exception',
  });
}
