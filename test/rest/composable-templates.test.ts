import { beforeAll, expect, test } from 'vitest';
import { startServer, type TestServer } from '../support/server.ts';

const COMPONENT = {
  template: {
    settings: { index: { number_of_shards: '2' } },
    mappings: { properties: { at: { type: 'date' } } },
  },
  version: 3,
  _meta: { owner: 'ops' },
};
const TEMPLATE = {
  index_patterns: ['logs-*'],
  template: { aliases: { '{index}-errors': { filter: { exists: { field: 'at' } } } } },
  composed_of: ['dated', 'custom'],
  ignore_missing_component_templates: ['custom'],
  priority: 200,
  version: 1,
  _meta: { note: 'logs' },
  allow_auto_create: true,
};

let rest: TestServer['rest'];
beforeAll(async () => {
  ({ rest } = await startServer());
  await rest('PUT', '/_component_template/dated', COMPONENT);
  await rest('POST', '/_index_template/logs?create=true', TEMPLATE);
  await rest('PUT', '/_template/logs', { index_patterns: ['log*'] });
});

test('each kind is listed as it was stored, under names of its own', async () => {
  expect((await rest('GET', '/_component_template/da*')).body).toEqual({
    component_templates: [{ name: 'dated', component_template: COMPONENT }],
  });
  expect((await rest('GET', '/_index_template')).body).toEqual({
    index_templates: [{ name: 'logs', index_template: TEMPLATE }],
  });
  expect((await rest('GET', '/_template')).body.logs.index_patterns).toEqual(['log*']);
});

test.each([
  ['HEAD', '/_index_template/logs', undefined, 200],
  ['HEAD', '/_index_template/dated', undefined, 404],
  ['HEAD', '/_component_template/dated', undefined, 200],
  ['GET', '/_component_template/logs', undefined, 404],
  ['GET', '/_index_template/none*', undefined, 404],
  ['DELETE', '/_index_template/none', undefined, 404],
  ['DELETE', '/_index_template/logs,none', undefined, 404],
  ['DELETE', '/_index_template/none*', undefined, 200],
  ['DELETE', '/_component_template/dated', undefined, 400],
  ['PUT', '/_index_template/logs?create=true', TEMPLATE, 400],
  ['PUT', '/_index_template/rival', TEMPLATE, 400],
  ['PUT', '/_index_template/flat', { index_patterns: 'flat', mappings: {} }, 400],
  ['PUT', '/_index_template/stream', { index_patterns: 'stream', data_stream: {} }, 400],
  ['PUT', '/_component_template/dated?create=true', COMPONENT, 400],
  ['PUT', '/_component_template/empty', {}, 400],
  ['POST', '/_index_template/_simulate/none', undefined, 404],
  ['POST', '/_index_template/_simulate', undefined, 400],
])('%s %s with %j', async (method, path, body, status) => {
  expect((await rest(method, path, body)).status).toBe(status);
});

test('_simulate_index shows what a name would get, with a draft or without', async () => {
  expect((await rest('POST', '/_index_template/_simulate_index/logs-1')).body).toEqual({
    template: {
      ...COMPONENT.template,
      aliases: { 'logs-1-errors': { filter: { exists: { field: 'at' } } } },
    },
    overlapping: [{ name: 'logs', index_patterns: ['log*'] }],
  });
  const path = '/_index_template/_simulate_index/other';
  expect((await rest('POST', path)).body).toEqual({});
  expect((await rest('POST', path, { index_patterns: ['o*'], composed_of: ['dated'] })).body).toEqual({
    template: { ...COMPONENT.template, aliases: {} },
    overlapping: [],
  });
});

test('_simulate shows a stored template, a replacement or a new one, and stores nothing', async () => {
  const simulate = async (path: string, body?: object) =>
    (await rest('POST', `/_index_template/_simulate${path}`, body)).body;
  const draft = { index_patterns: ['*-1'], priority: 200 };
  expect((await simulate('/logs')).template).toMatchObject(COMPONENT.template);
  expect((await simulate('/logs', draft)).template.mappings).toEqual({});
  expect((await simulate('', draft)).error.field).toBe('priority');
  expect((await simulate('', { ...draft, priority: 1 })).overlapping).toHaveLength(2);
  expect((await rest('GET', '/_index_template')).body.index_templates).toEqual([
    { name: 'logs', index_template: TEMPLATE },
  ]);
});

test('deleting one kind leaves the other', async () => {
  await rest('DELETE', '/_index_template/logs');
  expect((await rest('DELETE', '/_component_template/*')).status).toBe(200);
  expect((await rest('GET', '/_index_template')).body).toEqual({ index_templates: [] });
  expect((await rest('HEAD', '/_template/logs')).status).toBe(200);
});
