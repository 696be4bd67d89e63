import { beforeAll, expect, test } from 'vitest';
import type { QueryInput } from '../../../../sdk/index.ts';
import { refusal, startServer } from '../../../support/server.ts';
import { indexOf, type TestIndex } from './support.ts';

const BOOKS = {
  tides: {
    title: 'The Tides of the Moon',
    author: 'Ada Marsh',
    tags: ['Sea', 'a.b'],
    year: 1999,
    at: '2024-03-01T23:30:00Z',
    likes: ['odes', 'none'],
  },
  moon: {
    title: 'Moon, moon, full moon',
    author: 'Ben Tide',
    tags: 'sky',
    year: 2005,
    at: '2024-03-02T12:00:00Z',
  },
  odes: {
    title: ['Odes to the full', 'Moon songs'],
    author: 'Ada Moon',
    tags: ['$where', 'axb'],
    year: 2010,
  },
  blank: { title: '' },
  none: { year: 1999 },
};
const MAPPINGS = {
  properties: {
    title: { type: 'text', fields: { english: { type: 'text', analyzer: 'english' } } },
    author: { type: 'text' },
    tags: { type: 'keyword' },
    year: { type: 'integer' },
    at: { type: 'date' },
  },
};

let books: TestIndex;

beforeAll(async () => {
  books = await indexOf(await startServer(), BOOKS, MAPPINGS);
});

const title = (text: string) => ({ field: 'title', text });
const q = (text: string, options = {}): QueryInput => ({ queryString: { text, ...options } });
const EVERY = Object.keys(BOOKS).sort().join(' ');

test.each<[string, QueryInput, string]>([
  ['any word matches, in any case', { match: title('TIDES songs') }, 'odes tides'],
  ['AND needs every word', { match: { ...title('full moon'), operator: 'AND' } }, 'moon odes'],
  ['some of the words', { match: { ...title('the full songs'), minimumShouldMatch: 2 } }, 'odes'],
  ['a multi-field has its own analyzer', { match: { field: 'title.english', text: 'tide' } }, 'tides'],
  ['stop words match nothing', { match: { field: 'title.english', text: 'the' } }, ''],
  ['or everything', { match: { field: 'title.english', text: 'the', zeroTermsQuery: 'ALL' } }, EVERY],
  ['a query may name its analyzer', { match: { ...title('Moon'), analyzer: 'whitespace' } }, ''],
  ['a number takes the text as a value', { match: { field: 'year', text: '1999' } }, 'none tides'],
  ['a lenient match passes over a bad value', { match: { field: 'year', text: 'x', lenient: true } }, ''],
  ['metadata can be matched', { match: { field: '_id', text: 'odes' } }, 'odes'],
  ['a fuzzy match', { match: { ...title('tidse'), fuzziness: 'AUTO' } }, 'tides'],
  ['an empty text exists', { exists: { field: 'title' } }, 'blank moon odes tides'],
  ['a term is not analyzed', { term: { field: 'tags', value: 'sEA' } }, ''],
  ['a term in any case', { term: { field: 'tags', value: 'sEA', caseInsensitive: true } }, 'tides'],
  ['a dot is only a dot', { term: { field: 'tags', value: 'A.B', caseInsensitive: true } }, 'tides'],
  ['a phrase stays within a value', { matchPhrase: title('full moon') }, 'moon'],
  ['unless the slop spans the gap', { matchPhrase: { ...title('full moon'), slop: 100 } }, 'moon odes'],
  ['a swap takes two moves', { matchPhrase: { ...title('songs moon'), slop: 1 } }, ''],
  ['and gets them', { matchPhrase: { ...title('songs moon'), slop: 2 } }, 'odes'],
  ['a repeated word needs two occurrences', { matchPhrase: { ...title('moon moon'), slop: 5 } }, 'moon'],
  [
    'stop words keep their places',
    { matchPhrase: { field: 'title.english', text: 'tide in a moon' } },
    'tides',
  ],
  ['a phrase prefix', { matchPhrasePrefix: title('the t') }, 'tides'],
  [
    'its endings are the first in the alphabet',
    { matchPhrasePrefix: { ...title('the t'), maxExpansions: 1 } },
    '',
  ],
  ['a bool prefix', { matchBoolPrefix: { ...title('moon so'), operator: 'AND' } }, 'odes'],
  ['a finished word is no prefix', { matchBoolPrefix: title('so ') }, ''],
  [
    'best fields need all words in one',
    { multiMatch: { text: 'ada tides', fields: ['title', 'author'], operator: 'AND' } },
    '',
  ],
  [
    'cross fields do not',
    { multiMatch: { text: 'ada tides', fields: ['title', 'author'], operator: 'AND', type: 'CROSS_FIELDS' } },
    'tides',
  ],
  ['fields by wildcard', { multiMatch: { text: 'song', fields: ['title.*^2'] } }, 'odes'],
  ['no fields are all fields', { multiMatch: { text: '2005' } }, 'moon'],
  ['a prefix', { prefix: { field: 'title', value: 'ti' } }, 'tides'],
  ['a prefix in any case', { prefix: { field: 'tags', value: 's', caseInsensitive: true } }, 'moon tides'],
  ['a prefix that looks like an operator', { prefix: { field: 'tags', value: '$' } }, 'odes'],
  ['a wildcard', { wildcard: { field: 'tags', value: 'a?b' } }, 'odes tides'],
  ['a wildcard is no regular expression', { wildcard: { field: 'tags', value: '*.b' } }, 'tides'],
  [
    'a regular expression matches whole terms',
    { regexp: { field: 'title', value: 'od|(ti|x)[a-e]+s' } },
    'tides',
  ],
  ['a fuzzy term', { fuzzy: { field: 'author', value: 'mrash' } }, 'tides'],
  ['with no swaps', { fuzzy: { field: 'author', value: 'mrash', transpositions: false } }, ''],
  ['with a fixed start', { fuzzy: { field: 'author', value: 'harsh', prefixLength: 1 } }, ''],
  ['a query string searches all fields', q('ben OR 2010'), 'moon odes'],
  ['operators', q('title:moon AND NOT (author:ada AND year:<2000)'), 'moon odes'],
  ['only negatives', q('-year:1999'), 'blank moon odes'],
  ['patterns are normalized', q('title:TID* author:B?N author:/MO+N/'), 'moon odes tides'],
  ['a day in a zone', q('at:2024-03-02', { timeZone: '+01:00' }), 'moon tides'],
  ['an accuracy bucket', q('at._month:2024-03-15'), 'moon tides'],
  ['a star is every document', q('*'), EVERY],
  ['existence', q('_exists_:at OR author:*'), 'moon odes tides'],
  [
    'an operator binds across a stop word',
    q('tide the AND moon', { defaultField: 'title.english' }),
    'tides',
  ],
  ['words count one by one', q('the full songs', { fields: ['title'], minimumShouldMatch: 2 }), 'odes'],
  [
    'a simple query string',
    { simpleQueryString: { text: '"full moon" | tid* + -ben', fields: ['title', 'author'] } },
    'tides',
  ],
  ['has no syntax errors', { simpleQueryString: { text: '("songs', fields: ['title'] } }, 'odes'],
  ['a constant score', { constantScore: { filter: { match: title('songs') } } }, 'odes'],
  ['the best of several', { disMax: { queries: [{ match: title('songs') }, q('ben')] } }, 'moon odes'],
])('%s', async (_rule, query, ids) => {
  expect((await books.ids(query)).join(' ')).toBe(ids);
  expect(await books.index.count(query)).toBe(ids.split(' ').filter(Boolean).length);
});

