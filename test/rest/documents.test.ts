import { beforeAll, describe, expect, test } from 'vitest';
import { newName, startServer, type TestServer } from '../support/server.ts';

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
  await server.rest('PUT', '/shop');
});

const sourceOf = async (id: string) => (await server.rest('GET', `/shop/_source/${id}`)).body;
const statusesOf = ({ body }: { body: any }) =>
  body.items.map((item: any) => (Object.values(item)[0] as any).status);

test('a write says where the document is, also under a nested name and an odd id', async () => {
  const { status, headers, body } = await server.rest(
    'PUT',
    '/shop%2Forders/_doc/a%2Fb%20c?routing=eu&refresh',
    { n: 1 },
  );
  expect([status, headers.location]).toEqual([201, '/shop%2Forders/_doc/a%2Fb%20c?routing=eu']);
  expect(body).toEqual({
    _index: 'shop/orders',
    _type: '_doc',
    _id: 'a/b c',
    _version: 1,
    result: 'created',
    forced_refresh: true,
    _shards: { total: 1, successful: 1, failed: 0 },
    _seq_no: 0,
    _primary_term: 1,
  });
  expect((await server.rest('GET', headers.location ?? '')).body._source).toEqual({ n: 1 });
});

test('an external version keeps all 64 bits', async () => {
  const { text } = await server.rest(
    'PUT',
    '/shop/_doc/wide?version=9223372036854775807&version_type=external',
    {},
  );
  expect(text).toContain('"_version":9223372036854775807');
});

test('HEAD answers with a status alone', async () => {
  await server.rest('PUT', '/shop/_doc/here', {});
  const paths = [
    '/shop/_doc/here',
    '/shop/_source/here',
    '/shop/_doc/gone',
    '/shop/_source/gone',
    '/none/_doc/here',
  ];
  const replies = await Promise.all(paths.map((path) => server.rest('HEAD', path)));
  expect(replies.map(({ status, text }) => `${status}${text}`)).toEqual(['200', '200', '404', '404', '404']);
});

test('a get reports the fields in which a value was passed over', async () => {
  await server.rest('PUT', '/shop/_mapping', {
    properties: { age: { type: 'integer', ignore_malformed: true } },
  });
  await server.rest('PUT', '/shop/_doc/odd', { age: 'old' });
  expect((await server.rest('GET', '/shop/_doc/odd')).body._ignored).toEqual(['age']);
});

test.each([
  ['{"count":"many"}', 'mapper_parsing_exception'],
  ['{"day":"soon"}', 'mapper_parsing_exception'],
  ['{"_id":1}', 'mapper_parsing_exception'],
  ['{"count":', 'mapper_parsing_exception'],
  ['{"closed":{"new":1}}', 'strict_dynamic_mapping_exception'],
])('the document %s is a %s, by which log shippers know not to retry', async (document, type) => {
  const properties = { count: { type: 'long' }, day: { type: 'date' }, closed: { dynamic: 'strict' } };
  await server.rest('PUT', '/shop/_mapping', { properties });
  expect((await server.rest('POST', '/shop/_doc', document)).body).toMatchObject({
    status: 400,
    error: { type },
  });
});

describe('a bulk body', () => {
  test('may have CRLF and blank lines, may lack its last newline, and keeps documents exact', async () => {
    const exact = '{"z":1.50,"2":9007199254740993}';
    const text = `\r\n{"index":{"_id":"a"}}\r\n\r\n${exact}\r\n  \n{"create":{"_id":"b"}}\n{"n":1}`;
    const reply = await server.rest('POST', '/shop/_bulk', text, { 'content-type': 'application/x-ndjson' });
    expect([reply.body.errors, statusesOf(reply)]).toEqual([false, [201, 201]]);
    expect((await server.rest('GET', '/shop/_source/a')).text).toBe(exact);
  });

  test.each([
    ['is cut off', '{"index":{}}\n{"n":', /^Line 4/],
    ['has a bad escape', '{"index":{"_id":"\\q"}}\n{}\n', /^Line 3.*escape/],
    ['has a document with no action', '{"n":1}\n', /^Line 3.*index, create, update, delete/],
    ['ends after an action', '{"index":{}}\n', /^Line 3/],
    ['has two actions on a line', '{"index":{},"delete":{}}\n{}\n', /^Line 3/],
    ['has an unknown key', '{"index":{"pipeline":"geo"}}\n{}\n', /^Line 3.*"pipeline"/],
    ['has a delete with no id', '{"delete":{}}\n', /^Line 3.*"_id"/],
    ['has a misspelt update', '{"update":{"_id":"a"}}\n{"dac":{}}\n', /^Line 4.*Did you mean "doc"/],
  ])('that %s is refused by its line, and nothing is written', async (_, rest, reason) => {
    const { status, body } = await server.rest(
      'POST',
      '/shop/_bulk',
      `{"index":{"_id":"unwritten"}}\n{}\n${rest}`,
    );
    expect([status, body.error.reason]).toEqual([400, expect.stringMatching(reason)]);
    expect((await server.rest('HEAD', '/shop/_doc/unwritten')).status).toBe(404);
  });

  test('with bad items stores the good ones, and reports each in its place', async () => {
    const create = (id: string, document = '{"n":1}') => `{"create":{"_id":"${id}"}}\n${document}\n`;
    const text = [
      create('new'),
      create('new'),
      create('x'.repeat(513)),
      create('torn', '{"n":'),
      create('list', '[]'),
      create('last'),
    ];
    const reply = await server.rest('POST', '/shop/_bulk', text.join(''));
    expect([reply.status, reply.body.errors, statusesOf(reply)]).toEqual([
      200,
      true,
      [201, 409, 400, 400, 400, 201],
    ]);
    expect(reply.body.items[3].create).toMatchObject({
      _id: 'torn',
      error: { type: 'mapper_parsing_exception', reason: expect.stringMatching(/^Line 8/) },
    });
    expect(await sourceOf('last')).toEqual({ n: 1 });
  });

  test("takes the URL's routing, and null for what is absent", async () => {
    const lines = [{ index: { _id: null, _type: null } }, {}, { index: { _id: 7, routing: 'own' } }, {}];
    const ids = (await server.rest('POST', '/shop/_bulk?routing=url', lines)).body.items.map(
      (item: any) => item.index._id,
    );
    const { docs } = (await server.rest('POST', '/shop/_mget', { ids })).body;
    expect(docs.map((doc: any) => doc._routing)).toEqual(['url', 'own']);
  });
});

