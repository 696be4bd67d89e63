import { expect, test } from 'vitest';
import { changeCatalog } from '../../../server/engine/catalog/change.ts';
import { newName, refusal, startServer } from '../../support/server.ts';

const server = await startServer();
const { client } = server;
const withTemplate = (mapping: object) => ({ dynamic_templates: [{ labels: { match: 'labels', mapping } }] });

test.each([
  [{ type: 'flattened' }, 'mapping.type'],
  [{ type: 'keywrod' }, 'mapping.type'],
  [{ type: '{dynamic_type}', fields: { typed: { type: 'completion' } } }, 'mapping.fields.typed.type'],
  [{ properties: { area: { type: 'geo_shape' } } }, 'mapping.properties.area.type'],
])('a dynamic template with %j is refused wherever it is sent', async (mapping, path) => {
  const [mappings, name] = [withTemplate(mapping), newName()];
  const existing = await server.newIndex();
  for (const send of [
    () => client.index(name).createIndex({ mappings }),
    () => existing.updateMapping(mappings),
    () => client.putTemplate({ name, patterns: [name], mappings }),
    () => client.putTemplate({ name, patterns: [name], priority: 1, mappings }),
    () => client.putComponentTemplate({ name, mappings }),
  ]) {
    const { code, message } = await refusal(send());
    expect(code).toBe('INVALID_MAPPING');
    expect(message).toContain(`dynamic_templates.labels.${path}`);
  }
  expect(await client.index(name).getIndex()).toBeNull();
});

test('a type that is left to the field passes', async () => {
  const index = await server.newIndex(withTemplate({ fields: { copy: { type: '{dynamic_type}' } } }));
  await index.index({ labels: true });
  expect(await index.count({ term: { field: 'labels.copy', value: true } })).toBe(1);
});

test('one that is already stored fails only the documents that match it', async () => {
  const mappings = withTemplate({ type: 'flattened' });
  const old = { name: 'old', patterns: ['old-*'], order: 0, mappings, settings: {}, aliases: [] };
  await changeCatalog(server.engine, (catalog) => catalog.with({ templates: [old] }));

  const index = client.index('old-1');
  await index.index({ n: 1 });
  await index.updateMapping({ properties: { m: { type: 'long' } } });
  for (const [name, copyMapping] of [
    ['copy', undefined],
    ['whole', true],
    ['whole', true],
  ] as const) {
    await client.reindex({ source: { index: [index.name] }, destination: { index: name }, copyMapping });
    expect(await client.index(name).count()).toBe(1);
  }
  expect((await refusal(index.index({ labels: { a: 1 } }))).message).toContain('flattened');
});
