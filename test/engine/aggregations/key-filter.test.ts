import { expect, test } from 'vitest';
import { startServer } from '../../support/server.ts';

const DAY = 86_400_000;
const properties = {
  at: { type: 'date' },
  tenant: { type: 'keyword' },
  service: { type: 'keyword' },
  took: { type: 'long' },
  from: { type: 'ip' },
  steps: { type: 'nested', properties: { name: { type: 'keyword' } } },
};

// The other tenant's events span more days, and have services, steps and extremes of their own.
const EVENTS = Array.from({ length: 120 }, (_, n) => {
  const isOwn = n % 3 > 0;
  return {
    at: isOwn ? 100 * DAY + (n * DAY) / 4 : 2 * n * DAY,
    tenant: isOwn ? 'own' : 'other',
    service: `service-${n % (isOwn ? 4 : 7)}`,
    took: isOwn ? n : 1000 + n,
    from: `10.0.${n % 2}.1`,
    steps: [{ name: `step-${n % (isOwn ? 2 : 5)}` }],
  };
});

const p95 = { percentiles: { field: 'took', percents: [95] } } as const;
const slowest = { topHits: { first: 2, sort: { field: 'took', direction: 'DESC' } } } as const;
const pair = [{ field: 'service' }, { field: 'steps.name' }] as const;
const PANELS = {
  top: { topTerms: { field: 'service', size: 9, minCount: 0 }, aggregations: { p95 } },
  pairs: { multiTerms: { terms: pair, size: 99, minCount: 0 } },
  page: { composite: { sources: pair.map((terms) => ({ terms })), first: 4 }, aggregations: { p95 } },
  last: { composite: { sources: [{ terms: { field: 'service', direction: 'DESC' } }], first: 4 } },
  blocks: { ipRange: { field: 'from', ranges: [{ mask: '10.0.1.0/24' }] } },
  zoom: {
    autoDateHistogram: { field: 'at', buckets: 40 },
    aggregations: {
      smooth: { movingAverage: { window: 2, of: 'MEDIAN', field: 'took' } },
      before: { earlier: { by: 'WEEK' }, aggregations: { p95, soFar: { runningTotal: {} } } },
    },
  },
} as const;

test('every panel shows a key what an index of only its own documents would show', async () => {
  const server = await startServer();
  const root = await server.client.createApiKey({ name: 'root', admin: ['*'] });
  const admin = server.client.with({ apiKey: root.secret });
  for (const [name, events] of Object.entries({
    all: EVENTS,
    own: EVENTS.filter(({ tenant }) => tenant === 'own'),
  })) {
    await admin.index(name).createIndex({ mappings: { properties } });
    await admin.index(name).bulk(events.map((document) => ({ index: { id: document.took, document } })));
  }
  const filter = { term: { field: 'tenant', value: 'own' } };
  const { secret } = await admin.createApiKey({ name: 'own', read: ['all'], filter });

  async function dashboard(client: typeof admin, name: string) {
    const { hits, ...panels } = await client.index(name).aggregate({
      query: { range: { field: 'at', gte: 115 * DAY } },
      aggregations: {
        ...PANELS,
        everything: { global: {}, aggregations: PANELS },
        hits: { global: {}, aggregations: { slowest } },
      },
    });
    return { panels, hits: [hits.slowest.totalCount, hits.slowest.hits.map(({ id }) => id)] };
  }
  const expected = await dashboard(admin, 'own');
  expect(await dashboard(admin.with({ apiKey: secret }), 'all')).toEqual(expected);
  expect(expected.hits).toEqual([80, ['119', '118']]);
  expect((await dashboard(admin, 'all')).panels).not.toEqual(expected.panels);
});
