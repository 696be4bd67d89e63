import { beforeAll, describe, expect, test } from 'vitest';
import { LACKING_TYPES } from '../../../server/mapping/lacking.ts';
import { ENTRY_TYPES } from '../../../server/mapping/field-types.ts';
import { newName, refusal, startServer, type TestServer } from '../../support/server.ts';

let server: TestServer;
beforeAll(async () => void (server = await startServer()));

const get = async (path: string) => (await server.rest('GET', path)).body;
const withField = (field: object) => ({ properties: { field } });
const termsOf = async (body: object, path = '/_analyze') =>
  (await server.rest('POST', path, body)).body.tokens.map(({ token }: any) => token);

describe('settings that have no effect', () => {
  test('are given back as text, and null removes one', async () => {
    const index = await server.newIndex(undefined, {
      'index.merge.policy': 'log_byte_size',
      index: { merge: { policy: { max_merged_segment: '100GB', segments_per_tier: 5 } } },
      sort: { field: ['at', 'id'], order: ['desc', 'asc'] },
      'routing.allocation.require.rack': 'one,two',
      'search.slowlog.threshold.query.warn': '2s',
      'blocks.write': false,
      default_pipeline: '_none',
      similarity: { default: { type: 'BM25', b: 0.75 } },
      'resize.source.name': 'older',
    });
    await index.updateSettings({ default_pipeline: null });
    const { settings } = (await get(`/${index.name}/_settings?flat_settings`))[index.name];
    expect(settings).toMatchObject({
      'index.merge.policy': 'log_byte_size',
      'index.merge.policy.max_merged_segment': '100GB',
      'index.merge.policy.segments_per_tier': '5',
      'index.sort.field': ['at', 'id'],
      'index.routing.allocation.require.rack': 'one,two',
      'index.search.slowlog.threshold.query.warn': '2s',
      'index.blocks.write': 'false',
    });
    expect(Object.keys(settings).filter((name) => /pipeline|resize/.test(name))).toEqual([]);
  });

  test('make a copy of an index, with all its defaults', async () => {
    const index = await server.newIndex(undefined, {
      'merge.policy': 'tiered',
      'merge.policy.floor_segment': '2mb',
    });
    const { settings, defaults } = (await get(`/${index.name}/_settings?include_defaults`))[index.name];
    const copy = await server.newIndex(undefined, { ...defaults.index, ...settings.index });
    expect((await server.client.listIndexes(copy.name))[0].settings).toEqual(
      (await server.client.listIndexes(index.name))[0].settings,
    );
  });

  test('of the cluster are kept, by name or by family', async () => {
    const persistent = {
      'cluster.routing.allocation.disk.watermark.low': '85%',
      'cluster.routing.allocation.awareness.attributes': ['zone'],
      'logger.org.example': 'DEBUG',
    };
    await server.rest('PUT', '/_cluster/settings', { persistent });
    expect((await get('/_cluster/settings?flat_settings')).persistent).toEqual(persistent);
  });
});

test.each([
  [{ 'merge.policy.floor_segment': 'small' }, 'a size'],
  [{ 'sort.order': ['up'] }, 'asc'],
  [{ 'search.slowlog.threshold.query.warn': 2 }, 'a duration'],
  [{ 'store.typ': 'fs' }, 'store.type'],
  [{ 'blocks.read_only': true }, 'API keys'],
  [{ default_pipeline: 'geoip' }, 'reindex'],
  [{ final_pipeline: 'stamp' }, 'reindex'],
  [{ lifecycle: { name: 'logs' } }, 'retention'],
  [{ hidden: true }, 'alias'],
  [{ mode: 'time_series' }, 'standard'],
  [{ similarity: { default: { type: 'BM25', b: 0 } } }, 'BM25'],
  [{ similarity: { own: { type: 'DFR' } } }, 'BM25'],
  [{ 'query.default_field': ['title^much'] }, 'title^2'],
  [{ 'query.default_field': [] }, 'names'],
])('the settings %j are refused', async (settings, hint) => {
  expect(await refusal(server.newIndex(undefined, settings))).toMatchObject({
    code: 'INVALID_ARGUMENT',
    hint: expect.stringContaining(hint),
  });
});

test.each([
  [{ 'cluster.blocks.read_only': true }, 'API keys'],
  [{ 'search.max_buckets': 100_000 }, '--max-buckets'],
  [{ 'cluster.routing.allocation.disk.watermark.low': 'most' }, '85%'],
  [{ 'cluster.routing.*': null }, 'does not support'],
])('the cluster settings %j are refused', async (persistent, reason) => {
  const { status, body } = await server.rest('PUT', '/_cluster/settings', { persistent });
  expect([status, body.error.reason]).toEqual([400, expect.stringContaining(reason)]);
});

