import { getIntrospectionQuery } from 'graphql';
import { beforeAll, expect, test } from 'vitest';
import type { RestBody } from '../../support/rest.ts';
import { FIELDS, stock } from './catalogue.ts';
import { bearer, startVault, type Vault } from './vault.ts';

// Two servers have an index of the same name, and only one has the hidden fields. A key that names the other fields
// must get the same reply from both, errors and their hints included. So it cannot tell that there are any.

interface Caller {
  vault: Vault;
  secret: string;
}
let callers: Record<'named' | 'twin' | 'unbound', Caller>;

beforeAll(async () => {
  const [whole, twin] = [await startVault(), await startVault()];
  await Promise.all([stock(whole, true), stock(twin, false)]);
  const caller = async (vault: Vault, more = {}) => {
    const limits = { requestsPerSecond: 100_000 };
    return { vault, secret: (await vault.newKey({ read: ['products'], limits, ...more })).secret };
  };
  callers = {
    named: await caller(whole, { fields: FIELDS }),
    twin: await caller(twin),
    unbound: await caller(whole),
  };
});

const VARYING = /"(took|_scroll_id|uuid|creation_date|requestId)":("[^"]*"|\d+)/g;

async function expectAlike(method: string, path: string, body?: RestBody) {
  const ask = async ({ vault, secret }: Caller) => {
    const { status, text } = await vault.server.rest(method, path, body, bearer(secret));
    return `${status} ${text.replace(VARYING, '')}`;
  };
  // The unbound key goes first, so that whatever is cached has the hidden fields.
  const [unbound, expected] = [await ask(callers.unbound), await ask(callers.twin)];
  expect(await ask(callers.named)).toBe(expected);
  expect(unbound, 'the request must reach a hidden field').not.toBe(expected);
}

const matching = (query: object) => ({ query, _source: false });
const aggregating = (one: object) => ({ size: 0, aggs: { one } });
const ANY = { min_term_freq: 1, min_doc_freq: 1 };

test.each<object>([
  {},
  { _source: ['cost', 'supplier', 'notes'] },
  { _source: false, fields: [{ field: '*', include_unmapped: true }] },
  { _source: false, stored_fields: '*' },
  { _source: false, docvalue_fields: ['cost', 'alias_*'] },
  matching({ term: { cost: 7001 } }),
  matching({ term: { alias_cost: 7001 } }),
  matching({ term: { level: 'classified' } }),
  matching({ term: { 'memo.keyword': 'classified red anvil doomsday' } }),
  matching({ bool: { must_not: { range: { cost: { gt: 7001 } } } } }),
  matching({ match: { everything: 'doomsday' } }),
  matching({ prefix: { 'supplier.contact': 'cl' } }),
  matching({ exists: { field: 'c*t' } }),
  matching({ exists: { field: '_ignored' } }),
  matching({ term: { _ignored: 'cost' } }),
  matching({ multi_match: { query: 'doomsday' } }),
  matching({ query_string: { query: 'dooms*' } }),
  matching({ simple_query_string: { query: 'doomsday', fields: ['*'] } }),
  matching({ geo_distance: { distance: '1km', depot: [3, 4] } }),
  matching({ nested: { path: 'audits', query: { match_all: {} } } }),
  matching({ nested: { path: 'offers', query: { term: { 'offers.rebate': 7 } } } }),
  matching({ nested: { path: 'offers', query: { match_all: {} }, inner_hits: {} } }),
  matching({ terms: { _id: { index: 'products', id: 'a', path: 'rival' } } }),
  matching({ more_like_this: { like: 'doomsday', ...ANY } }),
  matching({ more_like_this: { like: { _id: 'a' }, fields: ['memo'], ...ANY } }),
  matching({ script: { script: "doc.containsKey('cost')" } }),
  matching({ script_score: { query: { ids: { values: ['a'] } }, script: { source: "doc['cost'].value" } } }),
  matching({ function_score: { field_value_factor: { field: 'cost', missing: 1 } } }),
  { _source: false, knn: { field: 'taste', query_vector: [1, 2], k: 2, num_candidates: 2 } },
  { _source: false, sort: 'cost' },
  { _source: false, sort: 'cots' },
  { _source: false, sort: { cost: { unmapped_type: 'long' } } },
  { _source: false, collapse: { field: 'rival' } },
  { _source: false, collapse: { field: 'colour', inner_hits: { name: 'all' } } },
  { script_fields: { one: { script: 'params._source' } } },
  { script_fields: { one: { script: "doc['rival']" } } },
  {
    ...matching({ match: { title: 'red' } }),
    highlight: { require_field_match: false, fields: { '*': {} } },
  },
  { size: 0, suggest: { one: { text: 'doomsdey', term: { field: 'memo' } } } },
  { size: 0, suggest: { one: { text: 'doomsdey', phrase: { field: 'everything' } } } },
  aggregating({ terms: { field: 'rival' } }),
  aggregating({ terms: { script: "doc['rival']" } }),
  aggregating({ sum: { field: 'cost' } }),
  aggregating({ missing: { field: 'cost' } }),
  aggregating({ top_hits: {} }),
  aggregating({ composite: { sources: [{ by: { terms: { field: 'rival' } } }] } }),
  aggregating({ nested: { path: 'audits' } }),
  aggregating({ nested: { path: 'offers' }, aggs: { top: { top_hits: {} } } }),
  aggregating({ global: {}, aggs: { most: { max: { field: 'alias_cost' } } } }),
])('a search over REST: %j', (body) => expectAlike('POST', '/products/_search', body));

