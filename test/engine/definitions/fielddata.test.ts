import { beforeAll, expect, onTestFinished, test } from 'vitest';
import type { IndexClient } from '../../../sdk/index.ts';
import { typedEndpoint } from '../../graphql/typed/endpoint.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';
import { bearer, ROOT_SECRET, startVault } from '../access/vault.ts';

const WORDS = ['Oak', 'elm', 'ASH', 'yew', 'fir', 'box', 'bay'];
const TEXTS = Array.from({ length: 24 }, (_, at) =>
  [at, at * at, at * 3].map((n) => WORDS[n % WORDS.length]).join(' '),
);
const FIELDDATA = { type: 'text', fielddata: true };

const termsIn = (text: string) => [...new Set(text.toLowerCase().split(' '))].sort();

function expectedCounts(texts: readonly string[]) {
  const terms = texts.flatMap(termsIn);
  return Object.fromEntries(terms.map((term) => [term, terms.filter((other) => other === term).length]));
}

async function countsOf(index: IndexClient<any>, field = 'text') {
  const { groups } = await index.aggregate({ aggregations: { groups: { terms: { field, size: 100 } } } });
  return Object.fromEntries(groups.map(({ key, count }) => [key, count]));
}

let server: TestServer;
beforeAll(async () => void (server = await startServer()));

/** Each write makes a segment of its own. */
async function filled(text: object) {
  const index = await server.newIndex({ properties: { text } }, { number_of_shards: 2 });
  for (const [id, text] of TEXTS.entries()) await index.index({ text }, { id: String(id) });
  return index;
}

test('a text is grouped by its terms, across lanes, deletes and merges', async () => {
  const index = await filled(FIELDDATA);
  await index.index({ text: '?!' });
  expect(await countsOf(index)).toEqual(expectedCounts(TEXTS));
  expect(await index.aggregate({ aggregations: { none: { missing: { field: 'text' } } } })).toMatchObject({
    none: { count: 1 },
  });

  for (const id of ['0', '1']) await index.delete(id);
  await index.forceMerge();
  expect(await countsOf(index)).toEqual(expectedCounts(TEXTS.slice(2)));
  expect((await server.client.checkIndexes({ index: [index.name] })).check).toMatchObject({ found: 0 });

  await server.client.updateAliases([{ add: { index: [index.name], alias: { name: 'trees' } } }]);
  const { trees } = await typedEndpoint(server.url, 'trees').run(
    '{ trees { terms(field: text) { key count } } }',
  );
  expect(Object.fromEntries(trees.terms.map(({ key, count }: any) => [key, count]))).toEqual(
    expectedCounts(TEXTS.slice(2)),
  );
});

test('a text with a keyword multi-field keeps its whole values in the SDK, and has its terms over REST', async () => {
  const fields = { keyword: { type: 'keyword', ignore_above: 20 }, words: FIELDDATA };
  const index = await server.newIndex({ properties: { text: { ...FIELDDATA, fields } } });
  const texts = ['Bay', 'Yew Ash', 'A text that is too long for the keyword'];
  await index.load(texts.map((text) => ({ text })));

  const { hits, facets } = await index.search({ sort: { field: 'text' }, facets: [{ field: 'text' }] });
  expect(hits.map(({ source }) => source.text)).toEqual(texts);
  expect(facets.text.map(({ value }) => value)).toEqual(['Bay', 'Yew Ash']);
  for (const { value, count } of facets.text)
    expect((await index.search({ facets: [{ field: 'text', selected: [value] }] })).totalCount).toBe(count);
  const { none } = await index.aggregate({ aggregations: { none: { missing: { field: 'text' } } } });
  expect(none.count).toBe(0);

  expect(await countsOf(index, 'text.words')).toEqual(expectedCounts(texts));
  const aggs = { words: { terms: { field: 'text', size: 100 } } };
  const { body } = await server.rest('POST', `/${index.name}/_search`, { aggs });
  expect(body.aggregations.words.buckets.map(({ key }: any) => key)).toEqual(termsIn(texts.join(' ')));
});

