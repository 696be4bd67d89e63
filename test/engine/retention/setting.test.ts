import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { createClient } from '../../../sdk/index.ts';
import { readMappingFile, writeMappingFile } from '../../../server/files/mapping-file.ts';
import { newName, refusal, startServer, type TestServer } from '../../support/server.ts';

const DAY = 86_400_000;
const DATE = { type: 'date' };
const DATED = { properties: { at: DATE } };
const TWO_DATES = { properties: { born: DATE, seen: DATE } };
const ago = (days: number) => new Date(Date.now() - days * DAY).toISOString();

let server: TestServer;
beforeAll(async () => {
  server = await startServer(undefined, { sweepPause: DAY });
});

const settingsOf = async (name: string) => (await server.client.index(name).getIndex())!.settings;

test('it is off by default, records its date, and forgets it when turned off', async () => {
  const index = await server.newIndex(DATED);
  const defaults = await settingsOf(index.name);
  expect(defaults).not.toHaveProperty('retention');
  await index.updateSettings({ retention: '30d' });
  expect(await settingsOf(index.name)).toEqual({ ...defaults, retention: '30d', retention_field: 'at' });
  await index.updateSettings({ retention: null });
  expect(await settingsOf(index.name)).toEqual(defaults);
});

test.each([0, '0', '0d', -1, '-1', '-5d', 30, '30', '', '1.5d', '6M', '1y', '500micros', true, ['30d']])(
  'the period %j is refused',
  async (retention) => {
    const index = await server.newIndex(DATED);
    const error = await refusal(index.updateSettings({ retention }));
    expect(error).toMatchObject({ code: 'INVALID_ARGUMENT', hint: expect.stringContaining('"30d"') });
    expect(await settingsOf(index.name)).not.toHaveProperty('retention');
  },
);

test.each([
  ['no date', { properties: { at: { type: 'keyword' } } }, {}, 'no date field'],
  [
    'a date that cannot be searched',
    { properties: { at: { type: 'date', _index: 'none' } } },
    {},
    'no date field',
  ],
  ['two dates', TWO_DATES, {}, 'born, seen'],
  ['a misspelt date', TWO_DATES, { retention_field: 'sen' }, 'Did you mean "seen"?'],
  ['a main date that is not mapped yet', { ...DATED, _main_date: 'later' }, {}, '"later"'],
])('an index with %s is refused', async (_, mappings, settings, text) => {
  const wanted = { retention: '30d', ...settings };
  const index = await server.newIndex(mappings);
  for (const call of [() => index.updateSettings(wanted), () => server.newIndex(mappings, wanted)]) {
    const { code, message, hint } = await refusal(call());
    expect([code, `${message} ${hint}`]).toEqual(['INVALID_ARGUMENT', expect.stringContaining(text)]);
  }
});

test('of several dates, one that is named decides, and a later one changes nothing', async () => {
  const named = await server.newIndex({ ...TWO_DATES, _main_date: 'seen' }, { retention: '30d' });
  const chosen = await server.newIndex(TWO_DATES, { retention: '30d', retention_field: 'seen' });
  const sole = await server.newIndex({ properties: { seen: DATE } }, { retention: '30d' });
  for (const index of [named, chosen, sole]) {
    await index.index({ born: ago(9000), seen: ago(1) });
    await index.updateSettings({ retention: '20d' });
    expect(await index.previewRetention()).toMatchObject({ field: 'seen', expiredCount: 0, keptCount: 1 });
  }
});

test('its date cannot be changed while it is on', async () => {
  const index = await server.newIndex(DATED, { retention: '30d' });
  const change = () => index.changeField('at', { type: 'date', format: 'epoch_second' });
  expect(await refusal(change())).toMatchObject({ code: 'MAPPING_CONFLICT', field: 'at' });
  await index.updateSettings({ retention: null });
  expect(await change()).toMatchObject({ status: 'SUCCEEDED' });
});

test('a wildcard and a filtered alias cannot set it, and a wildcard can turn it off', async () => {
  const { name } = await server.newIndex(DATED);
  const [part, whole] = [newName(), newName()];
  await server.client.updateAliases([
    { add: { index: [name], alias: { name: part, filter: { exists: { field: 'at' } } } } },
    { add: { index: [name], alias: { name: whole } } },
  ]);
  const set = (target: string, retention: string | null) =>
    server.client.index(target).updateSettings({ retention });
  expect((await refusal(set(`${name}*`, '1d'))).message).toContain('wildcard');
  expect((await server.rest('PUT', '/_settings', { retention: '1d' })).text).toContain('wildcard');
  expect((await refusal(set(part, '1d'))).message).toContain('has a filter');
  expect((await refusal(server.client.index(part).previewRetention({ retention: '1d' }))).message).toContain(
    'has a filter',
  );
  expect(await set(whole, '1d')).toMatchObject([{ settings: { retention: '1d' } }]);
  expect((await set(`${name}*`, null))[0]!.settings).not.toHaveProperty('retention');
});

