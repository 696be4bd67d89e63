// generate.test.ts compiles this beside freshly generated types, and then runs it.
import { createClient, type TypedIndexClient, type TypedQuery } from '../../sdk/index.ts';
import type { CountDocument } from '../../sdk/nodes.ts';
import type { Indexes } from './kalends.generated.ts';

type Same<Left, Right> =
  (<T>() => T extends Left ? 1 : 2) extends <T>() => T extends Right ? 1 : 2 ? true : false;

/** Compiles only if the value's type is exactly the one given. */
const has =
  <Expected>() =>
  <Actual>(value: Actual, ..._proof: Same<Expected, Actual> extends true ? [] : [never]) =>
    value;

type Maybe<Value> = Value | null | undefined;

export async function right(url: string) {
  const client = createClient<Indexes>({ url });
  const trips = client.index('trips');
  const at = new Date('2024-05-01T10:00:00Z');
  const [wide, day] = [9007199254740993n, new Date('2024-05-01')];
  const written = await trips.index(
    { at, day: { _datetime: day }, serial: wide, from: 'SFO', note: 'Fog', tags: 'a', 'US Gross': null },
    { id: 'a', returnDocument: true },
  );
  has<Maybe<number | bigint>>()(written.document.source.serial);
  await trips.update('a', { doc: { delay: 5, crew: { name: 'Ada', age: 36 }, legs: [{ to: 'LAX' }] } });
  await trips.load([{ at, from: 'OAK' }]);
  await client.bulk([
    { index: { index: 'shop/empty', document: { any: 1 } } },
    { delete: { index: 'trips', id: 0 } },
  ]);

  const query: TypedQuery<Indexes['trips']> = {
    bool: {
      must: [
        { match: { field: 'note', text: 'fog' } },
        { multiMatch: { text: 'fog', fields: ['note^2', 'crew.*'], lenient: true } },
      ],
      filter: [
        { range: { field: 'at', gte: at, lt: 'now/d', timeZone: 'Europe/Berlin' } },
        { term: { field: 'serial', value: wide } },
        { term: { field: 'at._month', value: at } },
        { terms: { field: 'note.keyword', values: ['Fog'] } },
        { exists: { field: 'crew' } },
      ],
    },
  };
  const { hits, totalCount } = await trips.with({ retries: 0 }).search({
    query,
    postFilter: { term: { field: 'day', value: day } },
    sort: { field: 'delay', direction: 'DESC' },
    source: { includes: ['serial', 'crew.name', 'legs.to'] },
  });
  const { source } = hits[0]!;
  has<number>()(totalCount);
  has<'serial' | 'crew' | 'legs'>()('crew' as keyof typeof source);
  has<Maybe<{ name?: string | null }>>()(source.crew);
  has<undefined>()((await trips.search({ totalCount: false })).totalCount);
  has<null>()((await trips.get('a', { source: { enabled: false } }))!.source);
  has<Maybe<string | string[]>>()((await trips.get('a'))!.source.tags);
  has<Maybe<{ name?: string | null }>>()(
    (await trips.get('a', { source: { excludes: ['crew.age'] } }))!.source.crew,
  );
  has<Maybe<number>>()((await trips.get('a', { source: { includes: ['d*'] } }))!.source.delay);

  const { days, recent } = await trips.aggregate({
    aggregations: {
      days: {
        dateHistogram: { field: 'at', interval: 'DAY' },
        aggregations: { worst: { max: { field: 'delay' } } },
      },
      recent: { filter: { query: { range: { field: 'day', gte: day } } } },
    },
  });
  has<number | null>()(days[0]!.worst);
  const { latest, brief, p95, mean } = await trips.aggregate({
    aggregations: {
      latest: { topHits: { sort: { field: 'at' }, highlight: { fields: ['from'] } } },
      brief: { topHits: { source: { includes: ['delay'] } } },
      p95: { percentiles: { field: 'delay', percents: [95] } },
      mean: { weightedAvg: { script: { source: '1' }, weight: { field: 'delay' } } },
    },
  });
  has<Maybe<string>>()(latest.hits[0]!.source.from);
  has<{ delay?: number | null }>()(brief.hits[0]!.source);
  has<number | null>()(p95[0]!.value);
  has<number | null>()(mean);
  const untyped = await createClient({ url }).index<{ from: string }>('trips').get('a');
  has<string>()(untyped!.source.from);
  const onAlias = await client.index('from-sfo').count({ prefix: { field: 'from', value: 'S' } });
  return { source, totalCount, worst: days[0]!.worst, recent: recent.count, onAlias };
}

/** What urql and Apollo infer from a document node. */
type Counted = ReturnType<NonNullable<(typeof CountDocument)['__apiType']>>;
export const total = (result: Counted) => has<number>()(result.search.totalCount);

export async function versions(trips: TypedIndexClient<Indexes['trips']>) {
  has<Maybe<number | bigint>>()((await trips.termVectors('a'))?.version);
  has<Maybe<number | bigint>>()((await trips.multiTermVectors(['a']))[0]?.termVectors?.version);
}

