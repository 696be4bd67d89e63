import type { Contender, Period } from './contender.ts';
import { call } from './http.ts';

export interface Kalends extends Contender {
  /** Returns the number of documents copied. */
  reindex(from: string, to: string): Promise<number>;
}

const during = (period: Period): object => ({ range: { field: 'date', ...period } });

/** Kalends, through GraphQL over HTTP. */
export function kalendsAt(url: string): Kalends {
  async function run<Data>(query: string, variables: object): Promise<Data> {
    const { data, errors } = await call<{ data: { result: Data }; errors?: unknown }>(
      'POST',
      `${url}/graphql`,
      { query, variables },
    );
    if (errors) throw new Error(JSON.stringify(errors));
    return data.result;
  }

  function mutate<Data>(name: string, type: string, selection: string, input: object): Promise<Data> {
    return run(`mutation ($input: ${type}!) { result: ${name}(input: $input) { ${selection} } }`, { input });
  }

  function search<Data>(index: string, query: object, selection: string, paging = ''): Promise<Data> {
    const field = `search(index: $index, query: $query ${paging}) { ${selection} }`;
    return run(`query ($index: [String!]!, $query: QueryInput) { result: ${field} }`, { index, query });
  }

  return {
    name: 'Kalends',
    async ping() {
      await run('{ result: __typename }', {});
    },
    async createIndex(name, mappings, lanes) {
      await mutate('createIndex', 'CreateIndexInput', '__typename', {
        name,
        mappings,
        settings: { number_of_shards: lanes },
      });
    },
    async deleteIndex(name) {
      await mutate('deleteIndex', 'DeleteIndexInput', '__typename', { name });
    },
    async bulk(index, firstId, documents) {
      const operations = documents.map((document, place) => ({
        index: { id: String(firstId + place), document },
      }));
      const { hasErrors } = await mutate<{ hasErrors: boolean }>('bulk', 'BulkInput', 'hasErrors', {
        index,
        operations,
      });
      if (hasErrors) throw new Error('Kalends refused a document.');
    },
    refresh: () => Promise.resolve(),
    async bytesOnDisk(name) {
      const query = 'query ($name: String!) { result: index(name: $name) { sizeInBytes } }';
      return (await run<{ sizeInBytes: number }>(query, { name })).sizeInBytes;
    },
    async write(index, id, document) {
      await mutate('indexDocument', 'IndexDocumentInput', 'version', { index, id, document });
    },
    async get(index, id) {
      const query =
        'query ($index: String!, $id: ID!) { result: document(index: $index, id: $id) { source } }';
      return (await run<{ source: unknown }>(query, { index, id })).source;
    },
    async getMany(index, ids) {
      const query =
        'query ($index: String!, $ids: [ID!]) { result: documents(index: $index, ids: $ids) { document { source } } }';
      return (await run<{ document: { source: unknown } }[]>(query, { index, ids })).map(
        ({ document }) => document.source,
      );
    },
    async newest(index, period, origin) {
      const filter = [during(period), ...(origin ? [{ term: { field: 'origin', value: origin } }] : [])];
      const paging = 'first: 20, sort: { field: "date", direction: DESC }';
      const { nodes } = await search<{ nodes: { source: { date: string } }[] }>(
        index,
        { bool: { filter } },
        'nodes { id source }',
        paging,
      );
      return nodes.map(({ source }) => source.date);
    },
    count: async (index, period) =>
      (await search<{ totalCount: number }>(index, during(period), 'totalCount')).totalCount,
    async dailyCounts(index, period) {
      const selection = 'days: dateHistogram(field: "date", interval: DAY) { start count }';
      return (await search<{ days: { count: number }[] }>(index, during(period), selection)).days.map(
        ({ count }) => count,
      );
    },
    async delayByOrigin(index, period) {
      const selection = 'terms(field: "origin", size: 500) { key stats(field: "delay") { avg } }';
      const { terms } = await search<{ terms: { key: string; stats: { avg: number } }[] }>(
        index,
        during(period),
        selection,
      );
      return Object.fromEntries(terms.map(({ key, stats }) => [key, stats.avg]));
    },
    async topTen(index, text) {
      const { edges } = await search<{ edges: { score: number }[] }>(
        index,
        { match: { field: 'gloss', text } },
        'edges { score node { id source } }',
      );
      return edges.map(({ score }) => score);
    },
    async reindex(from, to) {
      const input = { source: { index: from }, destination: { index: to } };
      return (
        await mutate<{ task: { created: number } }>('reindex', 'ReindexInput', 'task { created }', input)
      ).task.created;
    },
  };
}
