// What databases, scripts and spreadsheets export.
import { tableFromArrays, tableToIPC, float32, int64, timestamp } from '@uwdata/flechette';
import { writeXlsx } from 'hucre';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { read, stop } from './read.ts';

const ndjson = (...rows: unknown[]) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');
const idsOf = ({ operations }: { operations: any[] }) =>
  operations.map((one) => (one.index ?? one.delete).id);

describe('tables', () => {
  test('backticks are text, unless the file opens with a fence', async () => {
    expect((await read('say,n\n```,1\n```sh,2\n')).documents.map(({ n }) => n)).toEqual([1, 2]);
    expect((await read('say\n```\nls\n```\n')).documents).toHaveLength(3);
    expect((await read('```csv\nsay,n\n```,1\n```\n')).documents).toEqual([{ say: '```', n: 1 }]);
  });

  test.each([
    ['PostgreSQL', 'a\tb\tc\n"Big" Al\\nC:\\\\new\t\\N\tx\\ty\nend\t2\tz\n'],
    ['MySQL', 'a,b,c\n"\\"Big\\" Al\\\nC:\\\\new",\\N,"x\ty"\n"end",2,"z"\n'],
  ])('backslashes are escapes as %s writes them', async (_database, text) => {
    for (const chunkSize of [65_536, 1]) {
      expect((await read(text, { chunkSize })).documents).toEqual([
        { a: '"Big" Al\nC:\\new', c: 'x\ty' },
        { a: 'end', b: 2, c: 'z' },
      ]);
    }
  });

  test.each([
    ['a,b\n"C:\\new\\",1\n"D:\\",2\n', 'C:\\new\\'],
    ['a,b\nC:\\new\\data,\\N\n', 'C:\\new\\data'],
    ['a,b\n"{""k"":""\\""x\\""""}",1\n', '{"k":"\\"x\\""}'],
  ])('the backslashes of %j are text', async (text, a) => {
    expect((await read(text)).documents[0].a).toBe(a);
  });

  test('escapes that could be text stay, with a note whose flag reads them', async () => {
    const text = 'a\tb\nx\\ny\t1\n';
    expect(await read(text)).toMatchObject({
      documents: [{ a: 'x\\ny' }],
      notes: expect.stringContaining('--backslashes'),
    });
    expect((await read(text, { backslashes: true })).documents[0].a).toBe('x\ny');
  });

  test('an access log has its fields', async () => {
    const { documents, rejected } = await read(
      '203.0.113.9 - ann [02/Mar/2024:08:30:00 +0100] "GET /a?b HTTP/2.0" 404 - "-" "curl (a; b)"\nnoise\n',
    );
    expect(documents).toEqual([
      {
        client: '203.0.113.9',
        user: 'ann',
        time: '2024-03-02T07:30:00Z',
        status: 404,
        agent: 'curl (a; b)',
        method: 'GET',
        path: '/a?b',
        protocol: 'HTTP/2.0',
      },
    ]);
    expect(rejected).toMatchObject([{ line: 2 }]);
  });

  test('any other log stops, with advice that imports each line', async () => {
    const lines = ['Mar  2 08:30:00 pi cron: "a", b; c', 'Mar  2 08:31:00 pi cron: "d, e; f'];
    expect(await stop(lines.join('\n'))).toMatch(/a log.*--columns message --no-quotes/);
    const { documents } = await read(lines.join('\n'), { columns: ['message'], quotes: false });
    expect(documents).toEqual(lines.map((message) => ({ message })));
  });
});