export async function wrong(
  trips: TypedIndexClient<Indexes['trips']>,
  client = createClient<Indexes>({ url: '' }),
) {
  // @ts-expect-error There is no such index.
  client.index('trip');
  // @ts-expect-error There is no such field.
  await trips.count({ term: { field: 'form', value: 'SFO' } });
  // @ts-expect-error There is none deep in a query either.
  await trips.search({ query: { bool: { mustNot: [{ exists: { field: 'crew.nam' } }] } } });
  // @ts-expect-error A number is not compared with text.
  await trips.count({ range: { field: 'delay', gte: 'now' } });
  // @ts-expect-error Nor is a keyword with a date.
  await trips.count({ terms: { field: 'from', values: [new Date()] } });
  // @ts-expect-error Only dates have a time zone.
  await trips.count({ range: { field: 'delay', gte: 1, timeZone: 'UTC' } });
  // @ts-expect-error A number has no prefix.
  await trips.count({ prefix: { field: 'delay', value: '1' } });
  // @ts-expect-error A text has no range.
  await trips.count({ range: { field: 'note', gte: 'a' } });
  // @ts-expect-error The field is not indexed.
  await trips.count({ term: { field: 'secret', value: 'x' } });
  // @ts-expect-error A query is of one kind.
  await trips.count({ matchAll: {}, exists: { field: 'from' } });
  await trips.search({
    preferRecent: { field: 'at', halfLife: '7d' },
    scoreBy: {
      functions: [{ gauss: { field: 'delay', origin: 0, scale: 9 } }, { exp: { field: 'at', scale: '1d' } }],
    },
  });
  // @ts-expect-error A number has no age.
  await trips.search({ preferRecent: { field: 'delay', halfLife: '7d' } });
  // @ts-expect-error The scale of a date is a duration.
  await trips.search({ scoreBy: { functions: [{ exp: { field: 'at', scale: 7 } }] } });
  // @ts-expect-error A keyword has no distances.
  await trips.count({ distanceFeature: { field: 'from', origin: 1, pivot: 1 } });
  await trips.search({
    collapse: 'from',
    innerHits: { latest: { sort: { field: 'at' }, collapse: { field: 'delay' } } },
    query: { moreLikeThis: { like: [{ id: 'a' }], fields: ['note'], name: 'alike' } },
  });
  // @ts-expect-error There is no such field to collapse by.
  await trips.search({ collapse: 'form' });
  // @ts-expect-error Nor to sort inner hits by.
  await trips.search({ collapse: 'from', innerHits: { latest: { sort: { field: 'ta' } } } });
  await trips.suggestPhrases('note', 'fgo');
  // @ts-expect-error A number has no words to suggest.
  await trips.suggestTerms('delay', 'fgo');
  // @ts-expect-error An object cannot be sorted by.
  await trips.search({ sort: [{ field: 'crew' }] });
  // @ts-expect-error There is no such option.
  await trips.search({ frist: 1, source: { includes: ['from'] } });
  // @ts-expect-error A multi-field is not in the source.
  await trips.search({ source: { includes: ['note.keyword'] } });
  // @ts-expect-error The field was not selected.
  void (await trips.search({ source: { includes: ['from'] } })).hits[0]!.source.delay;
  // @ts-expect-error Nor was it in an iterator.
  for await (const { source } of trips.scroll({ source: { includes: ['crew.name'] } })) void source.crew?.age;
  // @ts-expect-error A keyword has no mean.
  await trips.aggregate({ aggregations: { mean: { avg: { field: 'from' } } } });
  await trips.aggregate({
    aggregations: {
      // @ts-expect-error Nested aggregations are checked too.
      by: { terms: { field: 'from' }, aggregations: { n: { cardinality: { field: 'crew' } } } },
    },
  });
  // @ts-expect-error A median needs a field or a script.
  await trips.aggregate({ aggregations: { middle: { median: {} } } });
  await trips.aggregate({
    // @ts-expect-error A keyword is no weight.
    aggregations: { a: { weightedAvg: { field: 'delay', weight: { field: 'from' } } } },
  });
  // @ts-expect-error A top hit has no such field.
  await trips.aggregate({ aggregations: { top: { topHits: { source: { includes: ['dealy'] } } } } });
  // @ts-expect-error A number is no date.
  await trips.dateHistogram({ field: 'delay', interval: 'DAY' });
  // @ts-expect-error The value is of the wrong type.
  await trips.index({ delay: 'late' });
  // @ts-expect-error An integer is 32 bits wide.
  await trips.index({ delay: 1n });
  // @ts-expect-error A document has no such field.
  await trips.create({ from: 'SFO', dealy: 1 });
  // @ts-expect-error Nor has a part of one.
  await trips.update('a', { doc: { crew: { name: 'Ada', aeg: 1 } } });
  // @ts-expect-error A write returns its document only if it is asked to.
  void (await trips.index({})).document;
  // @ts-expect-error A bulk operation is checked against its own index.
  await client.bulk([{ index: { index: 'trips', document: { from: 1 } } }]);
  // @ts-expect-error So is the query of a subscription.
  trips.changes({ query: { exists: { field: 'form' } } });
  // @ts-expect-error And that of a task.
  await trips.deleteByQuery({ query: { term: { field: 'form', value: 'SFO' } } });
}