test('sorts, doc values, scripts and other aggregations read the terms too', async () => {
  const index = await filled(FIELDDATA);
  const search = async (body: object) =>
    (await server.rest('POST', `/${index.name}/_search?typed_keys`, { size: 100, ...body })).body;
  const lists = TEXTS.map(termsIn);

  const ascending = await search({ sort: 'text' });
  expect(ascending.hits.hits.map(({ sort }: any) => sort[0])).toEqual(lists.map(([first]) => first).sort());
  const later = await search({ sort: { text: 'desc' }, search_after: ['yew'] });
  expect(later.hits.hits).toHaveLength(lists.filter((terms) => !terms.includes('yew')).length);

  const { hits, aggregations } = await search({
    docvalue_fields: ['text'],
    script_fields: { size: { script: "doc['text'].size()" } },
    aggs: {
      distinct: { cardinality: { field: 'text' } },
      all: { composite: { sources: [{ word: { terms: { field: 'text' } } }] } },
      some: { terms: { field: 'text', include: 'b.*' } },
    },
  });
  for (const { _id, fields } of hits.hits)
    expect(fields).toEqual({ text: lists[_id], size: [lists[_id].length] });
  expect(aggregations['cardinality#distinct'].value).toBe(WORDS.length);
  expect(aggregations['composite#all'].buckets.map(({ key }: any) => key.word)).toEqual(
    termsIn(WORDS.join(' ')),
  );
  expect(aggregations['sterms#some'].buckets.map(({ key }: any) => key).sort()).toEqual(['bay', 'box']);

  const script = { script: "doc['text'].contains('elm')" };
  expect((await search({ query: { script } })).hits.total.value).toBe(expectedCounts(TEXTS).elm);
});

test('it can be turned on for stored documents, follows the analyzer, and can be turned off', async () => {
  const index = await filled({ type: 'text' });
  await refusal(countsOf(index));
  await index.updateMapping({ properties: { text: { type: 'text', fielddata: true } } });
  expect(await countsOf(index)).toEqual(expectedCounts(TEXTS));

  await index.changeField('text', { type: 'text', fielddata: true, analyzer: 'whitespace' });
  expect(Object.keys(await countsOf(index)).sort()).toEqual(WORDS.toSorted());
  await index.updateMapping({ properties: { text: { type: 'text', fielddata: false } } });
  await refusal(countsOf(index));
});

test('the items of a nested list, and a large document, have their terms', async () => {
  const index = await server.newIndex({
    properties: { text: FIELDDATA, items: { type: 'nested', properties: { text: FIELDDATA } } },
  });
  const large = `${'oak elm '.repeat(60_000)}ash`;
  await index.index({ text: large, items: TEXTS.map((text) => ({ text })) });
  expect(await countsOf(index)).toEqual({ ash: 1, elm: 1, oak: 1 });

  const aggs = { items: { nested: { path: 'items' }, aggs: { words: { terms: { field: 'items.text' } } } } };
  const { body } = await server.rest('POST', `/${index.name}/_search`, { size: 0, aggs });
  const { buckets } = body.aggregations.items.words;
  expect(Object.fromEntries(buckets.map(({ key, doc_count }: any) => [key, doc_count]))).toEqual(
    expectedCounts(TEXTS),
  );
});

test("a subscription's query may read both the text and its terms", async () => {
  const index = await server.newIndex({ properties: { text: FIELDDATA } });
  const must = [
    { match: { field: 'text', text: 'oak' } },
    { script: { script: { source: "doc['text'].size() == 2" } } },
  ];
  const stream = index.changes({ query: { bool: { must } } });
  onTestFinished(async () => void (await stream.return(undefined)));
  await stream.next();
  for (const text of ['oak oak', 'ash elm', 'oak elm oak']) await index.index({ text }, { id: text });
  let change;
  do change = (await stream.next()).value;
  while (change.kind === 'CHECKPOINT');
  expect(change.id).toBe('oak elm oak');
});

test("no term of a document that a key's filter hides is shown, even with a count of 0", async () => {
  const vault = await startVault();
  const put = (path: string, body: object) => vault.server.rest('PUT', path, body, bearer(ROOT_SECRET));
  await put('/trees', { mappings: { properties: { text: FIELDDATA, owner: { type: 'keyword' } } } });
  await put('/trees/_doc/1', { owner: 'us', text: 'oak elm' });
  await put('/trees/_doc/2', { owner: 'them', text: 'oak yew' });
  const filter = { term: { field: 'owner', value: 'us' } };
  const { secret } = await vault.newKey({ read: ['trees'], fields: ['text'], filter });

  const aggs = { words: { terms: { field: 'text', min_doc_count: 0 } } };
  const { body } = await vault.server.rest('POST', '/trees/_search', { aggs }, bearer(secret));
  expect(body.aggregations.words.buckets).toEqual([
    { key: 'elm', doc_count: 1 },
    { key: 'oak', doc_count: 1 },
  ]);
});