describe('JSON', () => {
  const ROWS = [
    { name: 'Tides', n: 1 },
    { name: 'Salt', n: null },
  ];

  test.each([
    ['columns', { name: { 0: 'Tides', 1: 'Salt' }, n: { 0: 1, 1: null } }],
    ['names and rows', { columns: ['name', 'n'], index: [0, 1], data: ROWS.map(Object.values) }],
    [
      'described names and rows',
      { columns: [{ name: 'name' }, { name: 'n' }], rows: ROWS.map(Object.values) },
    ],
    ['a schema and rows', { schema: { fields: [{ name: 'name' }] }, data: ROWS }],
    ['GeoJSON', { type: 'FeatureCollection', features: ROWS }],
  ])('one object of %s gives its rows', async (_layout, file) => {
    for (const indent of [0, 2])
      expect((await read(JSON.stringify(file, null, indent))).documents).toEqual(ROWS);
  });

  test("TopoJSON's shapes get the arcs that they refer to", async () => {
    const line = [
      [0, 0],
      [1, 2],
    ];
    const geometries = [{ type: 'LineString', arcs: [0], id: 'a' }];
    const file = {
      type: 'Topology',
      arcs: [line],
      objects: { roads: { type: 'GeometryCollection', geometries } },
    };
    expect((await read(JSON.stringify(file))).documents).toMatchObject([
      { layer: 'roads', id: 'a', geometry: { type: 'LineString', coordinates: line } },
    ]);
  });

  test('row labels that do more than count are kept', async () => {
    expect((await read('{"n":{"1990":1,"1996":2}}')).documents[1]).toEqual({ index: '1996', n: 2 });
  });

  test('records under their ids stop, with advice that imports them', async () => {
    const records = { 'a"1': ROWS[0], b: ROWS[1] };
    expect(await stop(JSON.stringify(records))).toContain('--rows . ');
    expect(await stop(JSON.stringify({ users: records }))).toContain('--rows "users"');
    for (const [file, rows] of [
      [records, '.'],
      [{ users: records }, 'users'],
    ] as const) {
      const result = await read(JSON.stringify(file, null, 1), { rows, chunkSize: 2 });
      expect([idsOf(result), result.documents]).toEqual([['a"1', 'b'], ROWS]);
    }
  });

  test('a reply with a row on each line is no NDJSON, and each of its lists is named', async () => {
    const reply = '{"links":[{"to":1}],"items":[{"n":1},\n{"n":2},\n{"n":3}]}';
    expect(await stop(reply)).toContain('--rows "links" or --rows "items"');
    expect((await read(reply, { rows: 'items' })).documents).toHaveLength(3);
  });

  test('NaN, Infinity and blanks are null, but not in text', async () => {
    const { documents, types, notes } = await read(
      '[{"n":1.5,"d":"2024-03-02","s":"NaN"},{"n":NaN,"d":"","s":""},{"n":-Infinity,"s":"a NaN"},{"n":""}]',
    );
    expect(documents).toEqual([
      { n: 1.5, d: '2024-03-02', s: 'NaN' },
      { n: null, d: null, s: '' },
      { n: null, s: 'a NaN' },
      { n: null },
    ]);
    expect([types, notes]).toEqual([{ n: 'double', d: 'date', s: 'text' }, expect.stringContaining('NaN')]);
  });

  test('keys that no mapping could have are renamed, and no others', async () => {
    const { documents, notes } = await read(
      ndjson(
        { _type: 'a', type: 'b', _rev: 1, l: { 'app.io/name': 'c', 'x.y': 1, _type: 1 } },
        { l: { app: 'd' }, '': 1 },
      ),
    );
    expect(documents).toEqual([
      { type_2: 'a', type: 'b', _rev: 1, l: { 'app_io/name': 'c', 'x.y': 1, _type: 1 } },
      { l: { app: 'd' }, field: 1 },
    ]);
    expect(notes).toContain('"_type" becomes the field "type_2"');
  });

  test('a renamed key never replaces a later one of that name', async () => {
    const { rejected } = await read(ndjson({ _type: 'a' }, { _type: 'a', type: 'b' }), { sample: 1 });
    expect(rejected).toMatchObject([{ line: 2 }]);
  });
});

describe('rows of several indexes', () => {
  const [old, recent] = ['old', 'new'].map((_index) => ({ _index, _id: '1' }));

  test.each([
    ['hits', ndjson({ ...old, _source: {} }, { ...recent, _source: {} })],
    ['a bulk file', ndjson({ index: old }, {}, { delete: recent })],
    ['a table', '_index,_id,n\nold,1,1\nnew,1,2\n'],
  ])('in %s keep apart, unless --merge-ids', async (_kind, text) => {
    expect(idsOf(await read(text))).toEqual(['1', 'new/1']);
    expect(idsOf(await read(text, { mergeIds: true }))).toEqual(['1', '1']);
  });
});