test('q and query must both match', async () => {
  const { hits } = await books.index.search({ q: 'moon', query: { term: { field: 'year', value: 1999 } } });
  expect(hits.map(({ id }) => id)).toEqual(['tides']);
});

test('a terms lookup takes its values from a stored document', async () => {
  const lookup = { field: '_id', index: books.index.name, path: 'likes' };
  expect(await books.ids({ termsLookup: { ...lookup, id: 'tides' } })).toEqual(['none', 'odes']);
  expect(await books.ids({ termsLookup: { ...lookup, id: 'missing' } })).toEqual([]);
  const error = await refusal(books.ids({ termsLookup: { ...lookup, index: 'nowhere', id: 'tides' } }));
  expect(error.code).toBe('INDEX_NOT_FOUND');
});

const words = (count: number) => Array.from({ length: count }, (_, number) => `word${number}`).join(' ');

test.each<[QueryInput, string, RegExp]>([
  [{ match: { field: 'year', text: 'x' } }, 'INVALID_QUERY', /"year"/],
  [{ match: { ...title('x'), analyzer: 'englsh', lenient: true } }, 'INVALID_ARGUMENT', /"englsh"/],
  [{ match: { ...title('x'), fuzziness: 'some' } }, 'INVALID_QUERY', /fuzziness/],
  [{ matchPhrase: { ...title('x y'), slop: -1 } }, 'INVALID_QUERY', /"slop"/],
  [{ matchPhrasePrefix: { field: 'tags', text: 's' } }, 'INVALID_QUERY', /of type keyword/],
  [{ multiMatch: { text: 'x', fields: ['title^high'] } }, 'INVALID_QUERY', /boost/],
  [{ multiMatch: { text: 'x', type: 'PHRASE', fuzziness: 1 } }, 'INVALID_QUERY', /fuzziness/],
  [{ prefix: { field: 'year', value: '1' } }, 'INVALID_QUERY', /of type integer/],
  [{ regexp: { field: 'tags', value: 'a(' } }, 'INVALID_QUERY', /never closed/],
  [{ disMax: { queries: [], tieBreaker: 2 } }, 'INVALID_QUERY', /tieBreaker/],
  [q('moon AND'), 'INVALID_QUERY', /AND|end/],
  [q('*oon', { allowLeadingWildcard: false }), 'INVALID_QUERY', /starts with a wildcard/],
  [q('year:x', { fields: ['title'] }), 'INVALID_QUERY', /"year"/],
  [{ match: title(words(5000)) }, 'LIMIT_EXCEEDED', /maxQueryClauses is 4096/],
  [{ match: { ...title(words(300)), fuzziness: 1 } }, 'LIMIT_EXCEEDED', /256 fuzzy terms/],
  [{ matchPhrase: { ...title(words(65)), slop: 1 } }, 'LIMIT_EXCEEDED', /64 words/],
])('refusal %#', async (query, code, message) => {
  expect(await refusal(books.ids(query))).toMatchObject({ code, message: expect.stringMatching(message) });
});
