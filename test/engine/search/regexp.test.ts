import { expect, test } from 'vitest';
import { graphqlName } from '../../../server/graphql/typed/names.ts';
import { newName, refusal, startServer } from '../../support/server.ts';

const server = await startServer();
const codes = ['a7', 'a12', 'a120', 'b7', 'me@x.org', 'me.at.x.org', 'r&d'];
const index = await server.newIndex({ properties: { code: { type: 'keyword' } } });
await index.load(codes.map((code) => ({ code })));

const sort = [{ field: 'code' }];
const found = async (options: object) =>
  (await index.search({ ...options, sort })).hits.map(({ source }) => source.code);
const overRest = (body: object, name = index.name) =>
  server.rest('POST', `/${name}/_search`, { ...body, sort: ['code'] });
const codesIn = ({ body }: { body: any }) => body.hits.hits.map((hit: any) => hit._source.code);

test.each([
  { value: 'a<1-99>', expected: ['a12', 'a7'] },
  { value: '.*7&~(a.*)', expected: ['b7'] },
  { value: 'b7|#', expected: ['b7'] },
  { value: 'me@x.org', expected: ['me.at.x.org', 'me@x.org'] },
  { value: 'me@x.org|r&d', flags: [], expected: ['me@x.org', 'r&d'] },
  { value: 'a<7-9>|r&d', flags: ['INTERVAL', 'EMPTY'], expected: ['a7', 'r&d'] },
])('$value with the flags $flags', async ({ value, flags, expected }) => {
  expect(await found({ query: { regexp: { field: 'code', value, flags } } })).toEqual(expected);
  const regexp = { code: { value, flags: flags && (flags.join('|') || 'NONE') } };
  expect(codesIn(await overRest({ query: { regexp } }))).toEqual(expected);
  const where = `{ code: { regexp: "${value}", regexpFlags: ${flags ? `[${flags.join()}]` : null} } }`;
  const typed = await server.rest('POST', `/graphql/${index.name}`, {
    query: `{ search: ${graphqlName(index.name)}(where: ${where}) { totalCount } }`,
  });
  expect(typed.body).toEqual({ data: { search: { totalCount: expected.length } } });
});

test('REST takes the mask of the Java clients, and refuses an unknown flag', async () => {
  const search = (options: object) => overRest({ query: { regexp: { code: { value: 'r&d', ...options } } } });
  expect(codesIn(await search({ flags_value: 254 }))).toEqual(['r&d']);
  expect(codesIn(await search({ flags_value: 255 }))).toEqual([]);
  expect(codesIn(await search({ flags: 'all' }))).toEqual([]);
  expect((await search({ flags: 'COMPLIMENT' })).body.error.reason).toContain('COMPLIMENT');
});

test("an alias's filter keeps its flags", async () => {
  const alias = newName();
  const filter = { regexp: { code: { value: 'r&d', flags: 'NONE' } } };
  await server.rest('PUT', `/${index.name}/_alias/${alias}`, { filter });
  expect(codesIn(await overRest({}, alias))).toEqual(['r&d']);
  const { body } = await server.rest('GET', `/_alias/${alias}`);
  expect(body[index.name].aliases[alias].filter).toEqual(filter);
});

test('a query string and the terms aggregation have the same operators', async () => {
  expect(await found({ q: 'code:/a<1-200>&~(a12)/' })).toEqual(['a120', 'a7']);
  const { aggregations } = await index.search({
    aggregations: {
      lucene: { terms: { field: 'code', includeRegexp: '.<1-99>', excludeRegexp: '~(a@)' } },
      re2: { terms: { field: 'code', includePattern: 'me@.*|r&d' } },
    },
  });
  expect(aggregations.lucene.map(({ key }) => key)).toEqual(['a12', 'a7']);
  expect(aggregations.re2.map(({ key }) => key)).toEqual(['me@x.org', 'r&d']);
  const { body } = await overRest({
    aggs: { it: { terms: { field: 'code', include: '.<1-99>', exclude: '~(a@)' } } },
  });
  expect(body.aggregations.it.buckets.map(({ key }: any) => key)).toEqual(['a12', 'a7']);
});

test('an automaton that would be huge is refused, and so are many large ones', async () => {
  const regexp = (value: string) => ({ regexp: { field: 'code', value } });
  expect((await refusal(index.count(regexp('~(.*a.{40})')))).message).toContain('too complex');
  const should = Array.from({ length: 200 }, (_, at) => regexp(`~(.*a.{8})${at}`));
  expect((await refusal(index.count({ bool: { should } }))).code).toBe('LIMIT_EXCEEDED');
});

test('a delete by query refuses an expression that every value fits', async () => {
  const query = { regexp: { code: '~#' } };
  const { status, body } = await server.rest('POST', `/${index.name}/_delete_by_query`, { query });
  expect([status, await index.count()]).toEqual([400, codes.length]);
  expect(body.error.reason).toContain('any value');
});

test('a raised max_regex_length reaches aggregations, and the guard of a delete by query', async () => {
  const roomy = await server.newIndex(
    { properties: { code: { type: 'keyword' } } },
    { max_regex_length: 2000 },
  );
  await roomy.load(codes.map((code) => ({ code })));
  const long = Array.from({ length: 300 }, (_, at) => `b${at}`).join('|');
  const aggregations = { codes: { terms: { field: 'code', includeRegexp: long } } };
  expect((await roomy.aggregate({ aggregations })).codes.map(({ key }) => key)).toEqual(['b7']);
  const both = server.client.index(`${roomy.name},${index.name}`);
  expect((await refusal(both.aggregate({ aggregations }))).hint).toContain('max_regex_length');

  const deleteBy = (value: string) => roomy.deleteByQuery({ query: { regexp: { field: 'code', value } } });
  expect((await refusal(deleteBy(`${long}|.*`))).message).toContain('any value');
  expect(await deleteBy(long)).toMatchObject({ deleted: 1 });
});
