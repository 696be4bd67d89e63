import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { startOf } from '../../support/local-time.ts';
import { startServer, type TestServer } from '../../support/server.ts';
import { type Doc, evaluate, isDate, matches, show } from './naive.ts';
import { documentOf, LISTS, maybe, query, roughly, SHARED, sourceOf } from './random.ts';

// Composites, multi-terms and the count of the rest, against the combinations worked out from documents in memory.

const documents = (seed: number) =>
  fc.sample(documentOf(Object.keys(SHARED), LISTS), { seed, numRuns: 90, unbiased: true });

/** Keywords that every document has once are read from postings, and not from columns. */
const withOneOfEach = (doc: Doc): Doc => ({
  ...doc,
  colour: [doc.colour![0] ?? 'red'],
  tags: [doc.tags![0] ?? 'a'],
  big: [doc.big![0] ?? 2n ** 62n],
});

let server: TestServer;
let docs: Doc[];

beforeAll(async () => {
  server = await startServer();
  const [one, two, replaced] = [documents(1), documents(2).map(withOneOfEach), documents(3)];
  const write = (name: string, own: Doc[], from = 0) =>
    server.client
      .index(name)
      .bulk(own.map((doc, at) => ({ index: { id: from + at, document: sourceOf(doc) } })));
  for (const name of ['one', 'two']) {
    const settings = { number_of_shards: 2 };
    await server.client.index(name).createIndex({ mappings: { properties: SHARED }, settings });
  }
  await write('one', replaced);
  await write('one', one.slice(0, 70));
  await write('two', two);
  docs = [...one.slice(0, 70), ...replaced.slice(70), ...two];
});

const common = {
  direction: maybe(fc.constantFrom('ASC', 'DESC')),
  missingBucket: maybe(fc.constantFrom('FIRST', 'LAST')),
};
const termField = fc.constantFrom(
  'colour',
  'colour',
  'tags',
  'tags',
  'size',
  'sizes',
  'price',
  'big',
  'sold',
  'host',
  'when',
);
const source = fc.oneof(
  { weight: 3, arbitrary: fc.record({ terms: fc.record({ field: termField, ...common }) }) },
  fc.record({
    histogram: fc.record({
      field: fc.constantFrom('size', 'sizes', 'price'),
      interval: fc.constantFrom(0.1, 2.5, 7),
      ...common,
    }),
  }),
  fc.record({
    dateHistogram: fc.record({
      field: fc.constantFrom('when', 'days'),
      interval: fc.constantFrom('DAY', 'WEEK', 'MONTH'),
      timeZone: fc.constantFrom('UTC', 'America/New_York', 'Australia/Lord_Howe'),
      format: fc.constant('epoch_millis'),
      ...common,
    }),
  }),
);

const optionsOf = (given: any) => given.terms ?? given.histogram ?? given.dateHistogram;

function keysOf(doc: Doc, given: any): any[] {
  const { field, interval, timeZone, missingBucket } = optionsOf(given);
  const keys = doc[field]!.map((value) => {
    if (given.histogram) return Math.floor(value / interval) * interval + 0;
    return given.dateHistogram ? startOf(value, timeZone, interval.toLowerCase()) : value;
  });
  return keys.length === 0 && missingBucket ? [null] : [...new Set(keys)];
}

function compareKeys(left: any[], right: any[], sources: any[]): number {
  for (const [at, { direction, missingBucket }] of sources.map(optionsOf).entries()) {
    const [first, second] = [left[at], right[at]];
    if (first === second) continue;
    if (first === null || second === null) return (first === null) === (missingBucket === 'FIRST') ? -1 : 1;
    return first < second === (direction === 'DESC') ? 1 : -1;
  }
  return 0;
}

/** Every combination, in order, with its documents. */
function groupsOf(matching: Doc[], sources: any[]): { key: any[]; own: Doc[] }[] {
  const groups = new Map<string, { key: any[]; own: Doc[] }>();
  for (const doc of matching) {
    const combinations = sources.reduce<any[][]>(
      (before, one) => before.flatMap((start) => keysOf(doc, one).map((key) => [...start, key])),
      [[]],
    );
    for (const key of combinations) {
      const id = key.map(String).join('|');
      groups.set(id, { key, own: [...(groups.get(id)?.own ?? []), doc] });
    }
  }
  return [...groups.values()].sort((left, right) => compareKeys(left.key, right.key, sources));
}

function printed(value: any, given: any) {
  if (value === null || given.histogram) return value;
  return given.dateHistogram ? String(value) : isDate(given.terms.field) ? show('when', value) : value;
}

