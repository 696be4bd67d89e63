import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Client } from '@elastic/elasticsearch';
import pino from 'pino';
import pinoElasticsearch from 'pino-elasticsearch';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import winston from 'winston';
import { ElasticsearchTransport, type ElasticsearchTransportOptions } from 'winston-elasticsearch';
import { until } from '../support/process.ts';
import { startServer, type TestServer } from '../support/server.ts';

// Each shipper brings version 8 of Elasticsearch's client. Neither loads an APM agent unless it is given one.

const EVENTS = Array.from({ length: 40 }, (_, order) => ({
  level: order % 5 === 0 ? ('error' as const) : ('info' as const),
  message: `${order % 5 === 0 ? 'payment failed' : 'order shipped'} for customer ${order}`,
  order,
}));

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});

async function sourcesOf(index: string, field: string) {
  const { hits } = await server.client.index(index).search({ first: 100, sort: [{ field }] });
  return hits.map(({ source }) => source);
}

describe('winston-elasticsearch', () => {
  /** Its flush interval is also the timeout of its writes, so the tests make that long and flush by hand. */
  async function ship(options: ElasticsearchTransportOptions) {
    const transport: any = new ElasticsearchTransport({
      clientOpts: { node: server.url },
      flushInterval: 60_000,
      ...options,
    });
    const problems: Error[] = [];
    for (const event of ['warning', 'error']) transport.on(event, (error: Error) => problems.push(error));
    onTestFinished(async () => {
      transport.bulkWriter.stop();
      await transport.client.close();
    });
    // It starts by looking for its template, and stores it if need be.
    const methods: string[] = [];
    (transport.client.diagnostic ?? transport.client).on('response', (_error: unknown, { meta }: any) =>
      methods.push(meta.request.params.method),
    );
    await until(() => methods.includes(options.indexTemplate ? 'PUT' : 'HEAD'));

    const logger = winston.createLogger({ transports: [transport] });
    for (const event of EVENTS) logger.log({ ...event });
    const logs = `${options.indexPrefix}-*`;
    await until(async () => {
      await transport.flush();
      return problems.length > 0 || (await server.client.index(logs).count()) >= EVENTS.length;
    });
    expect(problems).toEqual([]);
    return sourcesOf(logs, 'fields.order');
  }

  test.each([
    ['buffered', true],
    ['unbuffered', false],
  ])('ships %s logs', async (indexPrefix, buffering) => {
    expect(await ship({ indexPrefix, buffering })).toEqual(
      EVENTS.map(({ level, message, order }) => ({
        '@timestamp': expect.any(String),
        message,
        severity: level,
        fields: { order },
      })),
    );
  });

  // It stores its template only through version 7 of the client: it misreads version 8's "no such template".
  test('stores its own template, less the data stream, and its logs get that mapping', async () => {
    const own = createRequire(import.meta.url)('winston-elasticsearch/index-template-mapping.json');
    const refused = await server.rest('PUT', '/_index_template/as-it-is', own);
    expect([refused.status, refused.body.error.field]).toEqual([400, 'data_stream']);

    await ship({
      client: new Client({ node: server.url }) as any,
      indexPrefix: 'logs-app-default',
      indexTemplate: { ...own, data_stream: undefined },
    });
    const [index] = await server.client.listIndexes('logs-app-*');
    expect(index!.settings).toMatchObject({ 'mapping.total_fields.limit': 3000 });
    expect(index!.fields.find(({ path }) => path === 'severity')?.type).toBe('keyword');
  });
});

test.each([
  ['its default options', { index: 'pino' }],
  ['op_type create', { index: 'pino-created', opType: 'create' as const }],
])('pino-elasticsearch ships logs with %s', async (_name, options) => {
  const stream = pinoElasticsearch({ node: server.url, ...options });
  const dropped: unknown[] = [];
  stream.on('insertError', (error) => dropped.push(error));
  const logger = pino(stream);
  for (const { level, message, order } of EVENTS) logger[level]({ order }, message);
  stream.end();

  const [stats] = await once(stream, 'insert');
  expect([stats, dropped]).toMatchObject([{ successful: EVENTS.length, failed: 0 }, []]);
  expect(await sourcesOf(options.index, 'order')).toMatchObject(
    EVENTS.map(({ level, message, order }) => ({ level: pino.levels.values[level], msg: message, order })),
  );
  const { fields } = (await server.client.index(options.index).getIndex())!;
  expect(fields.find(({ path }) => path === 'time')?.type).toBe('date');
});

describe('what shippers add to a write', () => {
  test.each([
    ['a null pipeline', '', { index: { pipeline: null } }],
    ['the pipeline "_none"', '?pipeline=_none', { index: { pipeline: '_none' } }],
    ['a note beside the action', '', { index: {}, attempts: 2 }],
  ])('%s is accepted', async (_name, query, action) => {
    const index = await server.newIndex();
    await server.rest('POST', `/${index.name}/_bulk${query}`, [action, { n: 1 }]);
    expect(await index.count()).toBe(1);
  });

  test.each([
    ['a pipeline in an action', '_bulk', [{ index: { pipeline: 'geo' } }, {}], /ingest "pipeline"/],
    ['a pipeline for a bulk', '_bulk?pipeline=geo', [{ index: {} }, {}], /ingest "pipeline"/],
    ['a pipeline for a document', '_doc?pipeline=geo', {}, /ingest "pipeline"/],
    ['a pipeline beside the action', '_bulk', [{ index: {}, pipeline: 'geo' }, {}], /beside the action/],
    ['an id beside the action', '_bulk', [{ index: {}, _id: '1' }, {}], /beside the action/],
    ['a second action', '_bulk', [{ index: {}, delete: { _id: '1' } }, {}], /one of the keys/],
  ])('%s is refused, and nothing is stored', async (_name, path, body, reason) => {
    const index = await server.newIndex();
    const reply = await server.rest('POST', `/${index.name}/${path}`, body);
    expect([reply.status, reply.body.error.reason]).toEqual([400, expect.stringMatching(reason)]);
    expect(await index.count()).toBe(0);
  });
});
