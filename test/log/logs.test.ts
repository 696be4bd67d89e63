import { MongoClient, MongoNetworkError } from 'mongodb';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createClient } from '../../sdk/index.ts';
import { createLog } from '../../server/log/log.ts';
import { API_KEY, embedListening, WITH_KEY } from '../support/embed.ts';
import { freshDatabaseUri, serve, until } from '../support/process.ts';
import { callRest } from '../support/rest.ts';
import { refusal } from '../support/server.ts';

const entriesOf = (log: string) =>
  log
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

test("a process's whole log holds nothing that users sent, and no secret", async () => {
  const MONGODB_URI = freshDatabaseUri();
  const env = { MONGODB_URI, KALENDS_API_KEY: API_KEY, KALENDS_ENCRYPTION_KEY: 'canary-secret' };
  const kalends = await serve(['--log-level', 'debug', '--slow-query-threshold', '0'], env);
  const rest = (method: string, path: string, body?: object | string, headers = {}) =>
    callRest(kalends.url, method, path, body, { ...WITH_KEY, ...headers });

  await rest('PUT', '/notes/_doc/canary-id?routing=canary', { title: 'canary', n: 1 });
  await rest('PUT', '/notes/_doc/2', { n: 'canary' });
  await rest('PUT', '/notes/_doc/2', '{canary');
  await rest('GET', '/notes/_search?q=title:canary');
  await rest('POST', '/notes/_search', {
    query: { terms: { title: { index: 'notes', id: 'canary-id', path: 'title' } } },
    aggs: { canary: { filters: { filters: { canary: { term: { title: 'canary' } } } } } },
  });
  await rest('POST', '/notes/_update/canary-id?routing=canary', { script: 'ctx._source.canary.canary()' });
  await rest('GET', '/_canary/canary?canary');
  await rest('POST', '/graphql', {
    query: 'query canary { canary: document(index: "notes", id: "canary") { id } }',
  });
  await rest('POST', '/graphql', { query: '{ canary }' });
  for (const header of ['authorization', 'origin', 'x-request-id', 'user-agent'])
    await rest('GET', '/', undefined, { [header]: 'Bearer canary' });

  // With an index that Kalends does not expect, MongoDB refuses a second copy, and quotes the document.
  const mongo = await MongoClient.connect(MONGODB_URI);
  onTestFinished(() => mongo.close());
  const collections = await mongo.db().collections();
  const documents = collections.find(({ collectionName }) => collectionName.startsWith('documents.'))!;
  await documents.createIndex({ src: 1 }, { unique: true });
  const notes = createClient({ url: kalends.url, retries: 0, headers: WITH_KEY }).index('notes');
  const fault = await refusal(notes.index({ title: 'canary', n: 1 }, { id: 'canary-copy' }));
  await kalends.stop();

  const log = kalends.stdout + kalends.stderr;
  const password = /:([^:@/]+)@/.exec(MONGODB_URI)?.[1] ?? API_KEY;
  for (const secret of ['canary', API_KEY, password]) expect(log).not.toContain(secret);
  expect([fault.code, fault.hint]).toEqual(['INTERNAL', expect.stringContaining(fault.requestId!)]);
  expect(entriesOf(kalends.stderr).filter(({ requestId }) => requestId === fault.requestId)).toMatchObject([
    { level: 'error', err: { type: 'MongoServerError', code: 11_000, stack: expect.any(Array) } },
    { level: 'info', msg: 'Request', keyId: 'environment', operation: 'indexDocument', code: 'INTERNAL' },
  ]);
  expect(log.match(/Slow query/g)).toHaveLength(2);
});

test.each([
  { origin: 'uncaughtException', fault: 'throw new RangeError(process.env.WORD)' },
  { origin: 'unhandledRejection', fault: 'Promise.reject(new RangeError(process.env.WORD))' },
])('an $origin is logged, and ends the process', async ({ origin, fault }) => {
  const preload = encodeURIComponent(`process.on('SIGUSR2', () => { ${fault} })`);
  const env = { MONGODB_URI: freshDatabaseUri(), NODE_OPTIONS: `--import=data:text/javascript,${preload}` };
  const kalends = await serve([], { ...env, WORD: 'canary' });
  expect(await kalends.stop('SIGUSR2')).toEqual({ code: 1, signal: null });
  expect(entriesOf(kalends.stderr)).toMatchObject([{ level: 'fatal', origin, err: { type: 'RangeError' } }]);
  expect(kalends.stderr).not.toContain('canary');
});

