import { expect, test } from 'vitest';
import { resolveDatedName } from '../../../server/engine/catalog/dated-names.ts';
import { KalendsError } from '../../../server/common/errors.ts';
import { refusal, startServer } from '../../support/server.ts';

const NOW = Date.parse('2024-05-17T23:30:00Z');

test.each([
  ['<logs-{now/d}>', 'logs-2024.05.17'],
  ['<logs-{now/M}>', 'logs-2024.05.01'],
  ['<logs-{now/M-1M{yyyy.MM}}>', 'logs-2024.04'],
  ['<logs-{now/d{yyyy.MM.dd|Asia/Tokyo}}>', 'logs-2024.05.18'],
  ['<logs-{now{|+01:00}}>', 'logs-2024.05.18'],
  ['<logs\\{old\\}-{now/y{yyyy}}>', 'logs{old}-2024'],
  ['<logs/{now{yyyy}}/{now{MM}}>', 'logs/2024/05'],
  ['logs-{now/d}', 'logs-{now/d}'],
])('%s is %s', (name, resolved) => {
  expect(resolveDatedName(name, NOW)).toBe(resolved);
});

test.each(['<a-{now/d>', '<a-now}>', '<a-{}>', '<a-{now/x}>', '<a-{now{yyyy|Mars/Base}}>', '<a-{now{{}}}>'])(
  '%s is refused',
  (name) => {
    expect(() => resolveDatedName(name, NOW)).toThrow(KalendsError);
  },
);

test('date math names an index or an alias in every call', async () => {
  const { client } = await startServer();
  const index = client.index('<logs-{2024.05.17||+1d}>');
  expect((await index.index({ n: 1 }, { id: 1 })).index).toBe('logs-2024.05.18');
  expect((await index.get(1))?.source).toEqual({ n: 1 });
  expect(await index.count()).toBe(1);
  expect((await index.getIndex())?.name).toBe('logs-2024.05.18');
  expect((await refusal(index.createIndex())).code).toBe('INDEX_ALREADY_EXISTS');

  const alias = { name: '<month-{2024.05.17||/M}>' };
  expect(await client.updateAliases([{ add: { index: [index.name], alias } }])).toMatchObject([
    { name: 'month-2024.05.01' },
  ]);
  expect(await client.index(`logs-*,-${index.name}`).count()).toBe(0);
  expect(await index.deleteIndex()).toEqual(['logs-2024.05.18']);
  expect((await refusal(client.index('<logs-{now/d}>').count())).message).toMatch(/"logs-\d{4}\.\d\d\.\d\d"/);
});
