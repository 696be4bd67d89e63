import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { bundle } from '../../scripts/bundle.mjs';
import { exportCommand, importCommand } from '../../server/cli/file-commands.ts';
import { temporaryFolder } from '../support/process.ts';
import { newName, startServer, type TestServer } from '../support/server.ts';

let server: TestServer;
const folder = temporaryFolder();
const REJECTS = join(folder, 'rejects.ndjson');

beforeAll(async () => {
  server = await startServer();
});
afterEach(() => {
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

function save(name: string, content: string | Buffer) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Runs a command in this process, and returns what it said. */
async function run(command: 'import' | 'export', file: string, index: string, ...flags: string[]) {
  let said = '';
  vi.spyOn(process.stderr, 'write').mockImplementation((text) => Boolean((said += text)));
  const program = command === 'import' ? importCommand() : exportCommand();
  const own = command === 'import' ? ['--rejects', REJECTS] : [];
  await program.parseAsync([file, '--index', index, '--url', server.url, ...own, ...flags], { from: 'user' });
  return said;
}

/** Runs the built command. */
async function spawned(args: string[], input: string | Buffer = '') {
  const main = await bundle('server/cli/main.ts');
  return new Promise<{ status: number | null; stdout: Buffer; stderr: string }>((resolve) => {
    const options = { cwd: folder, encoding: 'buffer' } as const;
    const child = execFile(
      process.execPath,
      [main, ...args, '--url', server.url],
      options,
      (_error, stdout, stderr) => resolve({ status: child.exitCode, stdout, stderr: String(stderr) }),
    );
    child.stdin!.end(input);
  });
}

/** Ids, routing and sources as the server's own text, where `1.0` and the order of keys show. */
async function stored(index: string) {
  const query = `{ search(index: "${index}", sort: { field: "_id" }, first: 100) { nodes { id routing source } } }`;
  return (await server.post(JSON.stringify({ query }))).text;
}

const sources = async (index: string) =>
  (await server.client.index(index).search({ sort: [{ field: '_id' }] })).hits.map(({ id, source }) => [
    id,
    source,
  ]);
const rejects = () =>
  readFileSync(REJECTS, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('import', () => {
  test("gives a table's rows the lists and objects that the mapping promises", async () => {
    const name = { type: 'keyword' };
    const index = await server.newIndex({
      properties: {
        tags: { type: 'keyword', list: true },
        sizes: { type: 'integer', list: true },
        maker: { required: true, properties: { name } },
        offers: { type: 'nested', list: true, properties: { name } },
      },
    });
    const rows = ['a,[new] red,7,Ada,x', 'b,"[""red"",""blue""]","[1,234]",Bo,', 'c,,N/A,Cy,'];
    const file = save('lists.csv', ['_id,tags,sizes,maker.name,offers.name', ...rows].join('\n'));
    await run('import', file, index.name);
    expect(await sources(index.name)).toEqual([
      ['a', { tags: ['[new] red'], sizes: [7], maker: { name: 'Ada' }, offers: [{ name: 'x' }] }],
      ['b', { tags: ['red', 'blue'], sizes: [1, 234], maker: { name: 'Bo' } }],
      ['c', { sizes: null, maker: { name: 'Cy' } }],
    ]);
  });

  test('creates a typed index from a table, and shows it', async () => {
    const index = newName();
    const file = save('a.csv', 'sku;day;price\n007;31.12.2024;1,5\n008;01.02.2024;2\n');
    const said = await run('import', file, index, '--id', 'sku');
    expect(said).toMatch(/day +date +new +read as d\.M\.yyyy/);
    expect(said).toContain('Imported 2 rows');
    expect(await sources(index)).toEqual([
      ['007', { sku: '007', day: '2024-12-31', price: 1.5 }],
      ['008', { sku: '008', day: '2024-02-01', price: 2 }],
    ]);
    expect(await server.client.index(index).count({ range: { field: 'price', gt: 1.2, lt: 1.6 } })).toBe(1);
    expect(process.exitCode).toBeUndefined();
  });

  test('values that repeat are found by word, and grouped whole', async () => {
    const index = newName();
    await run('import', save('films.csv', `by,code\n${'Ana Reyes,a1\nBo Lund,b2\n'.repeat(5)}`), index);
    const films = server.client.index(index);
    expect(await films.count({ match: { field: 'by', text: 'reyes' } })).toBe(5);
    expect(await films.count({ term: { field: 'by', value: 'Bo Lund' } })).toBe(5);
    const aggs = { by: { terms: { field: 'by.keyword' } }, code: { terms: { field: 'code.keyword' } } };
    const { body } = await server.rest('POST', `/${index}/_search`, JSON.stringify({ aggs }));
    expect(body.aggregations).toMatchObject({
      by: { buckets: [{ key: 'Ana Reyes' }, { key: 'Bo Lund' }] },
      code: { buckets: [{ key: 'a1' }, { key: 'b2' }] },
    });
  });

  test('compares numbers in quotes as numbers, and keeps their text', async () => {
    const index = newName();
    await run('import', save('nginx.ndjson', '{"took":"11.250"}\n{"took":"4.100"}\n'), index);
    const { hits } = await server.client.index(index).search({ query: { range: { field: 'took', gt: 5 } } });
    expect(hits.map(({ source }) => source)).toEqual([{ took: '11.250' }]);
  });

  test.each(['/_mapping', ''])('takes what GET /index%s gives as a mapping', async (path) => {
    const [index, { name }] = [newName(), await server.newIndex({ properties: { n: { type: 'short' } } })];
    const mapping = save('got.json', JSON.stringify((await server.rest('GET', `/${name}${path}`)).body));
    expect(await run('import', save('n.csv', 'n\n1\n'), index, '--mapping', mapping)).toMatch(/n +short/);
  });

  test('searches whole numbers in quotes as numbers', async () => {
    const index = newName();
    await run('import', save('sizes.ndjson', '{"bytes":"9"}\n{"bytes":"10"}\n'), index);
    expect(await server.client.index(index).count({ range: { field: 'bytes', gt: 9 } })).toBe(1);
  });

  test('keeps those of one length as codes, until the flag that it names is passed', async () => {
    const file = save('quoted.ndjson', '{"bytes":"1024"}\n{"bytes":"2048"}\n');
    const [, type] = /bytes +keyword .*--type "(.*)"/.exec(await run('import', file, newName()))!;
    const index = newName();
    await run('import', file, index, '--type', type!);
    expect(await server.client.index(index).count({ range: { field: 'bytes', gt: 999 } })).toBe(2);
  });

  test('reads German zone names in a format that is given', async () => {
    const index = newName();
    const file = save('de.csv', '_id,at\na,01.07.2024 12:00:00 MESZ\nb,01.12.2024 12:00:00 MEZ\n');
    await run('import', file, index, '--date-format', 'at=dd.MM.yyyy HH:mm:ss z', '--locale', 'de');
    expect(await sources(index)).toEqual([
      ['a', { at: '2024-07-01T10:00:00Z' }],
      ['b', { at: '2024-12-01T11:00:00Z' }],
    ]);
  });

  test('types a field that first appears past the sample, and rejects what does not fit', async () => {
    const index = newName();
    const rows = [
      '{"n":1}',
      '{"n":"many"}',
      '{"late":{"x":1}}',
      '{"late":{"x":2.5}}',
      '{"d":"1/2/2024"}',
      '{"n":{"a":1}}',
    ];
    await run('import', save('late.ndjson', rows.join('\n')), index, '--sample', '1');
    expect(await server.client.index(index).count({ term: { field: 'late.x', value: 2.5 } })).toBe(1);
    expect(await server.client.index(index).count()).toBe(3);
    expect(rejects().map(({ line, row }) => [line, row])).toEqual(
      [2, 5, 6].map((line) => [line, rows[line - 1]]),
    );
    expect(process.exitCode).toBe(2);
  });

  test('loads several batches, and the last row of an id wins', async () => {
    const index = newName();
    const rows = Array.from({ length: 2500 }, (_, n) => `${n % 2000},${n}\n`);
    const said = await run(
      'import',
      save('many.csv.gz', gzipSync(`id,n\n${rows.join('')}`)),
      index,
      '--id',
      'id',
      '--sample',
      '10',
    );
    expect(said).toMatch(/Imported 2,500 rows.*\nIt now holds 2,000 documents/);
    expect(await server.client.index(index).count({ range: { field: 'n', lt: 500 } })).toBe(0);
    await run('export', join(folder, 'many.json'), index);
    expect(
      new Set(JSON.parse(readFileSync(join(folder, 'many.json'), 'utf8')).map(({ id }: any) => id)).size,
    ).toBe(2000);
  });

  test('respects a strict mapping behind an alias', async () => {
    const index = await server.newIndex({ dynamic: 'strict', properties: { code: { type: 'keyword' } } });
    await server.client.updateAliases([{ add: { index: [index.name], alias: { name: 'strict' } } }]);
    await run('import', save('strict.csv', '_id,code,other\na,12,\nb,13,x\n'), 'strict');
    expect(await sources(index.name)).toEqual([['a', { code: '12' }]]);
    expect(rejects()).toMatchObject([{ line: 3, reason: expect.stringContaining('strict') }]);
  });

  test("respects a template's fields in a new index", async () => {
    await server.client.putTemplate({
      name: 'codes',
      patterns: ['codes-*'],
      mappings: { properties: { code: { type: 'keyword' } } },
    });
    await run('import', save('codes.csv', '_id,code,n\na,12,12\n'), 'codes-1');
    expect(await sources('codes-1')).toEqual([['a', { code: '12', n: 12 }]]);
  });

  test("applies a bulk file's actions in order", async () => {
    const index = newName();
    const actions = [
      [{ index: { _index: 'elsewhere', _type: 'old', _id: 1 } }, { n: 1 }],
      [{ create: { _id: '1' } }, { n: 9 }],
      [{ update: { _id: '1' } }, { script: 'ctx._source.n += 2' }],
      [{ update: { _id: '2' } }, { doc: { n: 2 }, doc_as_upsert: true }],
      [{ index: { _id: '3', version: 5, version_type: 'external' } }, { n: 3 }],
      [{ delete: { _id: '3' } }],
    ];
    await run(
      'import',
      save(
        'actions.json',
        actions
          .flat()
          .map((line) => JSON.stringify(line))
          .join('\n'),
      ),
      index,
    );
    expect(await sources(index)).toEqual([
      ['1', { n: 3 }],
      ['2', { n: 2 }],
    ]);
    expect(rejects()).toMatchObject([{ line: 3 }]);
  });

  test('a fault past the sample stops the import after the rows before it', async () => {
    const index = newName();
    const file = save('fault.csv', `a,b\n${'x,1\n'.repeat(150)}"y"z,2\nx,3\n`);
    await expect(run('import', file, index, '--sample', '10')).rejects.toThrow('line 152');
    expect(await server.client.index(index).count()).toBe(150);
  });

  test('a dry run, and a file that stops, leave no index', async () => {
    const index = newName();
    expect(await run('import', save('dry.csv', 'a,b\nx,1\n'), index, '--dry-run')).toContain(
      '{"a":"x","b":1}',
    );
    await expect(run('import', save('dry.csv', 'a,b\nx,1/2/2024\n'), index)).rejects.toThrow(
      'cannot be told apart',
    );
    expect(await server.client.index(index).getIndex()).toBeNull();
  });

  test.each([
    ['a missing file', undefined, [], 'no such file'],
    ['a broken workbook', 'PK\x03\x04....', [], 'workbook'],
    ['a gzip file that is cut short', gzipSync('a,b\nx,1\n').subarray(0, 20), [], 'cut short'],
    ['an unknown --id', 'name,b\nx,1\n', ['--id', 'Name'], 'no column "Name"'],
    ['an unknown field in --type', 'a,b\nx,1\n', ['--type', 'c=long'], 'field "c"'],
    ['an unknown type', 'a,b\nx,1\n', ['--type', 'b=lung'], 'lung'],
    ['an unknown encoding', 'a,b\nx,1\n', ['--encoding', 'runes'], 'runes'],
    ['a date format that fits nothing', 'a,b\nx,1\n', ['--date-format', 'd/M/yyyy'], 'no date field'],
    ['epochs in any column', 'a,b\nx,1\n', ['--date-format', 'epoch_second'], 'Any column'],
  ])('explains %s', async (_case, content, flags, message) => {
    const file = content === undefined ? join(folder, 'missing.csv') : save('bad.csv', content);
    await expect(run('import', file, newName(), ...flags)).rejects.toMatchObject({
      name: 'KalendsError',
      message: expect.stringContaining(message),
    });
  });
});

describe('export', () => {
  const ORIGINAL = 'original';
  const FORMULAS = ['=1+1', '+1', '-x', '@SUM(A1)', '\t=1', ' =1', "'=1", 'a;=1'];
  const TEXTS = [
    ...FORMULAS,
    '',
    ' ',
    ' padded ',
    '12',
    '00501',
    'true',
    'null',
    '[1]',
    '"q"',
    "'",
    'a\r\nb',
    'e\u0301',
    '\ud800',
    '\0',
    'N/A',
    '```',
  ];
  const DOCUMENTS = [
    [
      'a',
      '{"price":1.0,"wide":9007199254740993,"b":1e3,"7":{"z":[1,{"y":null}],"2":[]},"when":"31/12/2024"}',
    ],
    ['=id', '{"when":"01/02/2024","wide":1.5,"price":"2.50","text":12,"$ref":null,"a.b":true,"@t":{}}'],
    ['007', '{}'],
    ['unmapped', '{"_id":"own","_source":{"x":1},"_keys":1,"":2}'],
    ...TEXTS.map((text, at) => [`text-${at}`, JSON.stringify({ text })]),
  ];

  beforeAll(async () => {
    const properties = {
      price: { type: 'float' },
      wide: { type: 'long', coerce: true },
      text: { type: 'keyword' },
      when: { type: 'date', format: 'dd/MM/yyyy' },
    };
    await server.client
      .index(ORIGINAL)
      .createIndex({ mappings: { dynamic: false, properties }, settings: { max_result_window: 500 } });
    const body = DOCUMENTS.map(
      ([_id, source], at) =>
        `${JSON.stringify({ index: { _id, routing: at === 0 ? 'r' : undefined } })}\n${source}\n`,
    );
    await server.rest('POST', `/${ORIGINAL}/_bulk`, body.join(''));
    expect(await server.client.index(ORIGINAL).count()).toBe(DOCUMENTS.length);
  });

  test.each(['out.ndjson', 'out.json', 'out.bulk', 'out.csv', 'out.tsv.gz'])(
    '%s gives back the same documents and mapping',
    async (name) => {
      const copy = newName();
      await run('export', join(folder, name), ORIGINAL);
      await run('import', join(folder, name), copy);
      expect(await stored(copy)).toBe(await stored(ORIGINAL));
      expect(await stored(copy)).toContain(DOCUMENTS[0]![1]);
      const [before, after] = await Promise.all(
        [ORIGINAL, copy].map((index) => server.client.index(index).getIndex()),
      );
      expect(after!.mappings).toEqual({ ...(before!.mappings as object), _main_date: 'when' });
      expect(after!.settings).toEqual(before!.settings);
    },
  );

  test.each([[[]], [['--plain']]])('no cell is a formula, with %j', async (flags) => {
    await run('export', join(folder, 'safe.csv'), ORIGINAL, ...flags);
    const cells: string[] = parse(readFileSync(join(folder, 'safe.csv'))).flat();
    expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
    expect(cells).toContain("'@SUM(A1)");
  });

  test('takes a query and fields', async () => {
    const file = join(folder, 'some.csv');
    await run(
      'export',
      file,
      ORIGINAL,
      '--plain',
      '--fields',
      'price,wide',
      '--query',
      '{"term":{"field":"wide","value":9007199254740993}}',
    );
    expect(readFileSync(file, 'utf8')).toBe('price,wide\n1.0,9007199254740993\n');
    expect(existsSync(`${file}.mapping.json`)).toBe(false);
  });

  test('a failure leaves an earlier file as it was', async () => {
    const file = save('earlier.ndjson', 'kept');
    await expect(run('export', file, 'absent')).rejects.toThrow('absent');
    expect(readFileSync(file, 'utf8')).toBe('kept');
  });
});

test('the commands work in a pipe, and their exit status tells what happened', async () => {
  const index = newName();
  const imported = await spawned(['import', '-', '--index', index], gzipSync('_id,n\na,1.0\nb,2,3\n'));
  expect(imported.status).toBe(2);
  expect(readFileSync(join(folder, `${index}.rejected.ndjson`), 'utf8')).toMatch(
    /^{"line":3,"reason":"The row has 3 cells.*"row":"b,2,3"}\n$/,
  );

  const exported = await spawned(['export', '--index', index, '--gzip']);
  expect([exported.status, String(gunzipSync(exported.stdout))]).toEqual([0, '{"_id":"a","n":1.0}\n']);

  const stopped = await spawned(['import', '-', '--index', index], 'a;b\nx;1.234\n');
  expect([stopped.status, stopped.stderr]).toEqual([
    1,
    expect.stringMatching(/^kalends: .*--decimal comma\.\n$/),
  ]);
});

test('an import nests new lists of objects, unless a template maps them', async () => {
  const row = {
    items: [
      { sku: 'mug', parts: [{ grams: 1 }] },
      { sku: 'pot', parts: [{ grams: 9 }] },
    ],
    to: { zip: 1 },
  };
  const file = save('carts.ndjson', JSON.stringify(row));
  const lists = { match_mapping_type: 'object', mapping: { type: 'object' } };
  const [fresh, { name: templated }] = [newName(), await server.newIndex({ dynamic_templates: [{ lists }] })];
  for (const name of [fresh, templated]) await run('import', file, name);

  const filter = [
    { term: { field: 'items.sku', value: 'mug' } },
    { term: { field: 'items.parts.grams', value: 9 } },
  ];
  expect(await server.client.index(fresh).count({ bool: { filter } })).toBe(1);
  expect(
    await server.client.index(fresh).count({ nested: { path: 'items', query: { bool: { filter } } } }),
  ).toBe(0);
  const { body } = await server.rest('GET', `/${fresh},${templated}/_mapping`);
  const { items, to } = body[fresh].mappings.properties;
  expect([items.type, items.properties.parts.type, to.type]).toEqual(['nested', 'nested', undefined]);
  expect(body[templated].mappings.properties.items.type).toBeUndefined();
});
