// Imports the sample exports in ../shared/inputs, and checks each against the result that its README gives.
import { readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { importCommand } from '../../server/cli/file-commands.ts';
import { temporaryFolder } from '../support/process.ts';
import { newName, startServer, type TestServer } from '../support/server.ts';
import { describeShared } from '../support/shared.ts';

type Check = [query: object, hits: number];
type Expected = [rows: number, types: Record<string, string>, checks: Check[], advice?: string[]];

const range = (field: string, bounds: object, hits: number): Check => [{ range: { [field]: bounds } }, hits];
const since = (field: string, hits: number) => range(field, { gte: '2023-09-01' }, hits);
const match = (field: string, text: string, hits: number): Check => [{ match: { [field]: text } }, hits];
const term = (field: string, value: unknown, hits: number): Check => [{ term: { [field]: value } }, hits];
const dates = (...fields: string[]) => Object.fromEntries(fields.map((field) => [field, 'date']));

const MONGO = { added: 'date', price: 'double', shop: 'keyword', stock: 'long', weight: 'double' };
const FRAME: Expected = [
  3,
  { title: 'text', added: 'date', stock: 'double', sold: 'boolean' },
  [since('added', 2)],
];
const SHEET: Expected = [3, { title: 'text', added: 'date', stock: 'long' }, [since('added', 2)]];
const YEAR_LAST = ['java', 'git', 'twitter', 'apache_error'];
const ZONED = ['java_zoned', 'mail', 'german'];

const EXPECTED: Record<string, Expected> = {
  'chat-lines.csv': [5, { votes: 'long' }, [range('votes', { gte: 5 }, 2)]],
  'repeated-names.csv': [
    30,
    {},
    [match('author', 'quill', 10), match('title', 'tides', 3), term('author.keyword', 'Nora Quill', 10)],
  ],
  'mongoexport-relaxed.json': [3, MONGO, [since('added', 2)]],
  'mongoexport-canonical.json': [3, MONGO, [range('stock', { gt: 10 }, 2)]],
  'pandas-default.json': FRAME,
  'pandas-split.json': FRAME,
  'pandas-table.json': FRAME,
  'keyed-by-id.json': [
    3,
    { title: 'text', stock: 'long' },
    [range('stock', { gt: 10 }, 2), term('_id', '-Nb0x', 1)],
    ['--rows', '.'],
  ],
  'access.log': [3, dates('time'), [since('time', 2)]],
  'dates-year-last.csv': [2, dates(...YEAR_LAST), YEAR_LAST.map((field) => since(field, 1))],
  'dates-zone-names.csv': [2, dates(...ZONED), ZONED.map((field) => term(field, '2023-08-17T07:15:00Z', 1))],
  'kibana-export.csv': [3, { '@timestamp': 'date', bytes: 'long' }, [since('@timestamp', 2)]],
  'postgres-copy.tsv': [
    3,
    { paid: 'boolean', added: 'date' },
    [term('paid', true, 2), match('title', 'with', 1), [{ exists: { field: 'title' } }, 2]],
  ],
  'versions.csv': [4, { version: 'keyword' }, [term('version', '1.10', 1)]],
  'pandas-epochs.json': [3, dates('created_at'), [since('created_at', 2)]],
  'elasticdump-two-indexes.json': [4, { msg: 'text' }, [match('msg', 'disk', 2)]],
  'mysql-zero-dates.csv': [5, dates('shipped'), [range('shipped', { lt: '2023-09-01' }, 1)]],
  'blank-values.ndjson': [3, { closed: 'date', hours: 'long' }, [range('hours', { gt: 10 }, 1)]],
  'rows-on-lines.json': [4, { qty: 'long' }, [range('qty', { gt: 3 }, 3)], ['--rows', 'items']],
  'python-nan.json': [3, { level: 'double', ratio: 'double' }, [range('level', { gt: 0 }, 2)]],
  'reserved-keys.ndjson': [2, { title: 'text' }, [match('title', 'desk', 1)]],
  'dotted-labels.ndjson': [3, { msg: 'text' }, [match('msg', 'stopped', 1)]],
  'mysql-outfile.csv': [
    3,
    { title: 'text', stock: 'long' },
    [match('title', 'luna', 1), term('title.keyword', 'Oak desk, 24" deep', 1)],
  ],
  'workbook.xlsx': SHEET,
  'table.parquet': SHEET,
};

/** What the import must say of a file. */
const NOTES: Record<string, string> = {
  'python-nan.json': 'They become null',
  'reserved-keys.ndjson': '"_type" becomes the field',
  'dotted-labels.ndjson': 'app.kubernetes.io/name" becomes the field',
};

describeShared('sample exports', 'inputs/README.md', (readme) => {
  const folder = dirname(readme);
  const scratch = temporaryFolder();
  let server: TestServer;
  beforeAll(async () => {
    server = await startServer();
  });
  afterEach(() => {
    vi.restoreAllMocks();
    process.exitCode = undefined;
  });

  test('each has an expected result', () => {
    expect(readdirSync(folder).sort()).toEqual([...Object.keys(EXPECTED), 'README.md'].sort());
  });

  /** Returns what the import said. */
  async function imported(file: string, index: string, ...flags: string[]) {
    let said = '';
    vi.spyOn(process.stderr, 'write').mockImplementation((text) => Boolean((said += text)));
    const usual = ['--index', index, '--url', server.url, '--rejects', join(scratch, 'rejects')];
    await importCommand().parseAsync([resolve(folder, file), ...usual, ...flags], { from: 'user' });
    expect(process.exitCode).toBeUndefined();
    return said;
  }
  const search = async (index: string, body: object) =>
    (await server.rest('POST', `/${index}/_search`, JSON.stringify(body))).body;
  function saved(name: string, content: string) {
    writeFileSync(join(scratch, name), content);
    return join(scratch, name);
  }

  test('repeated names are found and grouped whole under .keyword', async () => {
    const index = newName();
    await imported('repeated-names.csv', index);
    const { aggregations } = await search(index, { aggs: { by: { terms: { field: 'author.keyword' } } } });
    expect(aggregations.by.buckets.map(({ doc_count }: any) => doc_count)).toEqual([10, 10, 10]);
  });

  test("both of mongoexport's formats give the same documents", async () => {
    const documents = [];
    for (const format of ['relaxed', 'canonical']) {
      const index = newName();
      await imported(`mongoexport-${format}.json`, index);
      const { hits } = await search(index, { sort: '_id' });
      documents.push(hits.hits.map(({ _id, _source }: any) => [_id, _source]));
    }
    expect(documents[0]).toHaveLength(3);
    expect(documents[1]).toEqual(documents[0]);
  });

  test("--mapping takes one index's mapping under its name", async () => {
    const mapping = saved('shop.json', '{"shop":{"mappings":{"properties":{"title":{"type":"text"}}}}}');
    const index = newName();
    await imported('mysql-outfile.csv', index, '--mapping', mapping);
    const { body } = await server.rest('GET', `/${index}/_mapping`);
    expect(body[index].mappings.properties.title).toEqual({ type: 'text' });
  });

  test('a German zone name is read in a format that is given', async () => {
    const index = newName();
    await imported(
      'dates-zone-names.csv',
      index,
      '--date-format',
      'german=dd.MM.yyyy HH:mm:ss z',
      '--locale',
      'de',
    );
    const { hits } = await search(index, { query: { term: { german: '2023-08-17T07:15:00Z' } } });
    expect(hits.total.value).toBe(1);
  });

  test("nginx's quoted times are compared as numbers", async () => {
    const index = newName();
    await imported(saved('nginx.ndjson', '{"request_time":"10.480"}\n{"request_time":"2.031"}\n'), index);
    const { hits } = await search(index, { query: { range: { request_time: { gt: 3 } } } });
    expect(hits.total.value).toBe(1);
  });

  test.each(Object.entries(EXPECTED))('%s', async (name, [rows, types, checks, advice = []]) => {
    const index = newName();
    if (advice.length > 0) {
      const error: any = await imported(name, index).catch((thrown: unknown) => thrown);
      expect(error.details.hint.replaceAll('"', '')).toContain(advice.join(' '));
      expect(await server.client.index(index).getIndex()).toBeNull();
    }
    expect(await imported(name, index, ...advice)).toContain(NOTES[name] ?? `Imported ${rows} rows`);

    const { fields } = (await server.client.index(index).getIndex())!;
    expect(Object.fromEntries(fields.map(({ path, type }) => [path, type.toLowerCase()]))).toMatchObject(
      types,
    );
    for (const [query, hits] of [[{ match_all: {} }, rows], ...checks]) {
      const { body } = await server.rest('POST', `/${index}/_count`, JSON.stringify({ query }));
      expect([query, body.count]).toEqual([query, hits]);
    }
  });
});
