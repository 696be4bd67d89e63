import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import type { IndexClient } from '../../../sdk/index.ts';
import { exportCommand } from '../../../server/cli/file-commands.ts';
import { typedEndpoint } from '../../graphql/typed/endpoint.ts';
import { temporaryFolder } from '../../support/process.ts';
import { newName, refusal, startServer, type TestServer } from '../../support/server.ts';

const PROPERTIES = {
  title: { type: 'text' },
  words: { type: 'text', required: true, fields: { raw: { type: 'keyword' } } },
  items: { type: 'nested', properties: { sku: { type: 'keyword' }, note: { type: 'text' } } },
};
const WHOLE = { title: 'Tides', words: 'unseen moon', items: [{ sku: 'a', note: 'unseen' }] };
const SHOWN = { title: 'Tides', items: [{ sku: 'a' }] };
const MOON = { match: { field: 'words', text: 'moon' } };

let server: TestServer;
const folder = temporaryFolder();
beforeAll(async () => void (server = await startServer()));

const exportTo = (file: string, name: string, ...flags: string[]) =>
  exportCommand().parseAsync([file, '--index', name, '--url', server.url, '--plain', ...flags], {
    from: 'user',
  });

describe.each([
  { excludes: ['words', '*.note'] },
  { includes: ['title', 'items', 'added'], excludes: ['items.note'] },
])('with the _source %j', (_source) => {
  async function filled() {
    const index = await server.newIndex({ _source, properties: PROPERTIES });
    await index.index(WHOLE, { id: 'a' });
    return index;
  }
  let index: IndexClient<any>;
  beforeAll(async () => void (index = await filled()));

  test('the SDK and a typed schema find a hidden field, and do not show it', async () => {
    expect((await index.get('a'))?.source).toEqual(SHOWN);
    expect((await index.search({ query: MOON })).hits.map(({ source }) => source)).toEqual([SHOWN]);
    const root = index.name.replace('-', '_x2d_');
    const typed = await typedEndpoint(server.url, index.name).run(
      `{ found: ${root}(where: { words: { match: "moon" } }) { nodes { title words items { sku note } } } }`,
    );
    expect(typed.found.nodes).toEqual([{ title: 'Tides', words: null, items: [{ sku: 'a', note: null }] }]);
  });

  const script_fields = { all: { script: 'params._source' } };
  const highlight = { require_field_match: false, fields: { '*': {} } };
  const inner_hits = { script_fields, highlight };
  test.each([
    ['_doc/a', undefined],
    ['_source/a?_source_includes=words,items', undefined],
    ['_mget', { ids: ['a'] }],
    ['_termvectors/a?fields=*', undefined],
    ['_update/a?_source=true', { doc: {} }],
    ['_search?scroll=1m', { _source: ['*'] }],
    ['_search', { fields: [{ field: '*', include_unmapped: true }], script_fields }],
    ['_search', { query: { multi_match: { query: 'unseen tides' } }, highlight }],
    [
      '_search',
      { query: { nested: { path: 'items', query: { match: { 'items.note': 'unseen' } }, inner_hits } } },
    ],
    ['_search', { aggs: { items: { nested: { path: 'items' }, aggs: { top: { top_hits: {} } } } } }],
  ])('%s %j shows nothing of it', async (path, body) => {
    const { status, text } = await server.rest(body ? 'POST' : 'GET', `/${index.name}/${path}`, body);
    expect(status, text).toBe(200);
    expect(text).toMatch(/tides|sku/i);
    expect(text).not.toContain('unseen');
  });

  test('nor does a subscription, an export or a lookup', async () => {
    const stream = index.changes({ query: MOON });
    onTestFinished(async () => void (await stream.return(undefined)));
    await stream.next();
    await index.index(WHOLE, { id: 'a' });
    let change;
    do change = (await stream.next()).value;
    while (change.kind === 'CHECKPOINT');
    expect(change.document.source).toEqual(SHOWN);

    let said = '';
    const spy = vi.spyOn(process.stderr, 'write').mockImplementation((text) => Boolean((said += text)));
    onTestFinished(() => spy.mockRestore());
    const file = join(folder, `${index.name}.ndjson`);
    await exportTo(file, index.name, '--fields', '*');
    expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual(SHOWN);
    expect(said).toContain('lacks the fields that "_source" hides');

    const query = { terms: { 'words.raw': { index: index.name, id: 'a', path: 'words' } } };
    const { body } = await server.rest('POST', `/${index.name}/_count`, { query });
    expect(body.error.reason).toContain('out of its sources');
  });

  test('a stored example finds the documents that are like it in a hidden field', async () => {
    const own = await filled();
    await own.index({ words: 'full moon' }, { id: 'b' });
    const more_like_this = { fields: ['words'], like: [{ _id: 'a' }], min_term_freq: 1, min_doc_freq: 1 };
    const { body } = await server.rest('POST', `/${own.name}/_search`, { query: { more_like_this } });
    expect(body.hits.hits.map(({ _id }: any) => _id)).toEqual(['b']);
  });

  test('an export that would lose fields is refused, and its advice keeps them', async () => {
    const spy = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    onTestFinished(() => spy.mockRestore());
    const file = join(folder, `${newName()}.ndjson`);
    await expect(exportTo(file, index.name)).rejects.toThrow('would lack the fields');
    expect(existsSync(file)).toBe(false);

    const open = await server.newIndex({ _source: { enabled: true } });
    await server.client.reindex({ source: { index: [index.name] }, destination: { index: open.name } });
    await exportTo(file, open.name);
    expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual(WHOLE);
  });

  test('updates, rebuilds and reindexes lose nothing', async () => {
    const own = await filled();
    await own.update('a', { doc: { added: 1 } });
    await own.updateByQuery({ all: true, script: { source: 'ctx._source.added++' } });
    await own.changeField('words', { type: 'text', analyzer: 'english' });
    expect(await own.count({ match: { field: 'words', text: 'moons' } })).toBe(1);

    const [alike, open] = [server.client.index(newName()), await server.newIndex({ properties: PROPERTIES })];
    for (const { name } of [alike, open])
      await server.client.reindex({ source: { index: [own.name] }, destination: { index: name } });
    expect((await alike.search({ query: MOON })).hits[0].source).toEqual({ ...SHOWN, added: 2 });
    expect((await open.get('a'))?.source).toEqual({ ...WHOLE, added: 2 });
  });

  test('the lists can be repeated, but not changed', async () => {
    await index.updateMapping({ _source });
    for (const other of [{}, { ..._source, excludes: ['title'] }])
      expect((await refusal(index.updateMapping({ _source: other }))).code).toBe('MAPPING_CONFLICT');
  });
});

