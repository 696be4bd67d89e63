import createSearchkit from '@searchkit/api';
import { beforeAll, expect, test } from 'vitest';
import { readDataset } from '../support/datasets.ts';
import { startServer } from '../support/server.ts';

const films = readDataset<any[]>('movies.json')
  .filter((movie) => typeof movie.Title === 'string' && movie['Major Genre'] && movie['IMDB Rating'])
  .slice(0, 600)
  .map((movie, row) => ({
    row,
    title: movie.Title as string,
    genre: movie['Major Genre'] as string,
    rating: Math.round(movie['IMDB Rating'] * 10),
    place: { lat: (row % 60) - 30, lon: row % 90 },
    credits: movie.Director ? [{ name: movie.Director as string }] : [],
  }));
type Film = (typeof films)[number];

let ask: (params: object, request?: object) => Promise<any>;
beforeAll(async () => {
  const server = await startServer();
  const index = server.client.index<Film>('films');
  const properties = {
    genre: { type: 'keyword' },
    place: { type: 'geo_point' },
    credits: { type: 'nested', properties: { name: { type: 'keyword' } } },
  };
  await index.createIndex({ mappings: { properties } });
  await index.bulk(films.map((document) => ({ index: { id: document.row, document } })));
  const searchkit = createSearchkit({
    connection: { host: server.url },
    search_settings: {
      search_attributes: [{ field: 'title', weight: 3 }],
      result_attributes: ['row', 'title', 'place'],
      highlight_attributes: ['title'],
      geo_attribute: 'place',
      facet_attributes: [
        { attribute: 'genre', field: 'genre', type: 'string' },
        { attribute: 'rating', field: 'rating', type: 'numeric' },
        { attribute: 'director', field: 'name', type: 'string', nestedPath: 'credits' },
      ],
      sorting: {
        default: { field: '_score', order: 'desc' },
        _best: [
          { field: 'rating', order: 'desc' },
          { field: 'row', order: 'asc' },
        ],
      },
      query_rules: [
        {
          id: 'promotion',
          conditions: [[{ context: 'query', match_type: 'exact', value: 'love' }]],
          actions: [
            { action: 'PinnedResult', documentIds: ['7', '3'] },
            { action: 'QueryBoost', query: 'genre:Drama', weight: 2 },
          ],
        },
      ],
    },
  });
  ask = async (params, request) =>
    (await searchkit.handleRequest([{ indexName: 'films', params, ...request }])).results[0];
});

function tally(values: string[]) {
  const counts: Record<string, number> = {};
  for (const value of values) counts[value] = (counts[value] ?? 0) + 1;
  return counts;
}

const rowsOf = (found: { row: number }[]) => found.map(({ row }) => row);

test('facets count the films, and give the range of a number', async () => {
  const result = await ask({ facets: ['genre', 'rating', 'director'], maxValuesPerFacet: 1000 });
  const ratings = films.map(({ rating }) => rating);
  expect(result.nbHits).toBe(films.length);
  expect(result.facets.genre).toEqual(tally(films.map(({ genre }) => genre)));
  expect(result.facets.director).toEqual(
    tally(films.flatMap(({ credits }) => credits.map(({ name }) => name))),
  );
  expect(result.facets_stats.rating).toMatchObject({ min: Math.min(...ratings), max: Math.max(...ratings) });
});

test.each<[string, object, (film: Film) => boolean]>([
  [
    'facets and numbers',
    { facetFilters: [['genre:Drama', 'genre:Comedy']], numericFilters: ['rating>=70'] },
    ({ genre, rating }) => ['Drama', 'Comedy'].includes(genre) && rating >= 70,
  ],
  [
    'a nested facet',
    { facetFilters: ['director:Steven Spielberg'] },
    ({ credits }) => credits[0]?.name === 'Steven Spielberg',
  ],
  [
    'an expression',
    { filters: 'genre:Horror OR genre:Western' },
    ({ genre }) => /Horror|Western/.test(genre),
  ],
  [
    'a box on the map',
    { insideBoundingBox: '10.5,20.5,-10.5,0.5' },
    ({ place: { lat, lon } }) => Math.abs(lat) <= 10 && lon >= 1 && lon <= 20,
  ],
])('filters by %s, sorted and paged', async (_name, params, isWanted) => {
  const wanted = films.filter(isWanted).sort((left, right) => right.rating - left.rating);
  const result = await ask({ ...params, hitsPerPage: 3, page: 1 }, { indexName: 'films_best' });
  expect(wanted.length).toBeGreaterThan(3);
  expect([result.nbHits, rowsOf(result.hits)]).toEqual([wanted.length, rowsOf(wanted.slice(3, 6))]);
});

test('a misspelt word is found and highlighted', async () => {
  const tags = { highlightPreTag: '<b>', highlightPostTag: '</b>' };
  const { hits } = await ask({ query: 'amercan', hitsPerPage: 100, ...tags });
  const wanted = films.filter(({ title }) => /\bAmerican\b/.test(title));
  expect(wanted.length).toBeGreaterThan(0);
  for (const { row, title } of wanted) {
    const hit = hits.find((found: Film) => found.row === row);
    expect(hit._highlightResult.title.value).toBe(title.replace('American', '<b>American</b>'));
  }
});

test("a facet's values can be searched", async () => {
  const { facetHits } = await ask({ facetName: 'genre', facetQuery: 'com' }, { type: 'facet' });
  expect(Object.fromEntries(facetHits.map(({ value, count }: any) => [value, count]))).toEqual(
    tally(films.map(({ genre }) => genre).filter((genre) => /\bCom/.test(genre))),
  );
});

test('a rule pins films above the others', async () => {
  const { hits } = await ask({ query: 'love' });
  expect(rowsOf(hits.slice(0, 2))).toEqual([7, 3]);
  expect(hits[2].title).toMatch(/love/i);
});