describe('parameters', () => {
  test('that have no effect are given back, and those that are off are dropped', async () => {
    const kept = {
      _data_stream_timestamp: { enabled: true },
      _source: { enabled: true, mode: 'synthetic' },
      properties: {
        host: { type: 'keyword', time_series_dimension: true },
        load: { type: 'double', time_series_metric: 'gauge', synthetic_source_keep: 'all' },
        near: { type: 'dense_vector', dims: 2, index_options: { type: 'hnsw', m: 16 } },
      },
    };
    const { name } = await server.newIndex({
      ...kept,
      runtime: {},
      subobjects: 'true',
      _all: { enabled: false },
    });
    expect((await get(`/${name}/_mapping`))[name].mappings).toEqual(kept);
  });

  test.each([
    [{ runtime: { day: { type: 'keyword' } } }, 'script'],
    [withField({ type: 'object', subobjects: false }), 'dot'],
    [withField({ type: 'keyword', split_queries_on_whitespace: true }), 'terms'],
    [withField({ type: 'text', fielddata: true, fielddata_frequency_filter: { min: 2 } }), 'min_doc_count'],
    [withField({ type: 'text', similarity: 'boolean' }), 'match_only_text'],
    [{ dynamic_templates: [{ all: { match_pattern: 'regex', match: '.+', mapping: {} } }] }, 'wildcards'],
  ])('such as %j are refused', async (mappings, hint) => {
    expect((await refusal(server.newIndex(mappings))).hint).toContain(hint);
  });

  test('of analysis that Elasticsearch ignores change no term', async () => {
    const tokenizer = { type: 'edge_ngram', max_gram: 3, side: 'back', version: '4.4' };
    const filter = [{ type: 'ngram', min_gram: 2, token_chars: ['digit'] }];
    expect(await termsOf({ text: 'tide', tokenizer, filter })).toEqual(['ti', 'ti', 'id']);
    expect(
      (await server.rest('POST', '/_analyze', { text: 'a', tokenizer: { ...tokenizer, sides: 1 } })).status,
    ).toBe(400);
  });

  test('the edge_ngram filter gives suffixes from the back', async () => {
    const filter = [{ type: 'edge_ngram', max_gram: 3, side: 'back' }];
    expect(await termsOf({ text: 'tide', tokenizer: 'keyword', filter })).toEqual(['e', 'de', 'ide']);
  });
});

describe("each of Elasticsearch's field types", () => {
  const NEEDS: Record<string, object> = {
    alias: { path: 'other' },
    dense_vector: { dims: 3 },
    scaled_float: { scaling_factor: 100 },
  };
  const DOCUMENTED = `aggregate_metric_double alias annotated_text binary boolean byte completion constant_keyword date
    date_nanos date_range dense_vector double double_range exponential_histogram flattened float float_range geo_point
    geo_shape half_float histogram integer integer_range ip ip_range join keyword long long_range match_only_text murmur3
    nested object passthrough pattern_text percolator point rank_feature rank_features rank_vectors scaled_float
    search_as_you_type semantic_text shape short sparse_vector text token_count unsigned_long version wildcard`;

  test.each([...new Set([...DOCUMENTED.split(/\s+/), ...LACKING_TYPES.keys()])])(
    '%s works, or the error names a type to use',
    async (type) => {
      const index = server.client.index(newName());
      const creation = index.createIndex({
        mappings: { properties: { other: { type: 'long' }, field: { type, ...NEEDS[type] } } },
      });
      if (ENTRY_TYPES.includes(type as any)) return void expect((await creation).name).toBe(index.name);
      const { code, hint } = await refusal(creation);
      expect(code).toBe('INVALID_MAPPING');
      expect(ENTRY_TYPES).toContain(/^Use "(\w+)"/.exec(hint!)?.[1]);
    },
  );
});