test.each<[string, RestBody?]>([
  ['/products/_doc/a'],
  ['/products/_doc/e'],
  ['/products/_doc/a?stored_fields=*'],
  ['/products/_source/a'],
  ['/products/_mget', { ids: ['a', 'c'] }],
  ['/products/_mapping'],
  ['/products/_settings'],
  ['/products/_search?scroll=1m'],
  ['/products/_count?q=doomsday'],
  ['/products/_termvectors/a?fields=*&term_statistics=true'],
  ['/products/_termvectors?term_statistics=true', { doc: { memo: 'doomsday', title: 'red' } }],
  ['/products/_analyze', { field: 'rival', text: 'Two Words' }],
  ['/products/_retention?retention=1d&field=bought_at'],
  [
    '/products/_validate/query?explain&filter_path=**.explanation',
    { query: { fuzzy: { memo: 'doomsdey' } } },
  ],
])('GET %s', (path, body) => expectAlike('GET', path, body));

const search = (rest: string) => `{ search(index: "products"${rest} }`;

test.each([
  search(') { nodes { source } }'),
  search(', query: { term: { field: "cots", value: 1 } }) { totalCount }'),
  search(', query: { term: { field: "cost", value: 1 } }) { totalCount }'),
  search(', query: { nested: { path: "audit", query: { matchAll: {} } } }) { totalCount }'),
  search(', query: { searchBox: { text: "doomsdey" } }) { totalCount }'),
  search(', query: { searchBox: { text: "red dooms" } }) { droppedWords nodes { id } }'),
  search(', q: "doomsday") { totalCount }'),
  search(') { termSuggestions(field: "mem", text: "doomsdey") { options { text } } }'),
  search(') { terms(field: "rivel") { key } }'),
  '{ document(index: "products", id: "c") { ignored } }',
  '{ document(index: "products", id: "a") { accuracyTerms(field: "cost") { start } } }',
  '{ index(name: "products") { mappings settings } }',
  '{ shapes { fields { path } } }',
  '{ resolveDate(expression: "2024-01-01", index: "products", field: "bought_at") { instant } }',
])('GraphQL: %s', (query) => expectAlike('POST', '/graphql', { query }));

test.each([
  ['introspection', getIntrospectionQuery()],
  ['a hidden field', '{ products { nodes { cost } } }'],
  ['a near miss', '{ products { nodes { cots } } }'],
  ['a condition', '{ products(where: { cost: { eq: 7001 } }) { totalCount } }'],
])('the typed schema: %s', (_, query) => expectAlike('POST', '/graphql/products', { query }));
