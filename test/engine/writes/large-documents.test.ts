import { expect, test } from 'vitest';
import { startServer } from '../../support/server.ts';
import { check } from '../check/support.ts';

const textOf = (word: string) => Array.from({ length: 20_000 }, (_, at) => `${word}${at}`).join(' ');

test('large documents, which are analyzed with pauses, keep their order and their own errors in a bulk', async () => {
  const server = await startServer();
  const index = await server.newIndex({ properties: { text: { type: 'text' }, n: { type: 'integer' } } });
  const { items } = await index.bulk([
    { index: { id: 'a', document: { text: textOf('old'), n: 1 } } },
    { index: { id: 'b', document: { text: 'small new7', n: 5 } } },
    { index: { id: 'c', document: { text: textOf('bad'), n: 'many' } } },
    { update: { id: 'a', doc: { text: textOf('new') } } },
    { update: { id: 'a', script: { source: 'ctx._source.n++' } } },
  ]);
  expect(items.map(({ result, error }) => result ?? error?.code)).toEqual([
    'CREATED',
    'CREATED',
    'INVALID_DOCUMENT',
    'UPDATED',
    'UPDATED',
  ]);
  const count = (text: string) => index.count({ matchPhrase: { field: 'text', text } });
  const counts = async () => [await count('new7'), await count('new19998 new19999'), await count('old7')];
  expect(await counts()).toEqual([2, 1, 0]);
  expect((await index.get('a'))?.source).toMatchObject({ n: 2 });
  expect((await check(server, index)).differences).toEqual([]);
  await index.changeField('text', { type: 'text', analyzer: 'english' });
  expect(await counts()).toEqual([2, 1, 0]);
});
