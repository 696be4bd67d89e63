import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test, vi } from 'vitest';
import { type BulkOperation, createClient } from '../../sdk/index.ts';
import { startServer, type TestServer } from '../support/server.ts';

let server: TestServer;
beforeAll(async () => void (server = await startServer()));

const MAPPINGS = { properties: { n: { type: 'long' } } };

/** A new index, through a client that can delay each request and that records its batches. */
async function watched(delayOf: (request: number) => number = () => 0) {
  const seen = { sizes: [] as number[], underWay: 0, mostUnderWay: 0 };
  const watching: typeof fetch = async (url, request) => {
    const delay = delayOf(
      seen.sizes.push(JSON.parse(request?.body as string).variables.input.operations.length) - 1,
    );
    seen.mostUnderWay = Math.max(seen.mostUnderWay, ++seen.underWay);
    await sleep(delay);
    return fetch(url, request).finally(() => seen.underWay--);
  };
  const index = await server.newIndex(MAPPINGS);
  return { index, seen, loader: createClient({ url: server.url, fetch: watching }).index<any>(index.name) };
}

test('an array is cut into batches, and each failure comes with its item', async () => {
  const { index, seen, loader } = await watched();
  const items = Array.from({ length: 25 }, (_, n) => ({ n: n % 10 === 7 ? 'bad' : n }));
  const onProgress = vi.fn();
  const { succeeded, failed, failures } = await loader.load(items, { flushCount: 10, onProgress });

  expect([succeeded, failed, seen.sizes, await index.count()]).toEqual([23, 2, [10, 10, 5], 23]);
  expect(failures.map(({ position, error }) => [position, error.code])).toEqual([
    [7, 'INVALID_DOCUMENT'],
    [17, 'INVALID_DOCUMENT'],
  ]);
  expect(failures[1]?.item).toBe(items[17]);
  expect(onProgress).toHaveBeenCalledTimes(3);
  expect(onProgress).toHaveBeenLastCalledWith({ succeeded: 23, failed: 2 });
});

test('a stream is cut by its bytes', async () => {
  const { seen, loader } = await watched();
  await loader.load((ReadableStream as any).from(Array(5).fill({ pad: 'x'.repeat(1000) })), {
    flushBytes: 2000,
  });
  expect(seen.sizes).toEqual([2, 2, 1]);
});

test('a source that stalls has its items written all the same', async () => {
  const { index, loader } = await watched();
  async function* stalling() {
    yield { n: 1 };
    await vi.waitUntil(async () => (await index.count()) === 1, { timeout: 60_000 });
    yield { n: 2 };
  }
  expect((await loader.load(stalling(), { flushMillis: 10 })).succeeded).toBe(2);
});

test('the source is read no faster than the server takes it', async () => {
  const { seen, loader } = await watched(() => 20);
  let [written, mostAhead] = [0, 0];
  function* eager() {
    for (let n = 0; n < 100; n++) {
      mostAhead = Math.max(mostAhead, n - written);
      yield { n };
    }
  }
  await loader.load(eager(), {
    flushCount: 5,
    concurrency: 3,
    onProgress: ({ succeeded }) => (written = succeeded),
  });
  expect([seen.mostUnderWay, mostAhead, written]).toEqual([3, 15, 100]);
});

test('operations on one id stay in order, though the first batch is slow', async () => {
  const { index, loader } = await watched((request) => (request === 0 ? 100 : 0));
  await loader.load([1, 2, 3], {
    flushCount: 1,
    concurrency: 3,
    operation: (n) => ({ index: { id: 'same', document: { n } } }),
  });
  expect((await index.get('same'))?.source).toEqual({ n: 3 });
});

test('with slow replies and a short timer it ends, and blames the right item after a delete', async () => {
  const { loader } = await watched(() => 100);
  const operations: BulkOperation<object>[] = [
    { delete: { id: 'a' } },
    { update: { id: 'missing', doc: {} } },
    { index: { id: 'c', document: {} } },
  ];
  async function* trickle() {
    for (const operation of operations) yield sleep(15, operation);
  }
  const { failures } = await loader.load(trickle(), { flushMillis: 10, operation: (operation) => operation });
  expect(failures.map(({ item }) => item)).toEqual([operations[1]]);
});

test('when the source throws, what it gave is written and the error comes through', async () => {
  const { index, loader } = await watched();
  function* failing() {
    yield { n: 1 };
    throw new Error('The file is cut off.');
  }
  await expect(loader.load(failing())).rejects.toThrow('The file is cut off.');
  expect(await index.count()).toBe(1);
});

test('hits walks every match, and a Date in a query fits any format', async () => {
  const index = await server.newIndex({ properties: { day: { type: 'date', format: 'dd/MM/yyyy' } } });
  await index.load(Array.from({ length: 9 }, (_, n) => ({ day: `0${n + 1}/03/2024` })));
  const days: string[] = [];
  const query = { range: { field: 'day', gt: new Date('2024-03-02T00:00:00Z') } };
  for await (const { source } of index.hits({ query, sort: { field: 'day' }, first: 3 }))
    days.push(source.day.slice(0, 2));
  expect(days).toEqual(['03', '04', '05', '06', '07', '08', '09']);
});
