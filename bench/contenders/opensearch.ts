import { setTimeout as sleep } from 'node:timers/promises';
import type { Contender, Period, TextQuery } from './contender.ts';
import { call } from './http.ts';

interface SearchReply<Bucket> {
  hits: {
    total: { value: number };
    hits: { _score: number; sort: number[]; _source: { date: string; delay: number } }[];
  };
  aggregations: { groups: { buckets: Bucket[]; value: number } };
}

const during = (period: Period): object => ({ range: { date: period } });

const TEXT_QUERIES = { match: 'match', phrase: 'match_phrase', prefix: 'prefix', fuzzy: 'fuzzy' };

function inGloss({ kind, text }: TextQuery): object {
  if (kind !== 'box') return { [TEXT_QUERIES[kind]]: { gloss: text } };
  // As in a search box, every word is required, and may have one typo from 4 letters on and two from 8.
  return { match_bool_prefix: { gloss: { query: text, fuzziness: 'AUTO:4,8', operator: 'and' } } };
}

/** OpenSearch or Elasticsearch, through REST. By default it syncs its log on each request, as Kalends does. */
export function openSearchAt(url: string): Contender {
  function search<Bucket>(index: string, body: object): Promise<SearchReply<Bucket>> {
    return call('POST', `${url}/${index}/_search?request_cache=false`, { track_total_hits: false, ...body });
  }

  async function group<Bucket>(index: string, period: Period, groups: object): Promise<Bucket[]> {
    return (await search<Bucket>(index, { size: 0, query: during(period), aggs: { groups } })).aggregations
      .groups.buckets;
  }

  const count = async (index: string, query: object): Promise<number> =>
    (await search(index, { size: 0, track_total_hits: true, query })).hits.total.value;

  /** A second Kalends, raced through REST, has no such route. */
  const isMerging = (index: string): Promise<boolean> =>
    call<{ _all: { total: { merges: { current: number } } } }>('GET', `${url}/${index}/_stats/merge`)
      .then(({ _all }) => _all.total.merges.current > 0)
      .catch(() => false);

  return {
    name: 'OpenSearch',
    async ping() {
      await call('GET', url);
    },
    async createIndex(index, mappings, lanes) {
      await call('PUT', `${url}/${index}`, {
        mappings,
        settings: { number_of_shards: lanes, number_of_replicas: 0 },
      });
    },
    async deleteIndex(pattern) {
      // Elasticsearch 8 and Kalends delete only by name.
      const found = await call<{ index: string }[]>('GET', `${url}/_cat/indices/${pattern}?format=json`);
      for (const { index } of found) await call('DELETE', `${url}/${index}`);
    },
    async bulk(index, firstId, documents) {
      const lines = documents.map(
        (document, place) => `{"index":{"_id":"${firstId + place}"}}\n${JSON.stringify(document)}\n`,
      );
      const { errors } = await call<{ errors: boolean }>(
        'POST',
        `${url}/${index}/_bulk?filter_path=errors`,
        lines.join(''),
      );
      if (errors) throw new Error('OpenSearch refused a document.');
    },
    async refresh(index) {
      await call('POST', `${url}/${index}/_refresh`);
    },
    async bytesOnDisk(index) {
      while (await isMerging(index)) await sleep(100);
      // A refresh and a flush let go of the merged segments.
      await call('POST', `${url}/${index}/_refresh`);
      await call('POST', `${url}/${index}/_flush`).catch(() => undefined);
      const listing = `${url}/_cat/indices/${index}?format=json&bytes=b`;
      const [row] = await call<{ 'store.size': string }[]>('GET', listing);
      return Number(row?.['store.size']);
    },
    async write(index, id, document, searchable) {
      await call('PUT', `${url}/${index}/_doc/${id}?refresh=${searchable}`, document);
    },
    get: async (index, id) => (await call<{ _source: unknown }>('GET', `${url}/${index}/_doc/${id}`))._source,
    async getMany(index, ids) {
      const { docs } = await call<{ docs: { _source: unknown }[] }>('POST', `${url}/${index}/_mget`, { ids });
      return docs.map(({ _source }) => _source);
    },
    async newest(index, period, origin) {
      const filter = [during(period), ...(origin ? [{ term: { origin } }] : [])];
      const { hits } = await search(index, { size: 20, sort: { date: 'desc' }, query: { bool: { filter } } });
      return hits.hits.map(({ _source }) => _source.date);
    },
    async mostDelayed(index, period) {
      const { hits } = await search(index, { size: 20, sort: { delay: 'desc' }, query: during(period) });
      return hits.hits.map(({ _source }) => _source.delay);
    },
    count: (index, period, gt) =>
      count(
        index,
        gt === undefined
          ? during(period)
          : { bool: { filter: [during(period), { range: { delay: { gt } } }] } },
      ),
    async dailyCounts(index, period) {
      const days = await group<{ doc_count: number }>(index, period, {
        date_histogram: { field: 'date', calendar_interval: 'day' },
      });
      return days.map((day) => day.doc_count);
    },
    async delayByOrigin(index, period) {
      const byOrigin = {
        terms: { field: 'origin', size: 500 },
        aggs: { delay: { avg: { field: 'delay' } } },
      };
      const origins = await group<{ key: string; delay: { value: number } }>(index, period, byOrigin);
      return Object.fromEntries(origins.map(({ key, delay }) => [key, delay.value]));
    },
    async dailyP95(index, period) {
      const days = await group<{ doc_count: number; delay: { values: { value: number | null }[] } }>(
        index,
        period,
        {
          date_histogram: { field: 'date', calendar_interval: 'day' },
          aggs: { delay: { percentiles: { field: 'delay', percents: [95], keyed: false } } },
        },
      );
      return days.map(({ doc_count: count, delay }) => ({ count, p95: delay.values[0]?.value ?? null }));
    },
    async mostDelayedByOrigin(index, period) {
      const origins = await group<{ key: string; worst: SearchReply<never> }>(index, period, {
        terms: { field: 'origin', size: 500 },
        aggs: { worst: { top_hits: { size: 3, sort: { delay: 'desc' } } } },
      });
      return Object.fromEntries(
        origins.map(({ key, worst }) => [key, worst.hits.hits.map(({ _source }) => _source.delay)]),
      );
    },
    async distinctDestinations(index, period) {
      const aggs = { groups: { cardinality: { field: 'destination' } } };
      return (await search(index, { size: 0, query: during(period), aggs })).aggregations.groups.value;
    },
    topTen: async (index, query) =>
      (await search(index, { query: inGloss(query) })).hits.hits.map(({ _score }) => _score),
    async topByDecay(index, period, distance) {
      const functions = [
        { exp: { date: { origin: period.lt, scale: '7d' } } },
        { gauss: { distance: { origin: distance, scale: 300 } } },
      ];
      const { hits } = await search(index, {
        query: { function_score: { query: during(period), functions } },
      });
      return hits.hits.map(({ _score }) => _score);
    },
    nearest: async (index, location) =>
      (await search(index, { sort: { _geo_distance: { location } } })).hits.hits.flatMap(({ sort }) => sort),
    async latestWithItem(index, sku, gte) {
      const filter = [{ term: { 'items.sku': sku } }, { range: { 'items.quantity': { gte } } }];
      const query = { nested: { path: 'items', query: { bool: { filter } } } };
      const { hits } = await search(index, { query, sort: { placed: 'desc' }, track_total_hits: true });
      return [hits.total.value, ...hits.hits.flatMap(({ sort }) => sort)];
    },
    async routesAfter(index, size, after) {
      const sources = ['origin', 'destination'].map((field) => ({ [field]: { terms: { field } } }));
      const groups = { composite: { sources, size, after }, aggs: { delay: { avg: { field: 'delay' } } } };
      const { buckets } = (
        await search<{ key: object; doc_count: number; delay: { value: number } }>(index, {
          size: 0,
          aggs: { groups },
        })
      ).aggregations.groups;
      const routes = buckets.map((route) => [route.key, route.doc_count, route.delay.value]);
      return { routes, end: buckets.at(-1)?.key };
    },
    countMatches: (index, query) => count(index, inGloss(query)),
  };
}
