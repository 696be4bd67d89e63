import { beforeAll, describe, expect, test } from 'vitest';
import type { QueryInput } from '../../../../sdk/index.ts';
import { callRest } from '../../../support/rest.ts';
import { refusal, startServer, type TestServer } from '../../../support/server.ts';
import { indexOf, type TestIndex } from './support.ts';

let server: TestServer;

beforeAll(async () => {
  server = await startServer();
});

const match = (field: string, text: string): QueryInput => ({ match: { field, text } });
const phrase = (field: string, text: string, slop = 0): QueryInput => ({
  matchPhrase: { field, text, slop },
});

describe('mapping parameters', () => {
  let texts: TestIndex;

  beforeAll(async () => {
    const fields = {
      typed: { type: 'text', analyzer: 'prefixes', search_analyzer: 'standard' },
      quoted: {
        type: 'text',
        analyzer: 'whitespace',
        search_analyzer: 'standard',
        search_quote_analyzer: 'whitespace',
      },
      joined: { type: 'text', position_increment_gap: 0 },
      counted: { type: 'text', index_options: 'freqs' },
      folded: { type: 'keyword', normalizer: 'folded' },
      heavy: { type: 'text', _weight: 3 },
      graded: { type: 'text', _weight: [1, 3] },
      tuned: {
        type: 'text',
        index_phrases: true,
        index_prefixes: {},
        term_vector: 'yes',
        fielddata: false,
        similarity: 'BM25',
      },
    };
    const settings = {
      'index.analysis.filter.prefixes': { type: 'edge_ngram', max_gram: 5 },
      analysis: {
        analyzer: { prefixes: { tokenizer: 'standard', filter: ['lowercase', 'prefixes'] } },
        normalizer: { folded: { filter: ['lowercase', 'asciifolding'] } },
      },
    };
    const documents = {
      a: { text: ['Full Moon', 'Café tide'] },
      b: { text: ['café tide', 'full moon'] },
      c: { text: 'moon moon moon tide' },
    };
    texts = await indexOf(server, documents, { properties: { text: { type: 'text', fields } } }, settings);
  });

  test.each<[string, QueryInput, string[]]>([
    ['analyzer', match('text.typed', 'FU'), ['a', 'b']],
    ['search_analyzer', match('text.typed', 'fun'), []],
    ['search_quote_analyzer', phrase('text.quoted', 'Full Moon'), ['a']],
    ['position_increment_gap', phrase('text.joined', 'moon café'), ['a']],
    ['normalizer, on a term', { term: { field: 'text.folded', value: 'CAFE TIDÉ' } }, ['a', 'b']],
    ['normalizer, on a wildcard', { wildcard: { field: 'text.folded', value: 'CAFÉ*' } }, ['a', 'b']],
    ['normalizer, on a range', { range: { field: 'text.folded', gte: 'M' } }, ['c']],
    ['those with no effect', phrase('text.tuned', 'moon tide'), ['c']],
  ])('%s', async (_name, query, ids) => {
    expect(await texts.ids(query)).toEqual(ids);
  });

  test('index_options can rule out phrases', async () => {
    expect((await refusal(texts.ids(phrase('text.counted', 'full moon')))).message).toContain(
      'index_options',
    );
  });

  test('_weight multiplies frequency: one occurrence scores as three do', async () => {
    const { a: once, c: thrice } = await texts.scores(match('text', 'moon'));
    expect((await texts.scores(match('text.heavy', 'moon'))).a).toBeCloseTo(thrice ?? NaN);
    expect(await texts.scores(match('text.graded', 'moon'))).toEqual({ a: once, b: thrice, c: thrice });
  });

  test.each([0, 1])('a phrase with slop %i weighs as the value that it is in', async (slop) => {
    const scoresIn = (field: string) => texts.scores(phrase(field, 'full moon', slop));
    const [plain, heavy] = [await scoresIn('text'), await scoresIn('text.heavy')];
    expect(heavy.b).toBeGreaterThan(plain.b ?? NaN);
    expect(await scoresIn('text.graded')).toEqual({ a: plain.a, b: heavy.b });
  });

  test.each([
    [{ type: 'text', position_increment_gap: 7 }, 'MAPPING_CONFLICT'],
    [{ type: 'text', search_analyzer: 'nope' }, 'INVALID_MAPPING'],
    [{ type: 'keyword', fielddata: true }, 'INVALID_MAPPING'],
    [{ type: 'text', fields: { more: { type: 'keyword', norms: true } } }, 'INVALID_MAPPING'],
  ])('%j is refused', async (text, code) => {
    const { body } = await callRest(server.url, 'PUT', `/${texts.index.name}/_mapping`, {
      properties: { text },
    });
    expect(body.error.code).toBe(code);
  });
});

test("a request's analysis builds on its template's, and the default analyzer serves new fields", async () => {
  const filter = { short: { type: 'truncate', length: 3 } };
  await callRest(server.url, 'PUT', '/_template/cut', {
    index_patterns: 'cut',
    settings: { analysis: { filter } },
  });
  const index = server.client.index('cut');
  await index.createIndex({
    settings: { analysis: { analyzer: { default: { tokenizer: 'standard', filter: 'short' } } } },
  });
  await index.bulk([{ index: { document: { text: 'tides' } } }]);
  expect(await index.count(match('text', 'tidal'))).toBe(1);
});

