import type { Vault } from './vault.ts';

// A shop's catalogue in two forms: whole, and as it would be if the hidden fields had never been written.

export const FIELDS = [
  ...['title', 'price', 'colour', 'tenant', 'related', 'listed_at', 'shop', 'every*', 'ali*'],
  ...['supplier.name', 'offers.sku', 'notes.public'],
];

const keyword = { type: 'keyword' };
const text = { type: 'text', term_vector: 'yes', store: true, fields: { keyword } };
const lenient = { type: 'integer', ignore_malformed: true };

export function mappingsOf(isWhole: boolean) {
  const hidden = (members: object) => (isWhole ? members : {});
  return {
    ...hidden({
      _main_date: 'bought_at',
      _meta: { about: 'classified' },
      dynamic_templates: [{ margins: { match: 'margin*', mapping: { type: 'float' } } }],
    }),
    properties: {
      title: { ...text, copy_to: isWhole ? ['every_public', 'everything'] : ['every_public'] },
      price: lenient,
      colour: keyword,
      tenant: keyword,
      related: keyword,
      listed_at: { type: 'date' },
      shop: { type: 'geo_point' },
      every_public: { type: 'text' },
      alias_price: { type: 'alias', path: 'price' },
      supplier: { properties: { name: keyword, ...hidden({ contact: keyword }) } },
      offers: { type: 'nested', properties: { sku: keyword, ...hidden({ rebate: { type: 'integer' } }) } },
      notes: { type: 'object', enabled: false },
      ...hidden({
        cost: { ...lenient, store: true },
        memo: { ...text, copy_to: 'everything' },
        everything: text,
        alias_cost: { type: 'alias', path: 'cost' },
        rival: keyword,
        bought_at: { type: 'date' },
        depot: { type: 'geo_point' },
        taste: { type: 'dense_vector', dims: 2 },
        level: { type: 'constant_keyword', value: 'classified' },
        audits: { type: 'nested', properties: { by: keyword } },
      }),
    },
  };
}

export function documentsOf(isWhole: boolean) {
  const hidden = (members: object) => (isWhole ? members : {});
  const product = (title: string, price: number | string, cost: number | string, tenant = 'acme') => ({
    title,
    price,
    tenant,
    colour: title.split(' ')[0],
    related: ['a', 'b'],
    listed_at: '2024-01-10',
    shop: { lat: 1, lon: 2 },
    supplier: { name: 'Ada', ...hidden({ contact: 'classified' }) },
    offers: [{ ...hidden({ rebate: 7 }) }, { sku: title, ...hidden({ rebate: 8 }) }],
    notes: { public: [{ any: 1 }], ...hidden({ private: 'classified' }) },
    ...hidden({
      cost,
      memo: `classified ${title} doomsday`,
      rival: 'c',
      bought_at: '2099-01-01',
      depot: [3, 4],
      taste: [1, 2],
      audits: [{ by: 'classified' }],
    }),
  });
  return {
    a: product('red rocket', 10, 7001),
    b: product('red anvil', 'free', 7002),
    c: product('blue rocket', 30, 'classified'),
    d: product('blue magnet', 40, 7004, 'globex'),
    e: { 'supplier.name': 'Bo', 'offers.sku': 'x', ...hidden({ 'supplier.contact': 'classified' }) },
  };
}

export async function stock({ root }: Pick<Vault, 'root'>, isWhole: boolean, name = 'products') {
  const index = root.index(name);
  const settings = isWhole ? { retention: '36500d', retention_field: 'bought_at' } : {};
  await index.createIndex({ mappings: mappingsOf(isWhole), settings });
  await index.bulk(
    Object.entries(documentsOf(isWhole)).map(([id, document]) => ({ index: { id, document } })),
  );
  return index;
}