describe('a mapping that is not enabled', () => {
  test('stores any document, and indexes nothing, also after a rebuild and in a copy', async () => {
    const properties = { n: { type: 'long' }, items: { type: 'nested' } };
    const index = await server.newIndex({ enabled: false, dynamic: 'strict', properties });
    const sources = [
      { n: 1, items: [{ a: 1 }] },
      { n: 'one', other: { deep: true } },
      { n: [{}, 2], other: 3 },
    ];
    for (const [id, source] of sources.entries()) await index.index(source, { id: String(id) });
    await index.updateMapping({ properties: { other: { type: 'long' } } });
    const copy = server.client.index(newName());
    await server.client.reindex({ source: { index: [index.name] }, destination: { index: copy.name } });

    for (const own of [index, copy]) {
      expect((await own.search({ sort: [{ field: '_id' }] })).hits.map(({ source }) => source)).toEqual(
        sources,
      );
      for (const field of ['n', 'other']) expect(await own.count({ exists: { field } })).toBe(0);
      expect(await own.count({ nested: { path: 'items', query: { matchAll: {} } } })).toBe(0);
    }
    expect((await server.client.checkIndexes({ index: [index.name] })).check).toMatchObject({ found: 0 });
    expect((await refusal(index.updateMapping({ enabled: true }))).code).toBe('MAPPING_CONFLICT');
  });

  test("does not disable the fields that a copy has from a template, which takes the source's _source", async () => {
    const mappings = { properties: { n: { type: 'long' } } };
    await server.rest('PUT', '/_template/copies', { index_patterns: ['copy-*'], mappings });
    const index = await server.newIndex({ enabled: false, _source: { excludes: ['n'] } });
    await index.index({ n: 1 });
    await server.client.reindex({ source: { index: [index.name] }, destination: { index: 'copy-1' } });
    const { hits } = await server.client
      .index('copy-1')
      .search({ query: { term: { field: 'n', value: 1 } } });
    expect(hits.map(({ source }) => source)).toEqual([{}]);
  });

  test('is not copied together with a mapping that indexes its fields', async () => {
    const [off, on] = [await server.newIndex({ enabled: false }), await server.newIndex()];
    await on.index({ n: 1 });
    for (const names of [
      [off.name, on.name],
      [on.name, off.name],
    ]) {
      const request = { source: { index: names }, destination: { index: newName() }, copyMapping: true };
      expect((await refusal(server.client.reindex(request))).code).toBe('MAPPING_CONFLICT');
    }
  });

  test('takes no retention, which would find no date to go by', async () => {
    const index = await server.newIndex({ enabled: false, properties: { at: { type: 'date' } } });
    expect((await refusal(index.updateSettings({ retention: '1d' }))).message).toContain('indexes nothing');
  });

  test('cannot come about later', async () => {
    const index = await server.newIndex();
    expect((await refusal(index.updateMapping({ enabled: false }))).code).toBe('MAPPING_CONFLICT');
  });
});