describe('workbooks', () => {
  const date = (text: string) => ({ value: new Date(`${text}Z`), type: Date, format: 'dd/mm/yyyy hh:mm' });
  const STOCK = [
    ['Stock report'],
    [],
    ['name', 'zip', 'weight', 'sold', 'day', 'at'],
    ['Desk', '00501', 1.234, true, date('2024-03-02T00:00'), date('2024-03-02T08:30:01')],
    ['Lamp', '10001', 0.1 + 0.2, false, date('2024-01-02T00:00'), date('2024-01-02T00:00')],
  ];
  const workbook = (sheets: Record<string, any[]>) =>
    writeWorkbook(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data }))).toBuffer();

  test('a sheet is read as a table, past its title and a sheet of notes', async () => {
    const { documents } = await read(await workbook({ Notes: [['Read me'], ['first']], Stock: STOCK }));
    expect(documents).toEqual([
      { name: 'Desk', zip: '00501', weight: 1.234, sold: true, day: '2024-03-02', at: '2024-03-02T08:30:01' },
      { name: 'Lamp', zip: '10001', weight: 0.3, sold: false, day: '2024-01-02', at: '2024-01-02T00:00:00' },
    ]);
  });

  test('a padded number is a code, a duration is text, and an error is a null with a note', async () => {
    const shown = (value: number, format: string) => ({ value, type: Number, format });
    const rows = [
      ['zip', 'share', 'took'],
      [shown(501, '00000'), shown(0.12, '0%'), shown(1.25, '[h]:mm')],
    ];
    expect((await read(await workbook({ rows }))).documents).toEqual([
      { zip: '00501', share: 0.12, took: '30:00:00' },
    ]);

    const failed = await writeXlsx({
      sheets: [
        {
          name: 'a',
          rows: [
            ['k', 'n'],
            ['x', 1],
            ['y', '#DIV/0!'],
          ],
        },
      ],
    });
    expect(await read(Buffer.from(failed))).toMatchObject({
      documents: [{ n: 1 }, { n: null }],
      notes: 'In "n", "#DIV/0!" becomes null.',
    });
  });

  test('a hidden sheet is passed over, with a note', async () => {
    const sheet = (name: string) => ({
      name,
      rows: [
        ['k', 'n'],
        [name, 1],
      ],
      hidden: name === 'Lookup',
    });
    expect(await read(Buffer.from(await writeXlsx({ sheets: ['Data', 'Lookup'].map(sheet) })))).toMatchObject(
      {
        documents: [{ k: 'Data' }],
        notes: expect.stringContaining('--sheet'),
      },
    );
  });

  test('several tables stop until one is named', async () => {
    const file = await workbook({
      Stock: STOCK,
      Sales: [
        ['a', 'b'],
        ['x', 1.234],
      ],
    });
    expect(await stop(file)).toContain('--sheet "Stock" or --sheet "Sales"');
    expect((await read(file, { sheet: 'Sales' })).documents).toEqual([{ a: 'x', b: 1.234 }]);
    expect(await stop(file, { sheet: 'sales' })).toContain('no sheet "sales"');
  });
});

describe('Parquet and Arrow', () => {
  const at = new Date('2024-03-02T08:30:00.250Z');
  const COLUMNS = { code: ['12', '13'], n: [1n, null], ratio: [0.1, NaN], at: [at, null] };
  const TYPES = { code: 'STRING', n: 'INT64', ratio: 'FLOAT', at: 'TIMESTAMP' };
  const columnData: any = Object.entries(COLUMNS).map(([name, data]) => ({ name, data, type: TYPES[name] }));
  const arrow = tableFromArrays(COLUMNS, { types: { n: int64(), ratio: float32(), at: timestamp() } });

  test.each([
    ['Parquet', Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 1 }))],
    ['Arrow', Buffer.from(tableToIPC(arrow, { format: 'file' })!)],
  ])('%s keeps its types, and stops when it is cut short', async (format, file) => {
    const { documents, types } = await read(file);
    expect(documents).toEqual([
      { code: '12', n: 1, ratio: 0.1, at: at.toISOString() },
      { code: '13', n: null, ratio: null, at: null },
    ]);
    expect(types).toEqual({ code: 'keyword', n: 'long', ratio: 'double', at: 'date' });
    expect(await stop(file.subarray(0, -20))).toContain(`cannot be read as ${format}`);
  });

  test('a decimal that a double would round to another integer is rejected', async () => {
    const price = {
      name: 'price',
      type: 'INT64',
      converted_type: 'DECIMAL',
      precision: 18,
      scale: 0,
    } as const;
    const file = parquetWriteBuffer({
      schema: [
        { name: 'root', num_children: 1 },
        { ...price, repetition_type: 'REQUIRED' },
      ],
      columnData: [{ name: 'price', data: [12n, 123456789012345678n] }],
    });
    expect(await read(Buffer.from(file))).toMatchObject({
      documents: [{ price: 12 }],
      rejected: [{ line: 2 }],
    });
  });
});
