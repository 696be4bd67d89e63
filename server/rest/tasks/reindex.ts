import { attempt, isFailure } from '../../common/errors.ts';
import type { CopyDestination } from '../../engine/tasks/documents/request.ts';
import { reindex, type ReindexRequest } from '../../engine/tasks/reindex/reindex.ts';
import type { Remote } from '../../engine/tasks/remote/remote.ts';
import { VERSION_TYPES } from '../../engine/writes/operation.ts';
import type { JsonReader } from '../../json/reader.ts';
import { isJsonObject, type JsonValue } from '../../json/value.ts';
import { RestError } from '../errors.ts';
import { Members } from '../members.ts';
import { readDuration } from '../params.ts';
import type { Route } from '../route.ts';
import { queryIn, readSlice } from '../search/body.ts';
import { readSort } from '../search/sort.ts';
import { readSourceFilter, readStrings } from '../source-params.ts';
import { startOptionsIn, TASK_KEYS, TASK_PARAMS } from './options.ts';
import { replyToStart } from './render.ts';

const SOURCE_KEYS = ['index', 'type', 'query', 'sort', 'slice', 'size', '_source', 'fresh', 'remote'];
const REMOTE_KEYS = ['host', 'username', 'password', 'headers', 'socket_timeout', 'connect_timeout'];

export const reindexRoute: Route = {
  methods: ['POST'],
  paths: ['/_reindex'],
  params: [...TASK_PARAMS, 'copy_mapping'],
  takesBody: true,
  handle(request) {
    const { context, params } = request;
    const body = membersOf(request.body.reader(), [...TASK_KEYS, 'source', 'dest', 'script']);
    const source = membersOf(body.required('source'), SOURCE_KEYS);
    const read: ReindexRequest = {
      ...startOptionsIn(params, body, source.get('size')?.integer(1)),
      ...readSource(source),
      destination: readDestination(body.required('dest')),
      copyMapping: params.boolean('copy_mapping'),
    };
    return replyToStart(request, () => reindex(context, read));
  },
};

/** The usual error would quote the value, in which there may be a password. */
function membersOf(reader: JsonReader, known: readonly string[]): Members {
  if (isJsonObject(reader.value)) return new Members(reader, known);
  throw reader.error('must be an object', 'Give an object.', null);
}

function readSource(source: Members): Pick<ReindexRequest, 'source' | 'sort'> {
  source.refuseNull(['type', 'query', 'sort', 'slice', '_source', 'remote']);
  const remote = source.read('remote', (reader) => readRemote(reader, source.get('query')?.value));
  return {
    source: {
      index: readStrings(source.required('index')),
      types: source.read('type', readStrings),
      query: remote ? undefined : queryIn(source, 'query'),
      slice: source.read('slice', readSlice),
      filter: source.read('_source', readSourceFilter),
      fresh: source.get('fresh')?.boolean(),
      remote,
    },
    sort: source.read('sort', readSort),
  };
}

function readRemote(reader: JsonReader, query: JsonValue | undefined): Remote {
  const remote = membersOf(reader, REMOTE_KEYS);
  return {
    host: readUnquoted(remote.required('host')),
    username: remote.read('username', readUnquoted),
    password: remote.read('password', readUnquoted),
    headers: remote.get('headers')?.value,
    query,
    socketTimeout: remote.read('socket_timeout', readTimeout),
    connectTimeout: remote.read('connect_timeout', readTimeout),
  };
}

function readUnquoted(reader: JsonReader): string {
  if (typeof reader.value === 'string') return reader.value;
  throw reader.error('must be a string', 'Put it in quotes.', null);
}

function readTimeout(reader: JsonReader): number {
  const millis = attempt(() => readDuration(reader));
  if (isFailure(millis)) throw new RestError(millis, { type: 'number_format_exception' });
  return millis;
}

function readDestination(reader: JsonReader): CopyDestination {
  const dest = new Members(reader, ['index', 'type', 'op_type', 'version_type', 'routing']);
  dest.refuseNull(['op_type', 'version_type']);
  return {
    index: dest.required('index').string(),
    type: dest.text('type'),
    createOnly: dest.get('op_type')?.choice(['index', 'create']) === 'create',
    versionType: dest.get('version_type')?.choice(VERSION_TYPES),
    routing: dest.read('routing', readRouting),
  };
}

function readRouting(reader: JsonReader): CopyDestination['routing'] {
  const routing = reader.string();
  if (routing.startsWith('=')) return routing.slice(1);
  if (routing === 'keep') return undefined;
  if (routing === 'discard') return null;
  throw reader.mustBe('"keep", "discard", or "=" and a value');
}
