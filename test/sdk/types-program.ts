// types.test.ts compiles this beside freshly generated types, and then runs `right`.
import type {
  AggregateOptions,
  Aggregations,
  Client,
  IndexClient,
  QueryInput,
  SearchOptions,
  TypedAggregations,
  TypedIndexClient,
  TypedQuery,
} from '../../sdk/index.ts';
import { createClient } from '../../sdk/index.ts';
import type { Indexes } from './kalends.generated.ts';

type Same<Left, Right> =
  (<T>() => T extends Left ? 1 : 2) extends <T>() => T extends Right ? 1 : 2 ? true : false;

/** Compiles only if the value's type is exactly the one given. */
const has =
  <Expected>() =>
  <Actual>(value: Actual, ..._proof: Same<Expected, Actual> extends true ? [] : [never]) =>
    value;

type Maybe<Value> = Value | null | undefined;
type AnyKey = string | number | bigint | boolean;
type Json = string | number | null | Json[] | { [key: string]: Json };

interface Trip {
  day: Date;
  from: string;
  delay: number;
  crew?: { born: Date[]; name: string };
}

export async function right(url: string) {
  const client = createClient<Indexes>({ url });
  const trips = client.index('trips');
  const day = new Date('2024-05-01');
  await trips.index(
    { day, from: 'SFO', delay: 5, serial: 2n ** 60n, late: true, crew: { born: day }, valid: { gte: day } },
    { id: 'a' },
  );

  const { hits, aggregations } = await trips.search({
    source: { includes: ['from'] },
    aggregations: {
      from: { terms: { field: 'from', size: 3 }, aggregations: { delays: { terms: { field: 'delay' } } } },
      serial: { topTerms: { field: 'serial' } },
      pairs: { multiTerms: { terms: [{ field: 'day' }, { field: 'late' }] } },
      scripted: { terms: { field: 'from', script: { source: 'params.a.b', params: { a: { b: 'x' } } } } },
    },
  });
  has<{ from?: string | null }>()(hits[0]!.source);
  const keys: unknown[] = [
    has<string>()(aggregations.from[0]!.key),
    has<number>()(aggregations.from[0]!.delays[0]!.key),
    has<number | bigint>()(aggregations.serial.buckets[0]!.key),
    has<[string, boolean]>()(aggregations.pairs.buckets[0]!.key),
    has<AnyKey>()(aggregations.scripted[0]!.key),
  ];
  for await (const { key } of trips.groups({
    sources: [{ terms: { field: 'from', missingBucket: 'LAST' } }],
  }))
    keys.push(has<string | null>()(key.from));

  const { source } = (await client.withDates().with({}).index('trips').get('a'))!;
  has<Maybe<string>>()(source.from);
  await trips.index(source, { id: 'a' });
  const plain = createClient({ url }).withDates().index<Trip>('trips');
  const dates = [
    has<Maybe<Date>>()(source.day),
    has<Maybe<Date>>()(source.crew?.born),
    has<Maybe<Date>>()(source.valid?.gte),
    has<Date>()((await plain.search()).hits[0]!.source.day),
  ];
  return { keys, dates };
}

export async function dates(client: Client, typed = createClient<Indexes>({ url: '' })) {
  const trips = client.index<Trip>('trips');
  const { source } = (await trips.get('a'))!;
  has<string | number>()(source.day);
  has<(string | number)[] | undefined>()(source.crew?.born);
  // @ts-expect-error It is stored as text or as a number.
  source.day.getTime();
  // @ts-expect-error So it is in a hit.
  (await trips.search()).hits[0]!.source.day.getTime();
  // @ts-expect-error And in the document that a write returns.
  (await trips.index(source, { returnDocument: true })).document.source.day.getTime();
  // @ts-expect-error And with generated types.
  (await typed.index('trips').get('a'))!.source.day?.getTime();
  await trips.index({ ...source, delay: 1 });
  await trips.update('a', { doc: { day: new Date() } });
  // @ts-expect-error A date is no boolean.
  await trips.index({ day: true, from: '', delay: 1 });

  const dated = client.withDates().index<Trip>('trips');
  has<Trip>()((await dated.with({}).get('a'))!.source);
  has<string | number | undefined>()((await dated.bulk([], { dryRun: true })).samples?.[0]?.after?.day);
  const [hit] = (
    await typed
      .withDates()
      .index('trips')
      .search({ source: { includes: ['crew.born'] } })
  ).hits;
  has<Maybe<Date>>()(hit?.source.crew?.born);
  const selected = await typed
    .withDates()
    .index('trips')
    .get('a', { source: { excludes: ['from'] } });
  has<Maybe<Date>>()(selected?.source.day);

  interface Plain {
    pair: [number, string];
    tags: readonly string[];
    extra: Json;
    more: unknown;
  }
  has<Plain>()((await client.index<Plain>('a').get(1))!.source);
  has<Record<string, unknown>>()((await client.index('a').get(1))!.source);
  has<{ tags: string[] }>()((await client.index<{ tags: Set<string> }>('a').get(1))!.source);
}

