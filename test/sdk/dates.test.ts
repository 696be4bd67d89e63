import { expect, test } from 'vitest';
import { callRest } from '../support/rest.ts';
import { startServer } from '../support/server.ts';

const server = await startServer();
const dated = server.client.withDates();
const day = new Date('2024-03-02T00:00:00Z');
const later = new Date('2024-03-05T00:00:00Z');
const DAY = { type: 'date', format: 'dd/MM/yyyy' };

test.each([
  [{ type: 'date' }, '2024-03-02T00:00:00.000Z'],
  [DAY, '02/03/2024'],
  [{ type: 'date', format: 'epoch_millis' }, day.getTime()],
  [{ type: 'date', format: 'epoch_second' }, day.getTime() / 1000],
  [{ type: 'date', format: 'date_time_no_millis' }, '2024-03-02T00:00:00Z'],
  [{ type: 'date', format: 'basic_date||date_time' }, '2024-03-02T00:00:00.000Z'],
  [{ type: 'date', format: 'd MMMM yyyy', locale: 'de' }, '2 März 2024'],
  [{ type: 'date_nanos', format: 'basic_date' }, '20240302'],
  [{ type: 'datetime', format: 'yyyy-DDD' }, '2024-062'],
])('a Date is written to %j in its format, and read back as a Date', async (at, stored) => {
  const index = await server.newIndex({ properties: { at } });
  await index.index({ at: day }, { id: 1 });
  expect((await index.get(1))?.source).toEqual({ at: stored });
  expect((await dated.index(index.name).get(1))?.source).toEqual({ at: day });
  expect(await index.count({ term: { field: 'at', value: day } })).toBe(1);
});

test('every kind of write takes a Date', async () => {
  const index = await server.newIndex({ properties: { at: DAY } });
  await index.load([1, 2, 3], { operation: (id) => ({ index: { id, document: { at: day } } }) });
  await index.update(2, { doc: { at: later } });
  await index.update(3, { script: { source: 'ctx._source.at = params.at', params: { at: later } } });
  await index.update(4, { doc: {}, upsert: { at: [day, later] } });
  expect((await index.getMany([1, 2, 3, 4])).map(({ document }) => document?.source.at)).toEqual([
    '02/03/2024',
    '05/03/2024',
    '05/03/2024',
    ['02/03/2024', '05/03/2024'],
  ]);
});

test('a Date that the format cannot hold is refused, and so is other ISO text', async () => {
  const index = await server.newIndex({ properties: { at: DAY } });
  await expect(index.index({ at: new Date('2024-03-02T10:00Z') })).rejects.toThrow(/cannot hold .* exactly/);
  await expect(index.index({ at: '2024-03-02' })).rejects.toThrow(/does not match the format/);
  expect(await index.count()).toBe(0);
});

test('only the values of date fields become Dates, wherever they lie, and can be written back', async () => {
  const properties = {
    at: DAY,
    text: { type: 'keyword' },
    valid: { ...DAY, type: 'date_range' },
    legs: { type: 'nested', properties: { at: DAY } },
    crew: { properties: { born: DAY } },
  };
  const index = dated.index((await server.newIndex({ dynamic: false, properties })).name);
  const others = { text: day.toISOString(), unmapped: { kalends_dates: day.toISOString() } };
  const common = {
    at: [day, null, [later]],
    legs: [{ to: 'a' }, { at: later }],
    'crew.born': day,
    ...others,
  };
  await index.index({ ...common, valid: { gte: day, lte: '05/03/2024' } }, { id: 1 });
  const expected = { ...common, valid: { gte: day, lte: new Date('2024-03-05T23:59:59.999Z') } };
  const { source } = (await index.get(1))!;
  expect(source).toEqual(expected);
  expect((await index.index(source, { id: 1, returnDocument: true })).document.source).toEqual(expected);
  expect((await index.get(1, { source: { includes: ['legs.at'] } }))?.source).toEqual({
    legs: [{ at: later }],
  });
  expect((await index.get(1, { source: { enabled: false } }))?.source).toBeNull();
});

test('a malformed date is an invalid Date, which cannot be written back', async () => {
  const { name } = await server.newIndex({ properties: { at: { ...DAY, ignore_malformed: true } } });
  const index = dated.index<{ at: Date }>(name);
  const { source } = (await index.index({ at: 'soon' } as never, { returnDocument: true })).document;
  expect(source.at.getTime()).toBeNaN();
  await expect(index.index(source)).rejects.toThrow(/invalid Date/);
});

test('every call that returns a document has its dates', async () => {
  const { name } = await server.newIndex({ properties: { at: DAY, kind: { type: 'keyword' } } });
  const index = dated.with({ retries: 0 }).index(name).with({ retries: 1 });
  const changes = index.changes();
  await changes.next();
  const source = { at: day, kind: 'a' };
  const { items } = await index.bulk([{ index: { id: 1, document: source } }], { returnDocument: true });
  let change = (await changes.next()).value;
  while (change.kind === 'CHECKPOINT') change = (await changes.next()).value;
  await changes.return(undefined);
  const { hits, aggregations } = await index.search({
    collapse: 'kind',
    innerHits: { all: {} },
    aggregations: { top: { topHits: {} } },
  });
  const documents = [
    items[0]?.document,
    change.document,
    hits[0],
    hits[0]?.innerHits?.all?.hits[0],
    aggregations.top.hits[0],
    (await index.openScroll()).hits[0],
    (await index.getMany([1]))[0]?.document,
    (await dated.getMany([{ index: name, id: 1 }]))[0]?.document,
    (await index.update(1, { doc: {}, returnDocument: true })).document,
  ];
  expect(documents.map((document) => document?.source)).toEqual(documents.map(() => source));
  expect(await index.get(1)).toEqual({ ...(await server.client.index(name).get(1)), source });
});

test('REST converts a timestamp too', async () => {
  const { name } = await server.newIndex({ properties: { at: DAY } });
  await callRest(server.url, 'PUT', `/${name}/_doc/1`, { at: day.toISOString() });
  expect((await callRest(server.url, 'GET', `/${name}/_source/1`)).body).toEqual({ at: '02/03/2024' });
});

// Last, since the first key closes the server.
test('a key that names its fields gets no date of another', async () => {
  const index = await server.newIndex({ properties: { at: DAY, audited: DAY } });
  await index.index({ at: day, audited: later }, { id: 1 });
  const admin = await server.client.createApiKey({ name: 'admin', admin: ['*'] });
  const { secret } = await server.client
    .with({ apiKey: admin.secret })
    .createApiKey({ name: 'page', read: [index.name], fields: ['at'] });
  const client = server.client.with({ apiKey: secret });
  const sourceDates = { at: day.toISOString() };
  expect(
    await client.graphql(`{
      document(index: "${index.name}", id: 1) { sourceDates }
      search(index: "${index.name}") { nodes { sourceDates } }
    }`),
  ).toEqual({ document: { sourceDates }, search: { nodes: [{ sourceDates }] } });
});