const INSIDE = { total: { sum: { field: 'size' } }, tags: { terms: { field: 'tags', size: 2 } } };
const RUNS = { numRuns: 40, unbiased: true, endOnFailure: true };
const both = () => server.client.index('one,two');

test('the pages of a composite hold every combination once, in order', async () => {
  const sources = fc.array(source, { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(maybe(query), sources, fc.nat(4), async (asked, given, pages) => {
    const groups = groupsOf(
      docs.filter((doc) => matches(doc, asked)),
      given,
    );
    const named = given.map((one, at) => ({ [Object.keys(one)[0]!]: { ...optionsOf(one), name: `s${at}` } }));
    const first = Math.floor(groups.length / (pages + 1)) || 1;
    const found = [];
    for await (const group of both().groups({ query: asked, sources: named, first, aggregations: INSIDE }))
      found.push(group);
    const expected = groups.map(({ key, own }) => ({
      key: Object.fromEntries(key.map((value, at) => [`s${at}`, printed(value, given[at])])),
      count: own.length,
      ...evaluate(INSIDE, own, docs),
    }));
    expect(found).toEqual(roughly(expected));
  });
  const keywords = [
    { terms: { field: 'colour', direction: 'DESC' } },
    { terms: { field: 'tags' } },
    { terms: { field: 'big' } },
  ];
  const examples: any[] = [undefined, { term: { field: 'sold', value: true } }].map((asked) => [
    asked,
    keywords,
    4,
  ]);
  await fc.assert(property, { seed: 3, examples, ...RUNS });
});

test("REST's after_key leads through the same combinations", async () => {
  const sources = fc.array(source, { minLength: 1, maxLength: 2 });
  const property = fc.asyncProperty(sources, async (given) => {
    fc.pre(given.every((one) => optionsOf(one).field !== 'big'));
    const groups = groupsOf(docs, given);
    const inRest = given.map((one: any, at) => {
      const { field, interval, timeZone, direction, missingBucket } = optionsOf(one);
      const own = { field, order: direction, missing_bucket: !!missingBucket, missing_order: missingBucket };
      if (!one.dateHistogram) return { [at]: { [Object.keys(one)[0]!]: { ...own, interval } } };
      const period = { calendar_interval: interval.toLowerCase(), time_zone: timeZone };
      return { [at]: { date_histogram: { ...own, ...period } } };
    });
    const found = [];
    let after;
    do {
      const all = { composite: { sources: inRest, size: Math.ceil(groups.length / 4), after } };
      const { body } = await server.rest('POST', '/one,two/_search', { size: 0, aggs: { all } });
      found.push(...body.aggregations.all.buckets);
      after = body.aggregations.all.after_key;
    } while (after && found.length <= groups.length);
    expect(found).toEqual(groups.map(({ key, own }) => ({ key: { ...key }, doc_count: own.length })));
  });
  await fc.assert(property, { seed: 4, ...RUNS });
});

test('multiTerms and topTerms give the top, the count of the rest and the number of groups', async () => {
  const fields = fc.array(termField, { minLength: 1, maxLength: 3 });
  const top = fc.record({ size: fc.integer({ min: 1, max: 12 }), minCount: fc.integer({ min: 1, max: 3 }) });
  const property = fc.asyncProperty(
    maybe(query),
    fields,
    top,
    fc.boolean(),
    async (asked, given, options, bySum) => {
      const terms = given.map((field) => ({ field }));
      const sources = terms.map((one) => ({ terms: one }));
      const order = bySum ? [{ by: 'SUM', field: 'size', direction: 'ASC' }] : undefined;
      const kind =
        terms.length > 1
          ? { multiTerms: { terms, order, ...options } }
          : { topTerms: { ...terms[0], order, ...options } };
      const { sides } = await both().aggregate({
        query: asked,
        aggregations: {
          sides: { terms: { field: 'sold' }, aggregations: { it: { ...kind, aggregations: INSIDE } } },
        },
      });
      for (const side of sides) {
        const own = docs.filter((doc) => matches(doc, asked) && doc.sold![0] === side.key);
        const buckets = groupsOf(own, sources)
          .filter((group) => group.own.length >= options.minCount)
          .map((group) => {
            const key = group.key.map((value, at) => printed(value, sources[at]));
            return {
              key: terms.length > 1 ? key : key[0],
              count: group.own.length,
              ...evaluate(INSIDE, group.own, docs),
            };
          })
          .sort((left, right) => (bySum ? left.total - right.total : right.count - left.count));
        expect(side.it).toEqual({
          buckets: roughly(buckets.slice(0, options.size)),
          otherCount: buckets.slice(options.size).reduce((sum, { count }) => sum + count, 0),
          groupCount: buckets.length,
        });
      }
    },
  );
  await fc.assert(property, { seed: 5, ...RUNS });
});
