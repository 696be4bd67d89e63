import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { profileOf } from '../../support/profile.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';

let server: TestServer;
let other: TestServer;
beforeAll(async () => {
  server = await startServer();
  other = await startServer(server.database);
});

/** An index whose lane the server has found unchanged so often that it now assumes so. */
async function quietIndex() {
  const index = await server.newIndex({ properties: { name: { type: 'text' }, n: { type: 'integer' } } });
  await index.index({ name: 'red kettle', n: 1 }, { id: 1 });
  for (let searches = 0; searches < 12; searches++) await index.count();
  return { index, elsewhere: other.client.index(index.name) };
}

type Quiet = Awaited<ReturnType<typeof quietIndex>>;

test('a page and its count take one command', async () => {
  const { index } = await quietIndex();
  // The clock stands still, so the search does not pause between its count and its page on a slow machine.
  const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
  onTestFinished(() => clock.mockRestore());
  const commands = await profileOf(server, async () => {
    expect(await index.search()).toMatchObject({ totalCount: 1, hits: [{ id: '1', source: { n: 1 } }] });
  });
  const ofSearch = commands.filter(({ command }) => command.comment?.search);
  expect(ofSearch.map(({ command }) => command.pipeline?.at(-1).$unionWith.coll)).toEqual(['lanes']);
});

const idsIn = async ({ index }: Quiet) => (await index.search()).hits.map(({ id }) => id);
const red = { searchBox: { text: 'red teapot' } };

test.each<[string, (quiet: Quiet) => Promise<unknown>, unknown]>([
  ['a page', idsIn, ['1', '2']],
  [
    'an empty page',
    async ({ index }) => (await index.search({ query: { ids: { values: ['2'] } } })).hits.length,
    1,
  ],
  ['a count', ({ index }) => index.count(), 2],
  [
    'an aggregation',
    async ({ index }) => (await index.aggregate({ aggregations: { n: { stats: { field: 'n' } } } })).n.sum,
    3,
  ],
  ['a search box', async ({ index }) => (await index.search({ query: red })).droppedWords, []],
])("%s sees another server's write", async (_, read, expected) => {
  const quiet = await quietIndex();
  await quiet.elsewhere.index({ name: 'red teapot', n: 2 }, { id: 2 });
  expect(await read(quiet)).toEqual(expected);
});

test('a hit that another server has deleted is left out, and is no damage', async () => {
  const quiet = await quietIndex();
  await quiet.elsewhere.delete(1);
  expect(await idsIn(quiet)).toEqual([]);
});

test('an index that another server has deleted is not found', async () => {
  const quiet = await quietIndex();
  await quiet.elsewhere.deleteIndex();
  expect((await refusal(idsIn(quiet))).code).toBe('INDEX_NOT_FOUND');
});