describe('a logged error', () => {
  function logged(err: unknown, format: 'json' | 'text' = 'json') {
    let text = '';
    createLog('info', { format, stream: { write: (line) => (text += line) } }).error({ err });
    return text;
  }

  test.each([
    ['a message', new SyntaxError('canary')],
    ['a message that looks like a stack', new Error('x\n    at canary (canary.js:1:1)')],
    ['a message that was changed', Object.assign(new Error('x\n    at canary:1:1'), { message: 'x' })],
    ['its members', Object.assign(new Error(), { keyValue: 'canary', code: 'a canary' })],
    ['its causes', new Error('', { cause: new Error('canary', { cause: { canary: 1 } }) })],
    ['the key that was read', new TypeError("Cannot read properties of null (reading 'canary')")],
    ['a password', new MongoNetworkError('mongodb://ann:canary@db failed')],
    ['what is no error', 'canary'],
  ])('loses %s', (_what, error) => {
    expect(logged(error)).not.toContain('canary');
  });

  test('keeps where it happened, and why a connection failed', () => {
    const error = new Error('canary', { cause: new MongoNetworkError('connect ECONNREFUSED 127.0.0.1:1') });
    expect(JSON.parse(logged(error)).err).toMatchObject({
      stack: expect.arrayContaining([expect.stringContaining('logs.test.ts')]),
      cause: { type: 'MongoNetworkError', message: 'connect ECONNREFUSED 127.0.0.1:1' },
    });
    expect(logged(error, 'text')).toMatch(/^\d\d:\d\d:\d\d error \n {2}Error\n {4}at .*logs\.test\.ts/);
  });
});

describe('a request', () => {
  let kalends: Awaited<ReturnType<typeof embedListening>>;
  const linesOf = async (id: unknown) => {
    const own = () => kalends.log.filter(({ requestId }) => requestId === id);
    await until(() => own().some(({ msg }) => msg === 'Request'));
    return own();
  };

  beforeAll(async () => {
    kalends = await embedListening({ slowQueryThreshold: 0 });
    await kalends.call('PUT', '/notes/_doc/1', {}, { title: 'a', day: '2024-01-01', n: 1 });
  });

  test.each<[Record<string, string>, RegExp]>([
    [{ 'x-request-id': 'req-1', 'x-opaque-id': 'job-1' }, /^req-1$/],
    [{ 'x-opaque-id': 'job-2' }, /^job-2$/],
    [{ 'x-request-id': 'two words' }, /^[\da-f-]{36}$/],
    [{ 'x-request-id': 'x'.repeat(129) }, /^[\da-f-]{36}$/],
  ])('that sends %o has the id %s', async (sent, id) => {
    const { headers } = await kalends.call('GET', '/notes/_doc/1', sent);
    expect([headers['x-request-id'], headers['x-opaque-id']]).toEqual([
      expect.stringMatching(id),
      sent['x-opaque-id'],
    ]);
    expect(await linesOf(headers['x-request-id'])).toMatchObject([
      {
        method: 'GET',
        api: 'rest',
        operation: 'GET /{index}/{type}/{id}',
        status: 200,
        millis: expect.any(Number),
      },
    ]);
  });

  test.each([
    ['/graphql', '{ __typename a: health { status } b: health { status } }', 'health'],
    ['/graphql', '{ health { status } document(index: "notes", id: "1") { id } }', 'several'],
    ['/graphql', '{ __schema { description } }', 'introspection'],
    ['/graphql', '{ nothing }', 'none'],
    ['/graphql/notes', '{ notes { totalCount } }', 'typed'],
  ])('to %s for %s is named %s', async (path, query, operation) => {
    const { headers } = await kalends.call('POST', path, {}, { query });
    expect((await linesOf(headers['x-request-id'])).find(({ api }) => api)).toMatchObject({ operation });
  });

  test('that is refused gives the SDK its id', async () => {
    const { requestId } = await refusal(kalends.client.index('missing').count());
    expect(await linesOf(requestId)).toContainEqual(expect.objectContaining({ code: 'INDEX_NOT_FOUND' }));
  });

  test('that is slow is logged by its shape, over REST and over GraphQL', async () => {
    const filter = [{ range: { day: { gte: 'now-1d' } } }, { term: { n: 1 } }, { term: { n: 2 } }];
    await kalends.call(
      'POST',
      '/notes/_search',
      { 'x-request-id': 'slow' },
      {
        query: { bool: { must: { match: { title: 'a' } }, filter } },
        sort: ['day'],
        aggs: { byN: { terms: { field: 'n' }, aggs: { last: { max: { field: 'day' } } } } },
      },
    );
    expect((await linesOf('slow'))[0]).toMatchObject({
      level: 'warn',
      msg: 'Slow query',
      operation: 'POST /{index}/_search',
      index: 'notes',
      millis: expect.any(Number),
      query: 'bool(must: match(title); filter: range(day), 2×term(n))',
      sort: 'day',
      aggregations: 'terms(n) { stats(day) }',
    });

    await kalends.client.index('notes').search({ query: { exists: { field: 'n' } } });
    await until(() =>
      kalends.log.some(({ operation, query }) => operation === 'search' && query === 'exists(n)'),
    );
  });
});
