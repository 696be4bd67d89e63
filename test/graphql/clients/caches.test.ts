import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { cacheExchange as documentCache, Client, fetchExchange } from '@urql/core';
import { cacheExchange as graphcache } from '@urql/exchange-graphcache';
import type { DocumentNode } from 'graphql';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { apolloCache, cacheKey, graphcacheKeys } from '../../../sdk/clients.ts';
import { BulkDocument, GetDocumentDocument, SearchDocument } from '../../../sdk/nodes.ts';
import { startServer, type TestServer } from '../../support/server.ts';

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
  const mappings = { properties: { id: { type: 'integer' }, name: { type: 'keyword' } } };
  const people = { users: { 1: 'Ada', 2: 'Eve' }, staff: { 1: 'Bob' } };
  for (const [name, documents] of Object.entries(people)) {
    const index = server.client.index(name);
    await index.createIndex({ mappings });
    for (const [id, name] of Object.entries(documents))
      await index.index({ id: 7, name, home: { city: `${name}ville`, zip: id } }, { id });
    await server.rest('PUT', `/${name}/_alias/people`);
  }
});

type Run = (document: DocumentNode, variables?: any) => Promise<any>;
type Connect = (url: string, fetch: typeof globalThis.fetch) => { query: Run; mutate: Run };

const apollo =
  (options?: typeof apolloCache): Connect =>
  (uri, fetch) => {
    const client = new ApolloClient({
      link: new HttpLink({ uri, fetch }),
      cache: new InMemoryCache(options),
    });
    return {
      query: async (query, variables) => (await client.query({ query, variables })).data,
      mutate: async (mutation, variables) => (await client.mutate({ mutation, variables })).data,
    };
  };

const urql =
  (cache: () => typeof documentCache): Connect =>
  (url, fetch) => {
    const client = new Client({ url, fetch, exchanges: [cache(), fetchExchange] });
    const dataOf = ({ data, error }: any) => (error ? Promise.reject(error) : data);
    return {
      query: (query, variables) => client.query(query, variables).then(dataOf),
      mutate: (mutation, variables) => client.mutation(mutation, variables).then(dataOf),
    };
  };

const WITH_KEYS = {
  'Apollo with apolloCache': apollo(apolloCache),
  'Graphcache with graphcacheKeys': urql(() => graphcache({ keys: graphcacheKeys })),
};
const ALL = {
  "Apollo's default cache": apollo(),
  "urql's default cache": urql(() => documentCache),
  ...WITH_KEYS,
};

function open(connect: Connect, path = '/graphql') {
  const requests = vi.fn(fetch);
  return { requests, ...connect(server.url + path, requests) };
}

describe.each(Object.entries(ALL))('the shipped operations under %s', (_name, connect) => {
  test('documents of two indexes that share an id stay apart', async () => {
    const { query, requests } = open(connect);
    const hitsOf = async (index: string[]) =>
      (
        await query(SearchDocument, { index, query: { ids: { values: ['1'] } }, sort: [{ field: 'name' }] })
      ).search.edges.map(({ node }: any) => `${node.id} ${node.source.name}`);
    expect(await hitsOf(['users'])).toEqual(['1 Ada']);
    expect(await hitsOf(['staff'])).toEqual(['1 Bob']);
    expect(await hitsOf(['users', 'staff'])).toEqual(['1 Ada', '1 Bob']);
    expect(await hitsOf(['users'])).toEqual(['1 Ada']);
    expect(requests).toHaveBeenCalledTimes(3);
  });

  test('one source filter does not change the result of another', async () => {
    const { query, requests } = open(connect);
    const read = async (field: string) =>
      (await query(GetDocumentDocument, { index: 'users', id: '1', source: { includes: [field] } })).document
        .source;
    expect([await read('name'), await read('id'), await read('name')]).toEqual([
      { name: 'Ada' },
      { id: 7 },
      { name: 'Ada' },
    ]);
    expect(requests).toHaveBeenCalledTimes(2);
  });

  test('two items of a bulk that name one id keep their own outcomes', async () => {
    const { name: index } = await server.newIndex();
    const operations = [{ index: { id: 'a', document: {} } }, { delete: { id: 'a' } }];
    const { bulk } = await open(connect).mutate(BulkDocument, { input: { index, operations } });
    expect(bulk.items).toMatchObject([
      { id: 'a', result: 'CREATED' },
      { id: 'a', result: 'DELETED' },
    ]);
  });
});

describe.each(Object.entries(WITH_KEYS))("a user's own operations under %s", (_name, connect) => {
  test.each(['id name', '_id id name', '_index _id id name'])(
    'typed documents stay apart with "%s"',
    async (fields) => {
      const warnings = vi.spyOn(console, 'warn');
      onTestFinished(() => warnings.mockRestore());
      const { query, requests } = open(connect, '/graphql/people');
      const people = gql(`{ people(sort: { field: name }) { nodes { ${fields} } } }`);
      await query(people);
      expect((await query(people)).people.nodes.map(({ name }: any) => name)).toEqual(['Ada', 'Bob', 'Eve']);
      expect(requests).toHaveBeenCalledTimes(1);
      expect(warnings).not.toHaveBeenCalled();
    },
  );

  test('a write changes its document in the results that hold it, and no other', async () => {
    const index = await server.client.index('drafts');
    for (const id of ['1', '2']) await index.index({ id: 7, n: Number(id) }, { id });
    const { query, mutate, requests } = open(connect, '/graphql/drafts');
    const drafts = gql('{ drafts(sort: { field: n }) { nodes { _index _id id n } } }');
    await query(drafts);
    await mutate(
      gql('mutation { updateDocument(input: { id: "2", doc: { n: 5 } }) { id document { _index _id n } } }'),
    );
    expect((await query(drafts)).drafts.nodes.map(({ n }: any) => n)).toEqual([1, 5]);
    expect(requests).toHaveBeenCalledTimes(2);
  });

  test('queries for different parts of one search do not evict each other', async () => {
    const { query, requests } = open(connect, '/graphql/staff');
    const cities = gql('{ staff { totalCount nodes { _index _id home { city } } } }');
    await query(cities);
    await query(gql('{ staff { nodes { _index _id home { zip } } } }'));
    expect((await query(cities)).staff).toMatchObject({
      totalCount: 1,
      nodes: [{ home: { city: 'Bobville' } }],
    });
    expect(requests).toHaveBeenCalledTimes(2);
  });

  test('on the main endpoint, documents stay apart, and a fragment on an interface matches', async () => {
    const { query } = open(connect);
    const hits = gql(`
      query ($index: [String!]!) { search(index: $index, sort: { field: "name" }, first: 1) { edges { ...Hit } } }
      fragment Hit on HitEdge { node { id source } }`);
    for (const [index, name] of [
      ['users', 'Ada'],
      ['staff', 'Bob'],
      ['users', 'Ada'],
    ])
      expect((await query(hits, { index })).search.edges[0].node.source.name).toBe(name);
  });
});

test("a slash in an index's name or in an id does not make two documents one", () => {
  const keyOf = (_index: string, _id: string) => cacheKey({ __typename: 'shop_Document', _index, _id });
  expect(keyOf('shop/orders', '1')).not.toBe(keyOf('shop', 'orders/1'));
});
