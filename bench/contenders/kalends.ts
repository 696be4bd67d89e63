import type { Contender, Period, TextQuery } from './contender.ts';
import { call } from './http.ts';

export interface Kalends extends Contender {
  /** Writes documents under the given ids, in one bulk. */
  replace(index: string, entries: readonly { id: string; document: object }[]): Promise<void>;
  /** A heavy aggregation: the delays of all flights, by origin and then by destination. */
  delayByRoute(index: string): Promise<unknown>;
  forceMerge(index: string): Promise<void>;
  /** Returns the number of documents copied. */
  reindex(from: string, to: string): Promise<number>;
}

const during = (period: Period): object => ({ range: { field: 'date', ...period } });

function inGloss({ kind, text }: TextQuery): object {
  const field = 'gloss';
  if (kind === 'box') return { searchBox: { text, fields: [field] } };
  if (kind === 'prefix' || kind === 'fuzzy') return { [kind]: { field, value: text } };
  return { [kind === 'phrase' ? 'matchPhrase' : kind]: { field, text } };
}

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

  const count = async (index: string, query: object): Promise<number> =>
    (await search<{ totalCount: number }>(index, query, 'totalCount')).totalCount;

  async function bulk(index: string, operations: readonly object[]): Promise<void> {
    const input = { index, operations };
    const { hasErrors } = await mutate<{ hasErrors: boolean }>('bulk', 'BulkInput', 'hasErrors', input);
    if (hasErrors) throw new Error('Kalends refused a document.');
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
    bulk: (index, firstId, documents) =>
      bulk(
        index,
        documents.map((document, place) => ({ index: { id: String(firstId + place), document } })),
      ),
    replace: (index, entries) =>
      bulk(
        index,
        entries.map((entry) => ({ index: entry })),
      ),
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
    async mostDelayed(index, period) {
      const paging = 'first: 20, sort: { field: "delay", direction: DESC }';
      const { nodes } = await search<{ nodes: { source: { delay: number } }[] }>(
        index,
        during(period),
        'nodes { id source }',
        paging,
      );
      return nodes.map(({ source }) => source.delay);
    },
    count: (index, period, gt) =>
      count(
        index,
        gt === undefined
          ? during(period)
          : { bool: { filter: [during(period), { range: { field: 'delay', gt } }] } },
      ),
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
    async dailyP95(index, period) {
      const { days } = await search<{ days: { count: number; delay: { value: number | null }[] }[] }>(
        index,
        during(period),
        'days: dateHistogram(field: "date", interval: DAY) { count delay: percentiles(field: "delay", percents: [95]) { value } }',
      );
      return days.map(({ count, delay }) => ({ count, p95: delay[0]?.value ?? null }));
    },
    async mostDelayedByOrigin(index, period) {
      const worst = 'topHits(first: 3, sort: { field: "delay", direction: DESC }) { nodes { id source } }';
      const { terms } = await search<{
        terms: { key: string; topHits: { nodes: { source: { delay: number } }[] } }[];
      }>(index, during(period), `terms(field: "origin", size: 500) { key ${worst} }`);
      return Object.fromEntries(
        terms.map(({ key, topHits }) => [key, topHits.nodes.map(({ source }) => source.delay)]),
      );
    },
    distinctDestinations: async (index, period) =>
      (await search<{ cardinality: number }>(index, during(period), 'cardinality(field: "destination")'))
        .cardinality,
    async topTen(index, query) {
      const { edges } = await search<{ edges: { score: number }[] }>(
        index,
        inGloss(query),
        'edges { score node { id source } }',
      );
      return edges.map(({ score }) => score);
    },
    async topByDecay(index, period, distance) {
      const functions = [
        { exp: { field: 'date', origin: period.lt, scale: '7d' } },
        { gauss: { field: 'distance', origin: distance, scale: 300 } },
      ];
      const { edges } = await search<{ edges: { score: number }[] }>(
        index,
        { functionScore: { query: during(period), functions } },
        'edges { score node { id source } }',
      );
      return edges.map(({ score }) => score);
    },
    async nearest(index, origin) {
      const field = 'search(index: $index, sort: { field: "location", origin: $origin })';
      const query = `query ($index: [String!]!, $origin: GeoPointInput) { result: ${field} { edges { sortValues node { id source } } } }`;
      const { edges } = await run<{ edges: { sortValues: number[] }[] }>(query, { index, origin });
      return edges.flatMap(({ sortValues }) => sortValues);
    },
    async latestWithItem(index, value, gte) {
      const filter = [{ term: { field: 'items.sku', value } }, { range: { field: 'items.quantity', gte } }];
      const field = 'search(index: $index, query: $query, sort: { field: "placed", direction: DESC })';
      const { totalCount, edges } = await run<{ totalCount: number; edges: { sortValues: number[] }[] }>(
        `query ($index: [String!]!, $query: QueryInput) { result: ${field} { totalCount edges { sortValues node { id source } } } }`,
        { index, query: { nested: { path: 'items', query: { bool: { filter } } } } },
      );
      return [totalCount, ...edges.flatMap(({ sortValues }) => sortValues)];
    },
    async routesAfter(index, first, after) {
      const sources = '[{ terms: { field: "origin" } }, { terms: { field: "destination" } }]';
      const selection = 'buckets { key count stats(field: "delay") { avg } } pageInfo { endCursor }';
      const field = `composite(sources: ${sources}, first: ${first}, after: $after) { ${selection} }`;
      const { composite } = await run<{
        composite: {
          buckets: { key: object; count: number; stats: { avg: number } }[];
          pageInfo: { endCursor: unknown };
        };
      }>(`query ($index: [String!]!, $after: String) { result: search(index: $index) { ${field} } }`, {
        index,
        after,
      });
      const routes = composite.buckets.map(({ key, count, stats }) => [key, count, stats.avg]);
      return { routes, end: composite.pageInfo.endCursor };
    },
    countMatches: (index, query) => count(index, inGloss(query)),
    delayByRoute(index) {
      const destinations = 'terms(field: "destination", size: 200) { key stats(field: "delay") { avg } }';
      return search(index, { matchAll: {} }, `terms(field: "origin", size: 250) { key ${destinations} }`);
    },
    async forceMerge(index) {
      await call('POST', `${url}/${index}/_forcemerge?max_num_segments=1`);
    },
    async reindex(from, to) {
      const input = { source: { index: from }, destination: { index: to } };
      return (
        await mutate<{ task: { created: number } }>('reindex', 'ReindexInput', 'task { created }', input)
      ).task.created;
    },
  };
}