describe('limits', () => {
  const exceeds = async (call: Promise<unknown>, setting: string) =>
    expect((await refusal(call)).hint).toContain(`"${setting}"`);

  test.each([
    ['max_ngram_diff', 3, { type: 'ngram', min_gram: 2, max_gram: 5 }],
    ['max_shingle_diff', 4, { type: 'shingle', max_shingle_size: 5 }],
    ['max_shingle_diff', 3, { type: 'shingle', max_shingle_size: '5', output_unigrams: 'false' }],
  ])('%s binds once it is set, and %i allows %j', async (setting, enough, wide) => {
    const analysis = { filter: { wide } };
    const index = await server.newIndex(undefined, { analysis });
    await exceeds(index.updateSettings({ [setting]: enough - 1 }), setting);
    await index.updateSettings({ [setting]: enough });
    await exceeds(server.newIndex(undefined, { analysis, [setting]: enough - 1 }), setting);

    const narrow = await server.newIndex(undefined, { [setting]: enough - 1 });
    await exceeds(narrow.updateSettings({ analysis }), setting);
    const { body } = await server.rest('POST', `/${narrow.name}/_analyze`, {
      text: 'a',
      tokenizer: 'standard',
      filter: [wide],
    });
    expect(body.error.reason).toContain(setting);
  });

  test('on nested lists count those that are declared, and can be raised', async () => {
    const setting = 'mapping.nested_fields.limit';
    const index = await server.newIndex(withField({ type: 'nested' }), { [setting]: 1 });
    await index.index({ brought: [{ n: 1 }] });
    const more = { properties: { second: { type: 'nested' } } };
    await exceeds(index.updateMapping(more), setting);
    await index.updateSettings({ [setting]: 2 });
    await index.updateMapping(more);
  });

  test.each([
    ['mapping.field_name_length.limit', { ab: { abc: 1 } }],
    ['mapping.depth.limit', { a: { b: { c: 1 } } }],
    ['mapping.nested_objects.limit', { items: [{ n: 1 }, { n: 2 }, { n: 3 }] }],
  ])('%s refuses a document until it is raised', async (setting, document) => {
    const index = await server.newIndex(undefined, { [setting]: 2 });
    await exceeds(index.index(document), setting);
    await index.updateSettings({ [setting]: 3 });
    await index.index(document);
    expect(await index.count()).toBe(1);
  });

  const scripts = Object.fromEntries(Array.from({ length: 33 }, (_, at) => [`s${at}`, { script: '1' }]));
  test.each([
    ['max_inner_result_window', 101, { aggs: { top: { top_hits: { size: 101 } } } }],
    [
      'max_inner_result_window',
      101,
      { collapse: { field: 'field', inner_hits: { name: 'all', size: 101 } } },
    ],
    [
      'max_inner_result_window',
      101,
      { query: { nested: { path: 'items', query: { match_all: {} }, inner_hits: { from: 100, size: 1 } } } },
    ],
    ['max_regex_length', 1001, { query: { regexp: { field: `${'b|'.repeat(500)}a` } } }],
    ['max_script_fields', 33, { script_fields: scripts }],
  ])('%s refuses a search until it is %i', async (setting, enough, body) => {
    const index = await server.newIndex(withField({ type: 'keyword' }));
    await index.index({ field: 'a', items: [{ n: 1 }] });
    const search = () => server.rest('POST', `/${index.name}/_search`, body);
    expect((await search()).body.error.reason).toContain(setting);
    await index.updateSettings({ [setting]: enough });
    expect((await search()).body.hits.total.value).toBe(1);
  });

  test('a long regular expression still cannot nest without end', async () => {
    const index = await server.newIndex(withField({ type: 'keyword' }), { max_regex_length: 100_000 });
    const value = `${'('.repeat(40_000)}a${')'.repeat(40_000)}`;
    expect((await refusal(index.count({ regexp: { field: 'field', value } }))).message).toContain(
      'too complex',
    );
  });
});

describe('the defaults of fields', () => {
  test('ignore_malformed and ignore_above reach declared and dynamic fields that state none', async () => {
    const index = await server.newIndex(
      {
        properties: {
          n: { type: 'long' },
          exact: { type: 'long', ignore_malformed: false },
          tag: { type: 'keyword' },
        },
      },
      { mapping: { ignore_malformed: true, ignore_above: 3 } },
    );
    await index.index({ n: 1, brought: 1, tag: 'abc' });
    await index.index({ n: 'one', brought: 'one', tag: 'abcd' });
    for (const field of ['n', 'brought', 'tag'])
      expect(await index.count({ exists: { field } }), field).toBe(1);
    expect((await refusal(index.index({ exact: 'one' }))).code).toBe('INVALID_DOCUMENT');
    expect((await refusal(index.updateSettings({ 'mapping.ignore_malformed': false }))).message).toContain(
      'fixed',
    );
  });

  test('a field that is mapped to widen does so, whatever the index says of coerce', async () => {
    const widening = { type: 'long', widen: true };
    const properties = { mapped: widening, changed: { type: 'keyword' } };
    const index = await server.newIndex({ properties }, { 'mapping.coerce': false });
    await index.changeField('changed', widening);
    await index.index({ mapped: 1.5, changed: 1.5 });
    for (const field in properties) expect(await index.count({ term: { field, value: 1.5 } })).toBe(1);
  });

  test('coerce refuses quoted numbers, or cuts the fractions of declared integers', async () => {
    const strict = await server.newIndex(withField({ type: 'long' }), { 'mapping.coerce': false });
    await strict.index({ brought: 1, fraction: 1.5 });
    for (const document of [{ field: '1' }, { brought: '1' }, { fraction: '1.5' }])
      expect((await refusal(strict.index(document))).code).toBe('INVALID_DOCUMENT');
    const copy = server.client.index(newName());
    await server.client.reindex({ source: { index: [strict.name] }, destination: { index: copy.name } });
    expect(await copy.count()).toBe(1);

    const lenient = await server.newIndex(withField({ type: 'long' }), { 'mapping.coerce': true });
    await lenient.index({ brought: 1 });
    await lenient.index({ field: 1.5, brought: 1.5 });
    expect(await lenient.count({ term: { field: 'field', value: 1 } })).toBe(1);
    expect(await lenient.count({ term: { field: 'brought', value: 1.5 } })).toBe(1);
  });
});
