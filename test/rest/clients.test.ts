import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Client as Elasticsearch } from '@elastic/elasticsearch';
import { Client as OpenSearch } from '@opensearch-project/opensearch';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { readDataset } from '../support/datasets.ts';
import { startServer, type TestServer } from '../support/server.ts';

const movies = readDataset<object[]>('movies.json').map((movie, row) => ({ ...movie, row }));
const mappings = {
  properties: {
    Title: { type: 'text', fields: { keyword: { type: 'keyword' } } },
    'Release Date': { type: 'date', format: 'MMM dd yyyy' },
    'IMDB Rating': { type: 'float' },
  },
};

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});

test.each([
  ['@elastic/elasticsearch', Elasticsearch],
  // The fork has kept the calls, under types of its own.
  ['@opensearch-project/opensearch', OpenSearch as unknown as typeof Elasticsearch],
])('%s loads and scrolls the movies with its helpers', async (name, Client) => {
  const index = name.slice(1).replace('/', '-');
  const client = new Client({ node: server.url, compression: 'gzip' });
  onTestFinished(() => client.close());
  await client.indices.create({ index, body: { mappings } });

  const loaded = await client.helpers.bulk({
    datasource: structuredClone(movies),
    onDocument: ({ row }) => ({ index: { _index: index, _id: String(row) } }),
    flushBytes: 200_000,
    refreshOnCompletion: index,
  });
  expect(loaded).toMatchObject({ successful: movies.length, failed: 0 });
  expect((await client.count({ index })).body.count).toBe(movies.length);

  const scrolled = [];
  for await (const movie of client.helpers.scrollDocuments({ index, size: 500, body: { sort: ['row'] } }))
    scrolled.push(movie);
  expect(scrolled).toEqual(movies);

  const searches = client.helpers.msearch({ operations: 2 });
  const found = await Promise.all(
    [7, 8].map((row) => searches.search({ index }, { query: { term: { row } } })),
  );
  searches.stop();
  expect(found.map(({ documents }) => documents)).toEqual([[movies[7]], [movies[8]]]);
});

test('elasticdump copies an index out and back in, equal', async () => {
  await server.rest('PUT', '/original', { mappings });
  await server.rest(
    'POST',
    '/original/_bulk',
    movies.flatMap((movie) => [{ index: { _id: movie.row } }, movie]),
  );
  await server.rest('PUT', '/original/_doc/exact?routing=r', '{"row":9007199254740993}');
  const folder = await mkdtemp(join(tmpdir(), 'kalends-dump-'));
  onTestFinished(() => rm(folder, { recursive: true }));

  const script = createRequire(import.meta.url).resolve('elasticdump/bin/elasticdump');
  for (const type of ['mapping', 'data']) {
    const file = join(folder, `${type}.json`);
    const options = [`--type=${type}`, '--limit=1000', '--support-big-int'];
    // With an empty environment, no proxy setting can send its requests elsewhere.
    const copy = (from: string, to: string) =>
      promisify(execFile)(process.execPath, [script, `--input=${from}`, `--output=${to}`, ...options], {
        env: {},
      });
    await copy(`${server.url}/original`, file);
    await copy(file, `${server.url}/copy`);
  }

  const contentsOf = async (name: string) => ({
    mappings: (await server.rest('GET', `/${name}/_mapping`)).body[name].mappings,
    documents: (await server.client.index(name).search({ first: 10_000 })).hits.map(
      ({ id, routing, source }) => ({ id, routing, source }),
    ),
  });
  const copied = await contentsOf('copy');
  expect(copied.documents).toHaveLength(movies.length + 1);
  expect(copied).toEqual(await contentsOf('original'));
});

test('both clients open, search and close a point in time', async () => {
  const [elastic, open] = [new Elasticsearch({ node: server.url }), new OpenSearch({ node: server.url })];
  onTestFinished(async () => void (await Promise.all([elastic.close(), open.close()])));
  const index = 'moments';
  await elastic.index({ index, body: { n: 1 } });
  const { id } = (await elastic.openPointInTime({ index, keep_alive: '5m' })).body;
  const { pit_id } = (await open.createPit({ index: [index], keep_alive: '1m' })).body;
  await elastic.index({ index, body: { n: 2 } });

  expect((await elastic.search({ body: { pit: { id } } })).body.hits.hits).toHaveLength(1);
  expect((await open.search({ body: { pit: { id: pit_id } } })).body.hits.hits).toHaveLength(1);
  expect((await elastic.fieldCaps({ index, fields: 'n' })).body.fields.n.long.searchable).toBe(true);
  await elastic.closePointInTime({ body: { id } });
  await open.deletePit({ body: { pit_id: [pit_id] } });
  expect((await open.getAllPits()).body.pits).toEqual([]);
});