describe('on purpose', () => {
  test('a write is searchable at once, with refreshes off', async () => {
    const name = newName();
    await server.rest('PUT', `/${name}`, { settings: { refresh_interval: -1 } });
    await server.rest('POST', `/${name}/_doc?refresh=false`, {});
    expect(await server.client.index(name).count()).toBe(1);
  });

  test('wait_for_active_shards counts members of the replica set', async () => {
    const put = (count: string) =>
      server.rest('PUT', `/shop/_doc/copies?wait_for_active_shards=${count}`, {});
    expect((await put('2')).body).toMatchObject({
      status: 503,
      error: { type: 'unavailable_shards_exception' },
    });
    expect((await put('all')).status).toBe(201);
  });

  test('routing neither hides a document nor makes a second one', async () => {
    await server.rest('PUT', '/shop/_doc/routed?routing=a', {});
    expect((await server.rest('GET', '/shop/_doc/routed?routing=b')).body._routing).toBe('a');
    expect((await server.rest('PUT', '/shop/_doc/routed?routing=b', {})).body.result).toBe('updated');
  });

  test('concurrent updates all apply, with no retry_on_conflict', async () => {
    const keys = ['k1', 'k2', 'k3', 'k4', 'k5', 'k6'];
    await Promise.all(
      keys.map((key) =>
        server.rest('POST', '/shop/_update/busy', { doc: { [key]: 1 }, doc_as_upsert: true }),
      ),
    );
    expect(Object.keys(await sourceOf('busy')).sort()).toEqual(keys);
  });

  test('the name graphql is taken', async () => {
    expect((await server.rest('PUT', '/graphql/_doc/1', {})).body.error.type).toBe(
      'invalid_index_name_exception',
    );
  });

  test('a disabled source is hidden, and still takes updates', async () => {
    const name = newName();
    await server.rest('PUT', `/${name}`, {
      mappings: { _source: { enabled: false }, properties: { a: { type: 'long', store: true } } },
    });
    await server.rest('PUT', `/${name}/_doc/1`, { a: 1 });
    const { body } = await server.rest('POST', `/${name}/_update/1?_source=true`, { doc: { b: 2 } });
    expect([body.result, body.get._source]).toEqual(['updated', undefined]);
    expect((await server.rest('GET', `/${name}/_doc/1?stored_fields=a`)).body.fields).toEqual({ a: [1] });
    expect((await server.rest('GET', `/${name}/_source/1`)).body.error.type).toBe(
      'resource_not_found_exception',
    );
  });

  test('a number in a date field is an epoch, and YYYY beside MM is refused', async () => {
    await server.rest('PUT', '/shop/_mapping', { properties: { at: { type: 'date', store: true } } });
    await server.rest('PUT', '/shop/_doc/dated', { at: [2015, -1] });
    expect((await server.rest('GET', '/shop/_doc/dated?stored_fields=at')).body.fields.at).toEqual([
      '1970-01-01T00:00:02.015Z',
      '1969-12-31T23:59:59.999Z',
    ]);
    const { body } = await server.rest('PUT', '/shop/_mapping', {
      properties: { on: { type: 'date', format: 'YYYY-MM-dd' } },
    });
    expect([body.status, body.error.reason]).toEqual([400, expect.stringContaining('yyyy')]);
  });
});
