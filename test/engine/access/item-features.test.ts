import { expect, test } from 'vitest';
import { ACME, startVault } from './vault.ts';

const MAPPINGS = {
  properties: {
    tenant: { type: 'keyword' },
    parts: { type: 'nested', properties: { note: { type: 'text' }, v: { type: 'dense_vector', dims: 2 } } },
  },
};
const DOCUMENTS = {
  a1: { tenant: 'acme', parts: [{ note: 'red rocket', v: [0, 1] }] },
  a2: { tenant: 'acme', parts: [{ note: 'blue magnet', v: [1, 1] }] },
  g1: { tenant: 'globex', parts: [{ note: 'red doomsday', v: [1, 0] }] },
};

test('knn and moreLikeThis in a nested query answer a filtered key as if there were no other documents', async () => {
  const vault = await startVault();
  for (const name of ['mixed', 'alone']) {
    const own = Object.entries(DOCUMENTS).filter(([, { tenant }]) => name === 'mixed' || tenant === 'acme');
    await vault.root.index(name).createIndex({ mappings: MAPPINGS });
    await vault.root.index(name).bulk(own.map(([id, document]) => ({ index: { id, document } })));
  }
  const acme = await vault.newKey({ read: ['mixed'], filter: ACME });
  for (const query of [
    { knn: { field: 'parts.v', vector: [1, 0], k: 1 } },
    { moreLikeThis: { like: [{ id: 'g1' }] } },
    { moreLikeThis: { like: [{ text: 'doomsday magnet' }], maxQueryTerms: 1 } },
  ]) {
    const ask = async (client: typeof vault.root, index: string) =>
      (await client.index(index).search({ query: { nested: { path: 'parts', query } } })).hits.map(
        ({ id, score }) => [id, score],
      );
    const expected = await ask(vault.root, 'alone');
    expect(await ask(acme.client, 'mixed')).toEqual(expected);
    expect(await ask(vault.root, 'mixed')).not.toEqual(expected);
  }
});
