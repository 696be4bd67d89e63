import {
  closePointsInTime,
  listPointsInTime,
  openPointInTime,
  type PointInTime,
} from '../../engine/points-in-time/points-in-time.ts';
import { JsonReader } from '../../json/reader.ts';
import { INDEX_PARAMS } from '../index-params.ts';
import { Members } from '../members.ts';
import { readDuration } from '../params.ts';
import type { RestRequest, Route } from '../route.ts';
import { readStrings } from '../source-params.ts';
import { searchShardsOf } from './reply.ts';
import { searchedIn } from './url-params.ts';

// Elasticsearch and OpenSearch have routes of their own to open and close a point in time. A search names it alike in both.

const OPEN_PARAMS = [...INDEX_PARAMS, 'keep_alive', 'routing', 'preference', 'fresh'];

function open({ context, params, signal }: RestRequest, addsTiebreaker: boolean): Promise<PointInTime> {
  const keepAlive = readDuration(
    new JsonReader(params.required('keep_alive'), 'keep_alive', 'INVALID_ARGUMENT'),
  );
  return openPointInTime(context, { ...searchedIn(params, signal), keepAlive, addsTiebreaker });
}

const closed = (ids: readonly string[]): object => ({
  pits: ids.map((id) => ({ successful: true, pit_id: id })),
});

export const pointInTimeRoutes: readonly Route[] = [
  {
    methods: ['POST'],
    paths: ['/{index}/_pit'],
    params: [...OPEN_PARAMS, 'allow_partial_search_results', 'max_concurrent_shard_requests'],
    takesBody: true,
    async handle(call) {
      // Some clients send an empty object.
      call.body.reader().members([]);
      return { body: { id: (await open(call, true)).id, _shards: searchShardsOf(call.context) } };
    },
  },
  {
    methods: ['DELETE'],
    paths: ['/_pit'],
    takesBody: true,
    async handle({ context, body }) {
      const id = new Members(body.reader(), ['id']).required('id').string();
      const { length } = await closePointsInTime(context, [id]);
      return { status: length > 0 ? 200 : 404, body: { succeeded: true, num_freed: length } };
    },
  },
  {
    methods: ['POST'],
    paths: ['/{index}/_search/point_in_time'],
    params: [...OPEN_PARAMS, 'allow_partial_pit_creation'],
    async handle(call) {
      call.params.boolean('allow_partial_pit_creation');
      const { id, openedAt } = await open(call, false);
      return { body: { pit_id: id, _shards: searchShardsOf(call.context), creation_time: openedAt } };
    },
  },
  {
    methods: ['DELETE'],
    paths: ['/_search/point_in_time'],
    takesBody: true,
    async handle({ context, body }) {
      const ids = readStrings(new Members(body.reader(), ['pit_id']).required('pit_id'));
      await closePointsInTime(context, ids);
      // As in OpenSearch, closing one that has already gone succeeds.
      return { body: closed(ids) };
    },
  },
  {
    methods: ['DELETE'],
    paths: ['/_search/point_in_time/_all'],
    handle: async ({ context }) => ({ body: closed(await closePointsInTime(context, 'all')) }),
  },
  {
    methods: ['GET'],
    paths: ['/_search/point_in_time/_all'],
    async handle({ context }) {
      const pits = (await listPointsInTime(context)).map(({ id, openedAt, keepAlive }) => ({
        pit_id: id,
        creation_time: openedAt,
        keep_alive: keepAlive,
      }));
      return { body: { pits } };
    },
  },
];