test('a template must map its date, and keeps to it whatever else an index maps', async () => {
  const template = { name: 'logs', patterns: ['logs-*'], settings: { retention: '7d' } };
  expect((await refusal(server.client.putTemplate(template))).message).toContain('needs a date');
  await server.client.putTemplate({ ...template, mappings: DATED });
  await server.client.putTemplate({ name: 'first', patterns: ['logs-*'], order: -1, mappings: TWO_DATES });
  await server.client.index('logs-1').index({ born: ago(900), at: ago(0) });
  expect(await settingsOf('logs-1')).toMatchObject({ retention: '7d', retention_field: 'at' });
  await server.client.index('logs-kept').createIndex({ settings: { retention: null } });
  expect(await settingsOf('logs-kept')).not.toHaveProperty('retention');
});

test.each([true, undefined])(
  'a reindex with copyMapping %s does not copy it, and says so',
  async (copyMapping) => {
    const index = await server.newIndex(DATED, { retention: '30d' });
    await index.index({ at: ago(1) });
    const archive = newName();
    const task = await server.client.reindex({
      source: { index: [index.name] },
      destination: { index: archive },
      copyMapping,
    });
    expect(task.warnings).toEqual([expect.stringContaining('was not copied')]);
    expect(await settingsOf(archive)).not.toHaveProperty('retention');
  },
);

test("an export's mapping file has the other settings, and no retention", async () => {
  const index = await server.newIndex(DATED, { retention: '30d', gc_deletes: '5m' });
  const folder = await mkdtemp(join(tmpdir(), 'kalends-retention-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const file = join(folder, 'mapping.json');
  await writeMappingFile(file, index.name, [(await index.getIndex())!]);
  const { settings } = await readMappingFile(file);
  expect(settings).toMatchObject({ gc_deletes: '5m' });
  expect(Object.keys(settings!).filter((name) => name.startsWith('retention'))).toEqual([]);
});

test('a dry run gives the counts and the cut-off, and changes nothing', async () => {
  const index = await server.newIndex(DATED);
  for (const source of [{ at: ago(40) }, { at: ago(20) }, { at: ago(2) }, {}]) await index.index(source);
  const before = Date.now();
  const { cutoff, ...preview } = await index.previewRetention({ retention: '10d' });
  expect(preview).toEqual({
    index: index.name,
    retention: '10d',
    field: 'at',
    expiredCount: 2,
    keptCount: 2,
    undatedCount: 1,
  });
  expect(cutoff.getTime() + 10 * DAY).toSatisfy((now: number) => now >= before && now <= Date.now());
  expect(await index.previewRetention({ retention: '104000000d' })).toMatchObject({ expiredCount: 0 });
  expect((await refusal(index.previewRetention())).message).toContain('has no retention');
  expect((await refusal(index.previewRetention({ retention: '0d' }))).code).toBe('INVALID_ARGUMENT');
  await server.engine.sweeper.sweep();
  expect(await index.count()).toBe(4);
});

test('REST tries it, sets it and shows it', async () => {
  const index = await server.newIndex(DATED);
  for (const at of [ago(40), ago(2)]) await index.index({ at });
  const path = `/${index.name}`;
  expect((await server.rest('GET', `${path}/_retention?retention=30d`)).body).toEqual({
    index: index.name,
    retention: '30d',
    field: 'at',
    cutoff: expect.stringMatching(/Z$/),
    expired: 1,
    kept: 1,
    undated: 0,
  });
  expect((await server.rest('PUT', `${path}/_settings`, { index: { retention: '30d' } })).status).toBe(200);
  const { body } = await server.rest('GET', `${path}/_settings`);
  expect(body[index.name].settings.index).toMatchObject({ retention: '30d', retention_field: 'at' });
  await server.engine.sweeper.sweep();
  expect(await index.count()).toBe(1);
});

test("a dry run and a picked interval show nothing that a key's filter hides", async () => {
  const apiKey = 'a-secret-that-is-long-enough-to-be-accepted';
  const { url } = await startServer(undefined, { apiKey });
  const root = createClient({ url, apiKey });
  for (const [team, at] of [
    ['a', ago(40)],
    ['a', ago(38)],
    ['b', ago(4000)],
    ['b', undefined],
  ])
    await root.index('events').index({ team, at });
  const { secret } = await root.createApiKey({
    name: 'a',
    read: ['events'],
    filter: { term: { field: 'team.keyword', value: 'a' } },
  });
  const events = createClient({ url, apiKey: secret }).index('events');
  expect(await events.previewRetention({ retention: '39d' })).toMatchObject({
    expiredCount: 1,
    keptCount: 1,
    undatedCount: 0,
  });
  const { periods } = await events.aggregate({
    aggregations: { periods: { autoDateHistogram: { field: 'at', buckets: 4 } } },
  });
  expect(periods.map(({ interval }) => interval)).toEqual(['1d', '1d', '1d']);
});
