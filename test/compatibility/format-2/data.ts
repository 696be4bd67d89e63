import { createHash } from 'node:crypto';

// What the dump of format 2 has besides the data of format 1. It never changes.

const digestOf = (text: string) => createHash('sha512').update(text).digest('base64');

/** Their segment is too large to lie in its header. The first is then deleted, and the second replaced. */
export const DIGESTS = Array.from({ length: 100 }, (_, n) => ({
  id: `d${n}`,
  source: { n, digests: Array.from({ length: 5 }, (_, place) => digestOf(`${n}.${place}`)) },
}));

export const DIGEST_MAPPINGS = { properties: { n: { type: 'long' }, digests: { type: 'keyword' } } };

export const SHOP_SETTINGS = {
  number_of_shards: 2,
  'query.default_field': ['about'],
  codec: 'best_compression',
};

export const SHOP_MAPPINGS = {
  _source: { excludes: ['note'] },
  properties: {
    name: { type: 'keyword', required: true, list: false, copy_to: 'words' },
    label: { type: 'alias', path: 'name' },
    words: { type: 'text', fielddata: true },
    about: { type: 'text', analyzer: 'german' },
    note: { type: 'match_only_text' },
    code: { type: 'wildcard' },
    chain: { type: 'constant_keyword', value: 'north' },
    rent: { type: 'scaled_float', scaling_factor: 100 },
    staff: { type: 'integer_range' },
    serials: { type: 'long_range' },
    widths: { type: 'float_range' },
    prices: { type: 'double_range' },
    lease: { type: 'date_range' },
    network: { type: 'ip_range' },
    place: { type: 'geo_point' },
    taste: { type: 'dense_vector', dims: 2 },
    shelves: {
      type: 'nested',
      properties: {
        row: { type: 'integer' },
        goods: { type: 'nested', properties: { sku: { type: 'keyword' }, stock: { type: 'integer' } } },
      },
    },
  },
};

export const SHOPS = Array.from({ length: 6 }, (_, n) => ({
  id: `s${n}`,
  source: {
    name: `${n % 2 === 0 ? 'Old' : 'New'} Shop ${n}`,
    about: n < 2 ? 'Weiche Handtücher' : 'Helle Lampen',
    note: n === 4 ? 'closing soon' : 'open',
    code: `AB-${n}-Z`,
    rent: 100 + n / 4,
    staff: { gte: n, lte: n + 1 },
    serials: { gte: 10 * n, lt: 10 * n + 10 },
    widths: { gt: n, lt: n + 0.5 },
    prices: { gte: n + 0.1 },
    lease: { gte: `202${n}-01-01`, lte: `202${n}-06-30` },
    network: `10.${n}.0.0/16`,
    place: { lat: 50 + n, lon: -n },
    taste: [Math.cos(n / 4), Math.sin(n / 4)],
    shelves: [
      { row: 1, goods: [{ sku: 'mug', stock: n }] },
      { row: 2, goods: [{ sku: 'pot', stock: 9 }] },
    ],
  },
}));

export const COMPONENT = {
  name: 'dated',
  mappings: { properties: { at: { type: 'date' } } },
  meta: { by: 'ops' },
};

export const COMPOSABLE = {
  name: 'visits',
  patterns: ['visits-*'],
  priority: 5,
  composedOf: [COMPONENT.name],
  settings: { retention: '36500d' },
};

export const FOLLOWED = { database: 'format-2-application', collection: 'orders' };

export const ORDER_MAPPINGS = { properties: { total: { type: 'integer' } } };

/** The last has a value that does not fit its field. */
export const ORDERS = [
  { _id: 1, total: 10 },
  { _id: 2, total: 20 },
  { _id: 3, total: 'unknown' },
];
