import { orThrow } from '../../common/errors.ts';
import { DEFAULT_MAPPING_TYPE } from '../../engine/catalog/mapping-type.ts';
import { writeDocument } from '../../engine/writes/bulk.ts';
import { statusOf, type WriteTarget } from '../../engine/writes/operation.ts';
import type { Params } from '../params.ts';
import type { Reply, RestRequest, Route } from '../route.ts';
import { WRITE_PARAMS, writeOptionsIn } from '../shards.ts';
import { SOURCE_PARAMS, sourceFilterIn } from '../source-params.ts';
import { refusePipeline } from './ingest.ts';
import {
  CONDITION_KEYS,
  isCreate,
  parseDocument,
  readConditions,
  readUpdate,
  type RestWrite,
} from './operations.ts';
import { writeRenderer } from './written.ts';

const PARAMS = [...WRITE_PARAMS, ...CONDITION_KEYS];

const indexRoute = {
  params: [...PARAMS, 'op_type', 'script_id', 'pipeline'],
  takesBody: true,
  handle: (request: RestRequest) => index(request, isCreate(request.params.reader('op_type'))),
};

export const writeRoutes: readonly Route[] = [
  { ...indexRoute, methods: ['PUT', 'POST'], paths: ['/{index}/{type}/{id}'] },
  { ...indexRoute, methods: ['POST'], paths: ['/{index}/{type}'] },
  {
    ...indexRoute,
    methods: ['PUT', 'POST'],
    paths: ['/{index}/_create/{id}', '/{index}/{type}/{id}/_create'],
    handle(request) {
      request.params.choice('op_type', ['create']);
      return index(request, true);
    },
  },
  {
    methods: ['POST'],
    paths: ['/{index}/_update/{id}', '/{index}/{type}/{id}/_update'],
    params: [...PARAMS, ...SOURCE_PARAMS, 'retry_on_conflict'],
    takesBody: true,
    handle(request) {
      const { params, body } = request;
      const target = { ...targetIn(params), id: params.required('id') };
      return write(request, readUpdate(body.reader().value, target, sourceFilterIn(params)));
    },
  },
  {
    methods: ['DELETE'],
    paths: ['/{index}/{type}/{id}'],
    params: PARAMS,
    handle: (request) =>
      write(request, {
        operation: { ...targetIn(request.params), action: 'delete', id: request.params.required('id') },
      }),
  },
];

function targetIn(params: Params): WriteTarget {
  const conditions = readConditions((name) => params.reader(name));
  return { ...conditions, index: params.required('index'), type: params.string('type') };
}

function index(request: RestRequest, createOnly: boolean): Promise<Reply> {
  refusePipeline(request.params.reader('pipeline'));
  const { params, body } = request;
  const [id, scriptId] = [params.string('id'), params.string('script_id')];
  const script = scriptId === undefined ? undefined : { id: scriptId };
  const document = orThrow(parseDocument(body));
  return write(request, {
    operation: { ...targetIn(params), action: 'index', id, document, createOnly, script },
  });
}

async function write({ context, params }: RestRequest, wanted: RestWrite): Promise<Reply> {
  const done = await writeDocument(context, wanted.operation, writeOptionsIn(params));
  const path = [done.index.name, wanted.operation.type ?? DEFAULT_MAPPING_TYPE, done.id].map(
    encodeURIComponent,
  );
  const routing = done.stored?.routing;
  const query = routing === undefined ? '' : `?routing=${encodeURIComponent(routing)}`;
  return {
    status: statusOf(done),
    headers: done.result === 'created' ? { location: `/${path.join('/')}${query}` } : undefined,
    body: writeRenderer(context, params)(wanted, done),
  };
}