export async function untyped(
  trips: IndexClient<Trip>,
  query: QueryInput,
  options: SearchOptions,
  all: Aggregations,
) {
  const { aggregations, totalCount } = await trips.search({
    totalCount: false,
    query: { bool: { must: [query, { match: { field: 'a', text: 'b', fuzziness: 'AUTO:3,6' } }] } },
    sort: [{ field: 'day' }],
    ...(Math.random() > 0.5 && { first: 3 }),
    aggregations: {
      from: { terms: { field: 'from', order: [{ by: 'COUNT' }] } },
      names: { terms: { field: 'crew.name.keyword' } },
      other: { terms: { field: 'other' } },
      recent: { filter: { query: { range: { field: 'day', gte: new Date() } } }, aggregations: all },
    },
  });
  has<undefined>()(totalCount);
  has<string>()(aggregations.from[0]!.key);
  has<string>()(aggregations.names[0]!.key);
  has<AnyKey>()(aggregations.other[0]!.key);
  await trips.search(options);
  await trips.search({ ...options, query });
  await trips.aggregate({ query, aggregations: all });
  await trips.count({ fuzzy: { field: 'from', value: 'SFP', fuzziness: 1 } });
  // @ts-expect-error None were asked for.
  void (await trips.search({ first: 1 })).aggregations;
  // @ts-expect-error An iterator has no place for them.
  trips.hits({ first: 1, aggregations: all });

  // @ts-expect-error It is `size`.
  await trips.aggregate({ aggregations: { by: { terms: { field: 'from', sise: 3 } } } });
  await trips.search({
    // @ts-expect-error It is `timeZone`.
    aggregations: { by: { dateHistogram: { field: 'day', interval: 'DAY', timezone: 'UTC' } } },
  });
  // @ts-expect-error Here too.
  await trips.dateHistogram({ field: 'day', interval: 'DAY', timezone: 'UTC' });
  // @ts-expect-error It is `aggregations`.
  await trips.aggregate({ aggregations: { by: { terms: { field: 'from' }, aggs: {} } } });
  // @ts-expect-error It is `AUTO`.
  await trips.search({ query: { match: { field: 'a', text: 'b', fuzziness: 'ATUO' } } });
  // @ts-expect-error It is `first`.
  await trips.search({ query, frist: 1 });
  const deep = { bool: { must: [{ range: { field: 'day', gte: 'now', timezone: 'UTC' } }] } };
  // @ts-expect-error An object that is built elsewhere is checked too.
  await trips.search({ query: deep });
  // @ts-expect-error So is that of an iterator,
  trips.hits({ query: deep });
  // @ts-expect-error a scroll,
  trips.scroll({ query: deep });
  // @ts-expect-error a subscription,
  trips.changes({ query: deep });
  await trips.aggregate({
    // @ts-expect-error and a nested aggregation.
    aggregations: { a: { global: {}, aggregations: { b: { filter: { query: deep } } } } },
  });
  // @ts-expect-error The sources of groups are checked.
  trips.groups({ sources: [{ terms: { field: 'from', missingBuket: true } }] });
  trips.groups({
    sources: { terms: { field: 'from' } },
    // @ts-expect-error So are their aggregations.
    aggregations: { a: { max: { field: 'a', mising: 1 } } },
  });
}

/** A function of the caller's own can pass its options on. */
export const wrapped = <const Asked extends Aggregations>(
  trips: IndexClient,
  options: AggregateOptions<Asked>,
) => trips.aggregate<Asked>(options);

export async function typed(
  trips: TypedIndexClient<Indexes['trips']>,
  query: TypedQuery<Indexes['trips']>,
  all: TypedAggregations<Indexes['trips']>,
) {
  await trips.search({ query, aggregations: all });
  await trips.aggregate({ aggregations: { some: { filter: { query }, aggregations: all } } });
  await trips.search({
    aggregations: { days: { dateHistogram: { field: 'day', interval: 'DAY' }, aggregations: all } },
  });
  // @ts-expect-error None were asked for.
  void (await trips.search({ first: 1 })).aggregations;
  // @ts-expect-error There is no such field.
  await trips.search({ aggregations: { by: { terms: { field: 'form' } } } });
  // @ts-expect-error It is `size`.
  await trips.search({ aggregations: { by: { terms: { field: 'from', sise: 3 } } } });
  await trips.aggregate({
    // @ts-expect-error It is `timeZone`.
    aggregations: { by: { dateHistogram: { field: 'day', interval: 'DAY', timezone: 'UTC' } } },
  });
  // @ts-expect-error Here too.
  await trips.dateHistogram({ field: 'day', interval: 'DAY', timezone: 'UTC' });
  await trips.search({
    // @ts-expect-error And in a query.
    query: { bool: { must: [{ range: { field: 'day', gte: 'now', timezone: 'UTC' } }] } },
  });
  // @ts-expect-error It is `AUTO`.
  await trips.search({ query: { match: { field: 'from', text: 'b', fuzziness: 'ATUO' } } });
  // @ts-expect-error It is `direction`.
  await trips.search({ sort: [{ field: 'day', dirction: 'DESC' }] });
  // @ts-expect-error It is `excludes`.
  await trips.search({ source: { includes: ['from'], exludes: ['day'] } });
  // @ts-expect-error The sources of groups are checked.
  trips.groups({ sources: [{ terms: { field: 'from', missingBuket: true } }] });
}
