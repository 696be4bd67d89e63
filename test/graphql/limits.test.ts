import { getIntrospectionQuery, parse } from 'graphql';
import { beforeAll, describe, expect, test } from 'vitest';
import * as adminOperations from '../../sdk/generated/admin-operations.ts';
import * as operations from '../../sdk/generated/operations.ts';
import { EXAMPLE_TABS } from '../../server/graphql/example-tabs.ts';
import { OperationCost } from '../../server/graphql/operation-cost.ts';
import { DEFAULT_LIMITS } from '../../server/common/limits.ts';
import { startServer, type TestServer } from '../support/server.ts';
import { graphql } from '../http/limits/support.ts';

let tight: TestServer;
let usual: TestServer;

beforeAll(async () => {
  const limits = { maxGraphqlTokens: 100, maxGraphqlDepth: 4, maxGraphqlAliases: 4, maxGraphqlCost: 1020 };
  tight = await startServer(undefined, { limits });
  usual = await startServer(tight.database);
  await usual.client.index('books').index({ year: 1 }, { id: 1 });
});

const times = (count: number, make: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => make(n)).join(' ');

function expectRefusal({ status, body }: Awaited<ReturnType<typeof graphql>>, flag: string) {
  expect([status, body.data]).toEqual([400, undefined]);
  expect(body.errors).toMatchObject([
    { extensions: { code: 'LIMIT_EXCEEDED', hint: expect.stringContaining(flag) } },
  ]);
}

describe.each([
  { path: '/graphql', search: 'search(index: "books", ', id: 'id' },
  { path: '/graphql/books', search: 'books(', id: '_id' },
])('$path', ({ path, search, id }) => {
  const page = (first: string) => `{ ${search}first: ${first}) { nodes { ${id} } } }`;

  test.each([
    { flag: '--max-graphql-tokens', most: 100, make: (n: number) => `${'#\n'.repeat(n - 3)}{ __typename }` },
    {
      flag: '--max-graphql-depth',
      most: 4,
      make: (n: number) =>
        `{ __type(name: "Int") { ...Deep } } fragment Deep on __Type { ${'ofType { '.repeat(n - 2)} name ${'}'.repeat(n - 2)} }`,
    },
    {
      flag: '--max-graphql-aliases',
      most: 4,
      make: (n: number) => `{ ${times(n, (i) => `a${i}: __typename`)} }`,
    },
    {
      flag: '--max-graphql-aliases',
      most: 2,
      make: (n: number) =>
        `{ ${times(n, (i) => `a${i}: __schema { ...Aliased }`)} } fragment Aliased on __Schema { b: description }`,
    },
    // 1,000 for the root field, and 2 for each hit.
    { flag: '--max-graphql-cost', most: 10, make: (n: number) => page(String(n)) },
    { flag: '--max-graphql-cost', most: 10, make: (n: number) => `query ($n: Int = ${n}) ${page('$n')}` },
  ])('obeys $flag (%#)', async ({ flag, most, make }) => {
    expect((await graphql(tight, make(most), {}, path)).body.errors).toBeUndefined();
    // The second answer comes from the cache.
    for (let tries = 0; tries < 2; tries++)
      expectRefusal(await graphql(tight, make(most + 1), {}, path), flag);
    expect((await graphql(usual, make(most + 1), {}, path)).body.errors).toBeUndefined();
  });

  test('reckons the cost of a page from the variables of each request', async () => {
    const ask = (n: number) => graphql(tight, `query ($n: Int) ${page('$n')}`, { n }, path);
    expect((await ask(10)).body.errors).toBeUndefined();
    expectRefusal(await ask(11), '--max-graphql-cost');
    expect((await ask(10)).body.errors).toBeUndefined();
  });
});

test('the values of a literal are tokens', async () => {
  // There are 12 tokens beside the names.
  const ask = (names: number) =>
    graphql(tight, `{ search(index: [${times(names, () => '"books"')}]) { __typename } }`);
  expect((await ask(88)).body.errors).toBeUndefined();
  expectRefusal(await ask(89), '--max-graphql-tokens');
});

const doubling = `${times(40, (n) => `fragment F${n} on Query { ...F${n + 1} ...F${n + 1} }`)} fragment F40 on Query { __typename }`;

test.each([
  ['fragments that double', `{ ...F0 } ${doubling}`],
  ['the same, unused', `{ __typename } ${doubling}`],
  ['one field many times', `{ ${times(20_000, () => '__typename')} }`],
  [
    'a long chain of fragments',
    `{ ...F0 } ${times(5000, (n) => `fragment F${n} on Query { ...F${n + 1} }`)}`,
  ],
])('the defaults refuse %s', async (_, query) => {
  expectRefusal(await graphql(usual, query), '--max-graphql-cost');
});

test('a cycle of fragments is left for validation to explain', async () => {
  const { body } = await graphql(
    usual,
    '{ __type(name: "Int") { ...A } } fragment A on __Type { ofType { ...A } }',
  );
  expect(body.errors[0].message).toContain('Cannot spread fragment "A" within itself');
});

test("introspection, GraphiQL's examples and the SDK's operations stay far below the defaults", () => {
  const limits = {
    ...DEFAULT_LIMITS,
    maxGraphqlDepth: DEFAULT_LIMITS.maxGraphqlDepth / 4,
    maxGraphqlAliases: DEFAULT_LIMITS.maxGraphqlAliases / 10,
    maxGraphqlCost: DEFAULT_LIMITS.maxGraphqlCost / 5,
  };
  const sdk = Object.entries({ ...operations, ...adminOperations }).filter(([name]) =>
    name.endsWith('Document'),
  );
  expect(sdk.length).toBeGreaterThan(40);
  for (const text of [getIntrospectionQuery(), ...EXAMPLE_TABS, ...sdk.map(([, one]) => String(one))]) {
    const cost = new OperationCost(parse(text), limits);
    cost.checkPages(undefined, { first: 10_000 });
    expect(cost.sourceCopies, text).toBe(1);
    expect(text.length).toBeLessThan(DEFAULT_LIMITS.maxGraphqlTokens / 10);
  }
});
