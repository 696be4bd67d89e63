import { MongoClient } from 'mongodb';
import type { Client } from '../../sdk/index.ts';
import { mongoUri } from '../support/mongo.ts';

const SAMPLES = {
  orders: {
    properties: {
      placed: { type: 'date' },
      status: { type: 'keyword' },
      quantity: { type: 'integer' },
      note: { type: 'text' },
    },
    documents: [
      { placed: '2023-11-02', status: 'shipped', quantity: 2 },
      { placed: '2024-05-17', status: 'open', quantity: 1, note: 'Asked for a refund.' },
      { placed: '2024-05-20', status: 'test', quantity: 5 },
    ],
  },
  books: {
    properties: { title: { type: 'text' }, summary: { type: 'text' }, published: { type: 'date' } },
    documents: [
      { title: 'Sun & moon', summary: 'A full moon brings spring tides.', published: '2021-03-28' },
      { title: 'The full moon', summary: 'Twelve nights of a year.', published: '2023-08-31' },
      { title: 'Neap tides', summary: 'The sea at its calmest.', published: '1998-06-12' },
    ],
  },
};

/** Leaves only the demo's indexes, and fresh samples with the ids 1, 2 and 3. */
export async function resetSamples(client: Client) {
  const others = (await client.listIndexes()).filter(({ mappings }: any) => !mappings._meta?.demo);
  for (const { name } of others) await client.index(name).deleteIndex();
  for (const [name, { properties, documents }] of Object.entries(SAMPLES)) {
    const index = client.index<object>(name);
    await index.createIndex({ mappings: { properties } });
    await index.bulk(documents.map((document, i) => ({ index: { id: i + 1, document } })));
  }
}

/** Fills `shop.products` afresh, and follows it as `--follow` would. */
export async function followProducts(client: Client) {
  const mongo = new MongoClient(mongoUri());
  const products = mongo.db('shop').collection('products');
  await products.deleteMany();
  await products.insertMany([
    { name: 'Desk lamp', price: 24.5, supplier: 'Lumen', editToken: 'e1' },
    { name: 'Floor lamp', price: 89, supplier: 'Lumen' },
    { name: 'Oak stool', price: 45, isHidden: true },
  ]);
  await mongo.close();
  await client.followers.follow({ database: 'shop', collection: 'products' });
}
