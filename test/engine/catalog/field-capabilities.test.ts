import { expect, test } from 'vitest';
import { refusal, startServer } from '../../support/server.ts';
import { ACME, startVault } from '../access/vault.ts';

const server = await startServer();
await server.client.index('logs-1').createIndex({
  mappings: {
    properties: {
      took: { type: 'long', meta: { unit: 'ms' } },
      duration: { type: 'alias', path: 'took' },
      host: { type: 'keyword', index: false },
      note: { type: 'text', fields: { raw: { type: 'keyword' } } },
      spans: { type: 'nested', properties: { id: { type: 'keyword' } } },
    },
  },
});
await server.client.index('logs-2').createIndex({
  mappings: { properties: { took: { type: 'keyword' }, host: { type: 'wildcard' } } },
});
await server.client.index('logs-2').index({ took: 'long', host: 'a' });
const logs = server.client.index('logs-*');

test('a field has an entry for each of its types', async () => {
  const { indexes, fields } = await logs.fieldCapabilities({
    fields: ['took', 'spans.*'],
    includeUnmapped: true,
  });
  expect(indexes).toEqual(['logs-1', 'logs-2']);
  expect(
    fields.map(({ path, types }) => [path, ...types.map(({ type, indexes }) => `${type} in ${indexes}`)]),
  ).toEqual([
    ['spans', 'nested in logs-1', 'unmapped in logs-2'],
    ['spans.id', 'keyword in logs-1', 'unmapped in logs-2'],
    ['took', 'long in logs-1', 'keyword in logs-2'],
  ]);
});

test('what it calls searchable or aggregatable is so', async () => {
  const { fields } = await server.client.index('logs-1').fieldCapabilities();
  const works = async (body: object) => (await server.rest('POST', '/logs-1/_search', body)).status === 200;
  for (const { path, types } of fields.filter(({ path }) => path !== 'spans')) {
    const { nonSearchableIndexes, nonAggregatableIndexes } = types[0]!;
    expect(await works({ query: { term: { [path]: 1 } } }), path).toBe(nonSearchableIndexes.length === 0);
    expect(await works({ aggs: { it: { terms: { field: path } } } }), path).toBe(
      nonAggregatableIndexes.length === 0,
    );
  }
  expect(fields.filter(({ isMetadata }) => isMetadata).map(({ path }) => path)).toContain('_id');
});

test('a filter leaves out the indexes with no match', async () => {
  expect((await logs.fieldCapabilities({ indexFilter: { exists: { field: 'took' } } })).indexes).toEqual([
    'logs-2',
  ]);
  expect((await refusal(logs.fieldCapabilities({ indexFilter: { exists: { field: 'tok' } } }))).field).toBe(
    'tok',
  );
});

test('REST joins the types of a family, and lists indexes only where they differ', async () => {
  const both = { metadata_field: false, searchable: true, aggregatable: true };
  const long = { ...both, type: 'long', meta: { unit: ['ms'] } };
  expect(
    (await server.rest('GET', '/logs-*/_field_caps?fields=took,host,duration,note.raw,other')).body,
  ).toEqual({
    indices: ['logs-1', 'logs-2'],
    fields: {
      duration: { long },
      host: { keyword: { ...both, type: 'keyword', searchable: false, non_searchable_indices: ['logs-1'] } },
      'note.raw': { keyword: { ...both, type: 'keyword' } },
      took: {
        long: { ...long, indices: ['logs-1'] },
        keyword: { ...both, type: 'keyword', indices: ['logs-2'] },
      },
    },
  });
  const body = { fields: ['took'], index_filter: { match_all: {} } };
  expect((await server.rest('POST', '/_field_caps', body)).body.indices).toEqual(['logs-2']);
  expect((await server.rest('GET', '/_field_caps')).status).toBe(400);
});

test('a key learns only of its own fields and documents', async () => {
  const vault = await startVault();
  const index = (
    await vault.newKey({ read: ['vault'], fields: ['amount', 'note'], filter: ACME })
  ).client.index('vault');
  const { fields } = await index.fieldCapabilities();
  expect(fields.filter(({ isMetadata }) => !isMetadata).map(({ path }) => path)).toEqual(['amount', 'note']);
  const indexFilter = { match: { field: 'note', text: 'classified' } };
  expect((await index.fieldCapabilities({ indexFilter })).indexes).toEqual([]);
  expect((await vault.root.index('vault').fieldCapabilities({ indexFilter })).indexes).toEqual(['vault']);
});