test('totals follow writes and deletes', async () => {
  const texts = await indexOf(server, {
    a: { text: 'sea sea tide' },
    b: { text: '' },
    c: { text: 'sea moon' },
    d: { text: '' },
  });
  await texts.index.bulk([
    { index: { id: 'c', document: { text: 'sea sea sea' } } },
    { delete: { id: 'd' } },
  ]);
  const vectors = await texts.index.termVectors('a', { fields: ['text'] });
  expect(vectors?.fields[0]?.statistics).toEqual({ docCount: 2, sumTotalTermFreq: 6, sumDocFreq: 3 });
  expect(await texts.index.count({ exists: { field: 'text' } })).toBe(3);
});

test('with global fields, a query that names none searches those alone', async () => {
  const properties = {
    title: { type: 'text', _index: 'global_terms' },
    size: { type: 'integer', _index: 'all' },
    note: { type: 'text' },
  };
  const texts = await indexOf(
    server,
    { a: { title: 'Full moon', size: 3 }, b: { note: 'moon', size: 9 } },
    { properties },
  );
  expect(await texts.ids({ queryString: { text: 'moon' } })).toEqual(['a']);
  expect(await texts.ids({ queryString: { text: '>5' } })).toEqual(['b']);
  expect(await texts.ids({ multiMatch: { text: 'full moon', type: 'PHRASE' } })).toEqual(['a']);
  expect(await texts.ids({ multiMatch: { text: 'moon', fields: ['*'] } })).toEqual(['b']);
  expect((await refusal(texts.ids(match('title', 'moon')))).code).toBe('INVALID_QUERY');
});

test('a binary field exists, with or without doc values', async () => {
  const blobs = await indexOf(
    server,
    { a: { blob: 'YQ==' }, b: {} },
    { properties: { blob: { type: 'binary' } } },
  );
  expect(await blobs.ids({ exists: { field: 'blob' } })).toEqual(['a']);
});

describe('large inputs', () => {
  let texts: TestIndex;

  beforeAll(async () => {
    const properties = {
      whole: { type: 'text', analyzer: 'keyword' },
      grams: { type: 'text', analyzer: 'grams' },
    };
    const analysis = {
      tokenizer: { grams: { type: 'ngram', min_gram: 1000, max_gram: 1002 } },
      analyzer: { grams: { tokenizer: 'grams' } },
    };
    const documents = {
      long: { text: `${'the sea and the moon '.repeat(4000)}the end` },
      odd: { whole: `${'a'.repeat(30_000)}\u{10ffff}` },
    };
    texts = await indexOf(server, documents, { properties }, { analysis });
  });

  test('phrases are found in a long text', async () => {
    expect(await texts.ids(phrase('text', 'moon the end'))).toEqual(['long']);
    expect(await texts.ids(phrase('text', 'the the end', 1))).toEqual(['long']);
    expect(await texts.ids(phrase('text', 'sea end', 3))).toEqual([]);
  });

  test('patterns that would make a backtracking engine run away are answered', async () => {
    expect(await texts.ids({ wildcard: { field: 'whole', value: `${'*a'.repeat(30)}*b` } })).toEqual([]);
    expect(await texts.ids({ regexp: { field: 'whole', value: '(a+)+b' } })).toEqual([]);
    expect(await texts.ids({ prefix: { field: 'whole', value: `${'a'.repeat(30_000)}\u{10ffff}` } })).toEqual(
      ['odd'],
    );
  });

  test('a regular expression that would take too long is refused', async () => {
    const error = await refusal(
      texts.ids({ regexp: { field: 'whole', value: '.*a.{999}.{999}.{999}.{999}' } }),
    );
    expect(error.message).toContain('too long over the terms');
  });

  test('terms that are too large, alone or together, fail their own document', async () => {
    const varied = Array.from({ length: 2500 }, (_, number) => number).join('');
    const documents = [{ whole: 'a'.repeat(40_000) }, { grams: varied }, { whole: 'a' }];
    const { items } = await texts.index.bulk(documents.map((document) => ({ index: { document } })));
    expect(items.map(({ error }) => error?.code)).toEqual(['INVALID_DOCUMENT', 'TOO_LARGE', undefined]);
  });

  test('a query runs up to the limit of its depth, and is then refused', async () => {
    let query = phrase('text', 'end the the', 9);
    let depth = 0;
    for (; depth < 100; depth++) {
      const outcome = await texts
        .ids({ bool: { should: [query], filter: [{ ids: { values: ['odd'] } }] } })
        .catch((error) => error);
      if (!Array.isArray(outcome)) {
        expect(outcome).toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining('nested') });
        break;
      }
      query = { bool: { should: [query, match('text', 'sea'), match('text', 'x')], minimumShouldMatch: 2 } };
    }
    expect(depth).toBeGreaterThan(15);
    expect(depth).toBeLessThan(100);
  });
});
