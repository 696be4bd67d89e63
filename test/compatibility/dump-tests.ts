import { MongoClient } from 'mongodb';
import { beforeAll, expect, test } from 'vitest';
import { type Client, createClient, type IndexClient } from '../../sdk/index.ts';
import { idsOf, propertiesOf } from '../engine/fields/support.ts';
import { freshDatabaseName, mongoUri } from '../support/mongo.ts';
import { refusal, startServer, type TestServer } from '../support/server.ts';
import { release, sourcesIn } from '../engine/tasks/support.ts';
import { restoreDump } from './dump.ts';
import { COUNTERS, EVENTS, EXACT_SOURCE, KEYED_UPDATE, SCRIPT, TEMPLATE } from './format-1/data.ts';

type Source = (typeof EVENTS)[number]['source'];

interface Dump {
  readonly format: number;
  readonly indexes: number;
  /** The indexes whose field "day" is becoming a date, each with the type that it has meanwhile. */
  readonly changing: [index: string, type: string][];
  readonly followAllow?: string[];
}

/** What holds of the dump of every format. The tests run in order: first those that read, and then those that write. */
export function testDump({ format, indexes, changing, followAllow }: Dump) {
  let server: TestServer;
  let client: Client;
  let events: IndexClient<any>;
  let notes: { keys: Record<string, string>; scroll: string; tasks: Record<string, string> };

  beforeAll(async () => {
    const database = freshDatabaseName();
    const mongo = new MongoClient(mongoUri(), { writeConcern: { w: 'majority' } });
    notes = await restoreDump(mongo.db(database), `test/compatibility/format-${format}/dump.jsonl`).finally(
      () => mongo.close(),
    );
    server = await startServer(database, { followAllow });
    client = createClient({ url: server.url, apiKey: notes.keys.admin, retries: 0 });
    events = client.index('events');
  });

  const eventsWhere = (holds: (source: Source) => boolean) =>
    EVENTS.filter(({ source }) => holds(source)).map(({ id }) => id);
  const byId = (documents: readonly { id: string; source: object }[]) =>
    Object.fromEntries(documents.map(({ id, source }) => [id, source]));
  const finish = (name: string) => release(client, { id: notes.tasks[name] } as any);

  test('a check finds nothing, with the tasks still under way', async () => {
    expect(await client.checkIndexes()).toMatchObject({
      status: 'SUCCEEDED',
      check: { indexes, found: 0, outdated: 0 },
    });
  });

  test('sources come back exactly', async () => {
    expect(await sourcesIn(events)).toEqual(byId(EVENTS));
    const headers = { authorization: `Bearer ${notes.keys.admin}` };
    expect(await (await fetch(`${server.url}/shop%2Fnotes/_source/exact`, { headers })).text()).toBe(
      EXACT_SOURCE,
    );
    expect(await idsOf(client.index('shop/notes'), { term: { field: '_routing', value: 'east' } })).toEqual([
      'exact',
    ]);
  });

  const term = (field: string, value: unknown) => ({ term: { field, value } });
  const above = (field: string, gt: unknown) => ({ range: { field, gt } });

  test.each<[object, (source: Source) => boolean]>([
    [above('at', '2024-03-01'), ({ at }) => at > '2024-03-02'],
    [above('seen', '2024-06-01T00:00:00.000000007Z'), ({ seen }) => /[89]Z/.test(seen)],
    [above('filed', '1969-12-31'), ({ filed }) => filed > '1970'],
    [above('opens', '19:00:00'), ({ opens }) => opens > '19'],
    [term('lasts', '+02:15:00'), ({ lasts }) => lasts === '+02:15:00'],
    [term('serial', 9_007_199_254_740_995n), ({ serial }) => serial === 9_007_199_254_740_995n],
    [above('guests', 20), ({ guests }) => Number(guests) > 20],
    [term('_ignored', 'guests'), ({ guests }) => guests === 'many'],
    [term('floor', -2), ({ floor }) => floor === -2],
    [term('stars', 1), ({ stars }) => stars === 1],
    [above('price', 9.25), ({ price }) => price > 9.25],
    [term('share', 0.375), ({ share }) => share === 0.375],
    [above('ratio', 4), ({ ratio }) => ratio > 4],
    [term('tags', 'tag4'), ({ tags }) => tags.includes('tag4')],
    [term('title.raw', 'Spring Tide'), ({ title }) => title === 'Spring Tide'],
    [{ matchPhrase: { field: 'title', text: 'after TIDE' } }, ({ title }) => title.includes('after tide')],
    [term('isPublic', true), ({ isPublic }) => isPublic],
    [term('host', '10.0.0.0/29'), ({ host }) => /^10\.0\.0\.[0-7]$/.test(host)],
    [{ exists: { field: 'badge' } }, () => true],
    [term('venue.city', 'Brest'), ({ venue }) => venue.city === 'Brest'],
  ])('the query %o finds its documents', async (query, holds) => {
    const expected = eventsWhere(holds);
    expect(expected).not.toEqual([]);
    expect(await idsOf(events, query)).toEqual(expected);
    expect(await events.count(query)).toBe(expected.length);
  });

  test('scores are those of BM25', async () => {
    const titles = new Map(EVENTS.map(({ id, source }) => [id, source.title.toLowerCase().split(' ')]));
    const matches = [...titles.values()].filter((words) => words.includes('tide')).length;
    const idf = Math.log(1 + (titles.size - matches + 0.5) / (matches + 0.5));
    const averageLength = [...titles.values()].flat().length / titles.size;

    const { hits } = await events.search({ query: { match: { field: 'title', text: 'tide' } }, first: 20 });
    expect(hits).toHaveLength(matches);
    for (const { id, score } of hits) {
      const words = titles.get(id)!;
      const frequency = words.filter((word) => word === 'tide').length;
      expect(score).toBeCloseTo(
        (idf * frequency * 2.2) / (frequency + 1.2 * (0.25 + (0.75 * words.length) / averageLength)),
        5,
      );
    }
  });

  test('a histogram and a sort are right', async () => {
    const months = [...new Set(EVENTS.map(({ source }) => source.at.slice(0, 7)))];
    const buckets = await events.dateHistogram({ field: 'at', interval: 'MONTH' });
    expect(buckets.map(({ start, count }) => [start.toISOString().slice(0, 7), count])).toEqual(
      months.map((month) => [month, eventsWhere(({ at }) => at.startsWith(month)).length]),
    );
    const { hits } = await events.search({ sort: [{ field: 'guests', direction: 'DESC' }], first: 2 });
    expect(hits.map(({ id }) => id)).toEqual(['e11', 'e10']);
  });

  test('aliases, templates, scripts, settings and stats groups are there', async () => {
    expect(await idsOf(client.index('public'), { exists: { field: 'at' } })).toEqual(
      eventsWhere(({ isPublic }) => isPublic),
    );
    expect(await client.listTemplates(TEMPLATE.name)).toMatchObject([TEMPLATE]);
    expect(await client.listScripts()).toMatchObject([SCRIPT]);
    expect(await client.getServerSettings()).toMatchObject({ defaultSearchTimeout: '90000ms' });
    expect(await client.getSearchStats({ index: ['events'] })).toMatchObject([
      { groups: [{ name: 'front-page', searches: 1 }] },
    ]);
  });

  test('keys keep their rights, their filters and their revocation', async () => {
    const withKey = (apiKey?: string) =>
      createClient({ url: server.url, apiKey, retries: 0 }).index('events');
    expect(await withKey(notes.keys.tenant).count()).toBe(
      eventsWhere(({ venue }) => venue.city === 'Vigo').length,
    );
    expect(await refusal(withKey(notes.keys.tenant).delete('e02'))).toMatchObject({ status: 403 });
    for (const key of [notes.keys.revoked, undefined])
      expect(await refusal(withKey(key).count())).toMatchObject({ status: 401 });
  });

  test('a scroll goes on where it was', async () => {
    const { hits } = await events.continueScroll(notes.scroll);
    expect(hits.map(({ id }) => id)).toEqual(EVENTS.slice(5, 10).map(({ id }) => id));
  });

  test('a tombstone refuses a late write, and a receipt a repeated one', async () => {
    expect(
      await refusal(events.index({}, { id: 'deleted', version: 41, versionType: 'EXTERNAL' })),
    ).toMatchObject({ code: 'VERSION_CONFLICT' });
    const shop = client.index<any>('shop/notes');
    expect(await shop.update('sum', KEYED_UPDATE)).toMatchObject({ result: 'UPDATED', version: 2 });
    expect(await shop.get('sum')).toMatchObject({ version: 2, source: { n: 6 } });
  });

  test('a task that has ended keeps its report', async () => {
    const task = await client.tasks.get(notes.tasks.ended!);
    expect(task).toMatchObject({
      status: 'FAILED',
      failed: COUNTERS.length,
      error: { code: 'INVALID_DOCUMENT' },
    });
    expect(task!.failures.map(({ id }) => id)).toEqual(COUNTERS.map(({ id }) => id));
  });

  test.each([
    [
      'update',
      'updated',
      { updated: 6 },
      COUNTERS.map(({ id, source }) => ({ id, source: { ...source, n: source.n + 10 } })),
    ],
    ['delete', 'thinned', { deleted: 5 }, COUNTERS.slice(0, 1)],
    ['reindex', 'copy', { created: 6 }, COUNTERS],
    ['check', 'checked', { check: { documents: 6, found: 0 } }, COUNTERS],
  ])('the unfinished %s takes each document once', async (name, index, counts, expected) => {
    expect(await client.tasks.get(notes.tasks[name]!)).toMatchObject({ status: 'RUNNING' });
    expect(await finish(name)).toMatchObject({ status: 'SUCCEEDED', ...counts });
    expect(await sourcesIn(client.index(index))).toEqual(byId(expected));
  });

  test.each(changing)(
    'the field change that was %s takes a write, and finishes',
    async (name, typeMeanwhile) => {
      const index = client.index<any>(name);
      expect((await propertiesOf(index)).day.type).toBe(typeMeanwhile);
      await index.index({ day: '01/03/2024' }, { id: 'later' });
      expect(await finish(name)).toMatchObject({ status: 'SUCCEEDED' });
      expect(await idsOf(index, above('day', '05/02/2024'))).toEqual(['c5', 'later']);
    },
  );

  test('further writes work, and a check still finds nothing', async () => {
    expect(await events.update('e00', { doc: { guests: 99, added: 'new' } })).toMatchObject({ version: 2 });
    await events.delete('e01');
    await events.index(EVENTS[2]!.source, { id: 'e12' });
    expect(await idsOf(events, above('guests', 70))).toEqual(['e00', 'e11']);
    expect(await events.count()).toBe(EVENTS.length);

    const logs = client.index('logs-new');
    await logs.index({ day: '24/12/2024' });
    expect(await propertiesOf(logs)).toEqual(TEMPLATE.mappings.properties);
    expect(await client.checkIndexes()).toMatchObject({
      status: 'SUCCEEDED',
      check: { indexes: indexes + 1, found: 0, outdated: 0 },
    });
  });

  return { client: () => client, notes: () => notes };
}
