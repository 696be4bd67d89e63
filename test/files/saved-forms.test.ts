import { Readable } from 'node:stream';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { splitValues } from '../../server/files/import/read/json-rows.ts';
import { read, stop } from './read.ts';

const DOCUMENTS = [
  { name: 'Zoë Müller', zip: '00501', price: 1234.5, open: true, day: '2024-12-31' },
  { name: 'José', zip: '10001', price: -0.25, open: false, day: '2024-01-02' },
];
const CSV =
  'name,zip,price,open,day\nZoë Müller,00501,1234.5,true,2024-12-31\nJosé,10001,-0.25,false,2024-01-02\n';
const SEMICOLONS = CSV.replaceAll(',', ';');
const COMMA_DECIMALS = SEMICOLONS.replaceAll('.', ',');
const NDJSON = DOCUMENTS.map((document) => `${JSON.stringify(document)}\n`).join('');
const ARRAY = JSON.stringify(DOCUMENTS, null, 2);

const days = (first: string, second: string) =>
  CSV.replace('2024-12-31', first).replace('2024-01-02', second);

const savedAsText = (text: string) => ({
  clean: text,
  'byte-order mark': `\ufeff${text}`,
  'UTF-16': iconv.encode(text, 'utf-16le', { addBOM: true }),
  'UTF-16, big end first': iconv.encode(text, 'utf-16be', { addBOM: true }),
  'UTF-16 with no mark': iconv.encode(text, 'utf-16le'),
  'Windows-1252': iconv.encode(text, 'windows-1252'),
  CRLF: text.replaceAll('\n', '\r\n'),
  CR: text.replaceAll('\n', '\r'),
  'mixed line ends': text.replace('\n', '\r\n'),
  'no last line end': text.trimEnd(),
  'blank lines': `\n${text.replaceAll('\n', '\n  \n')}\n`,
  'code fence': `\`\`\`\n${text}\n\`\`\`\n`,
});

describe.each([
  ['CSV', savedAsText(CSV)],
  ['NDJSON', savedAsText(NDJSON)],
  ['JSON', savedAsText(ARRAY)],
  [
    'CSV',
    {
      semicolons: SEMICOLONS,
      tabs: CSV.replaceAll(',', '\t'),
      bars: CSV.replaceAll(',', '|'),
      'sep=': `sep=;\r\n${SEMICOLONS}`,
      'decimal commas': COMMA_DECIMALS,
      'points between thousands': COMMA_DECIMALS.replace('1234', '1.234'),
      'spaces between thousands': COMMA_DECIMALS.replace('1234', '1\u00a0234'),
      'commas between thousands': CSV.replace('1234.5', '"1,234.5"'),
      exponents: CSV.replace('1234.5', '1.2345E+03'),
      currency: CSV.replace('1234.5', '$1234.5').replace('-0.25', '-$0.25'),
      brackets: CSV.replace('-0.25', '(0.25)'),
      'minus behind': CSV.replace('-0.25', '0.25-'),
      'typographic minus': CSV.replace('-0.25', '−0.25'),
      capitals: CSV.replace('true', 'TRUE').replace('false', 'False'),
      'padded cells': CSV.replaceAll(',', ' , '),
      'padded quotes': CSV.replace(/[^,\n]+/g, ' "$&" '),
      'empty rows': CSV.replace('José', ',,,,\nJosé') + ',,,,\n',
      'empty last column': CSV.replaceAll('\n', ',\n'),
      'bare title': `Sales report\n${CSV}`,
      'title with a comma': `Sales, by town\n\n${CSV}`,
      'padded title': `Sales report;;;;\n;;;;\n${COMMA_DECIMALS}`,
      remarks: `# Exported: 2024-01-28\n# Source: shop\n${CSV}`,
      'group names': `Who,,What,,\n${CSV}`,
      'many group names': `Who,,What,Open,When\n${CSV}`,
      'dashes for units': CSV.replace('\n', '\n,,-,,\n'),
      units: CSV.replace('\n', '\n,,EUR,,\n'),
      totals: `${CSV}Total,,1234.25,,\n`,
      'two files joined': CSV.replace('José', 'name,zip,price,open,day\nJosé'),
      'separate accents': CSV.normalize('NFD'),
      'day first': days('31/12/2024', '02/01/2024'),
      'month first': days('12/31/2024', '1/2/2024'),
      'dates with dots': days('31.12.2024', '02.01.2024'),
      'month names': days('Dec 31 2024', '2-JAN-2024'),
      'long dates': days('"Tuesday, December 31st, 2024"', '2 January 2024'),
    },
  ],
  [
    'JSON',
    {
      minified: JSON.stringify(DOCUMENTS),
      'last comma': ARRAY.replace(/\n]$/, ',\n]'),
      'last commas in objects': ARRAY.replaceAll('"\n  }', '",\n  }'),
      'last commas on lines': NDJSON.replaceAll('}', ',}'),
      'indented objects with commas between': DOCUMENTS.map((one) => JSON.stringify(one, null, 2)).join(
        ',\n',
      ),
      comment: `// Sales\n${ARRAY}`,
      'indented objects in a row': DOCUMENTS.map((document) => JSON.stringify(document, null, 2)).join('\n'),
      'objects on one line': NDJSON.replaceAll('\n', ''),
      'commas after lines': NDJSON.replaceAll('\n', ',\n'),
    },
  ],
])('%s', (_format, forms) => {
  test.each(Object.entries(forms))(
    '%s gives the clean documents, however the bytes are cut',
    async (_form, content) => {
      for (const chunkSize of [65_536, 3]) {
        const { documents, types, rejected } = await read(content, { chunkSize });
        expect(rejected).toEqual([]);
        expect(documents).toEqual(DOCUMENTS);
        expect(types).toEqual({
          name: 'text',
          zip: 'keyword',
          price: 'double',
          open: 'boolean',
          day: 'date',
        });
      }
    },
  );
});

describe('encodings', () => {
  test.each([
    ['gbk', '北京大学'],
    ['windows-1251', 'Москва'],
    ['shift_jis', '東京タワー'],
  ])('%s stops until it is named', async (encoding, name) => {
    const bytes = iconv.encode(`name,n\nplain,1\n${name},2\n`, encoding);
    expect(await stop(bytes)).toMatch(/^Line 3 .*--encoding/);
    expect((await read(bytes, { encoding })).documents[1]).toEqual({ name, n: 2 });
  });

  test('a stray byte in UTF-8 is not taken for Windows-1252', async () => {
    const mixed = Buffer.concat([Buffer.from(CSV), Buffer.from('René,1,1,true,\n', 'latin1')]);
    expect(await stop(mixed)).toContain('--encoding');
    expect(await stop(mixed, { encoding: 'utf-8' })).toMatch(/^Line 4 /);
  });

  test('UTF-8 may hold the replacement character, and its first accent may come after megabytes', async () => {
    const { documents } = await read(`name\n${`${'plain'.repeat(2000)}\n`.repeat(100)}Café \ufffd\n`);
    expect(documents.at(-1)).toEqual({ name: 'Café \ufffd' });
  });

  test.each(['a', 'ab', 'abc'])(
    'UTF-8 is known wherever the detector cuts it, under the name %s',
    async (name) => {
      const text = '潮'.repeat(100_000);
      expect((await read(`${name}\n${text}\n`)).documents).toEqual([{ [name]: text }]);
    },
  );

  test.each([-2, -1, 0])(
    'UTF-8 is known when its only accent is %i bytes from the end of a chunk',
    async (shift) => {
      const name = `${'a'.repeat(65_536 - 'name\n'.length + shift)}€`;
      expect((await read(`name\n${name}\n`)).documents).toEqual([{ name }]);
    },
  );

  test('the first accent of Windows-1252 may come late', async () => {
    const { documents, notes } = await read(
      iconv.encode(`name\n${`${'plain'.repeat(2000)}\n`.repeat(100)}Café €\n`, 'windows-1252'),
    );
    expect(documents.at(-1)).toEqual({ name: 'Café €' });
    expect(notes).toContain('Windows-1252');
  });
});

describe('tables', () => {
  test('a rejected row has its own line, past line breaks in cells and blank lines', async () => {
    const { documents, rejected } = await read(
      'a,b\r\n"x\r\ny",1\r\n\r\nshort\r\nz,2,extra\r\n5" nail,3\r\nw,4\r\n',
    );
    expect(documents).toEqual([
      { a: 'x\ny', b: 1 },
      { a: '5" nail', b: 3 },
      { a: 'w', b: 4 },
    ]);
    expect(rejected.map(({ line }) => line)).toEqual([5, 6]);
  });

  test('an open quote does not swallow rows in silence', async () => {
    expect(await stop('a,b\nx,1\n"y,2\nz,3\n')).toMatch(/line 3 .*--no-quotes/);
    expect(await stop('a,b\n"y,2\nz"z,3\n')).toContain('line 2');
    expect((await read('a\tb\n"Big" Al\t2\n', { quotes: false })).documents).toEqual([
      { a: '"Big" Al', b: 2 },
    ]);
  });

  test('a table with no header stops until it has names', async () => {
    expect(await stop('Ann,1.5\nBo,2.5\n')).toContain('--columns');
    expect((await read('Ann,1.5\n', { columns: ['a', 'b'] })).documents).toEqual([{ a: 'Ann', b: 1.5 }]);
    expect((await read('x,y\na,7\nAnn,2\n', { headerLine: 2 })).documents).toEqual([{ a: 'Ann', 7: 2 }]);
  });

  test('every column gets a name that a mapping can have', async () => {
    const { types } = await read(',No.,a,a,a.1,$ref,a-b,@t,2020,__proto__\n0,1,2,3,4,5,6,7,8,9\n');
    expect(Object.keys(types).sort()).toEqual(
      ['column_1', 'No', 'a', 'a_2', 'a_1', '$ref', 'a-b', '@t', '2020', '__proto__'].sort(),
    );
  });

  test('a file named .tsv may have been saved with commas', async () => {
    expect((await read(CSV, { name: 'a.tsv' })).documents).toEqual(DOCUMENTS);
    expect((await read('name\nDoe, Jo\nRoe, Al\n', { name: 'a.tsv' })).documents[0]).toEqual({
      name: 'Doe, Jo',
    });
  });

  test('a last row that is only named Total stays', async () => {
    expect((await read('firm,n\nShell,1\nTotal,2\n')).documents).toHaveLength(2);
  });

  test('an apostrophe goes only where it guards a formula', async () => {
    expect((await read("a,b\n'=1+1,'Tis\n")).documents).toEqual([{ a: '=1+1', b: "'Tis" }]);
  });
});

describe('JSON', () => {
  test('a broken row costs no other', async () => {
    const lines = await read('{"n":1}\n{"n":\n7\n{"n":2}');
    expect([lines.documents, lines.rejected.map(({ line }) => line)]).toEqual([
      [{ n: 1 }, { n: 2 }],
      [2, 3],
    ]);
    const array = await read('[{"s":"]}\\",["},\n{"s":oops},\n7,\n[1],{"s":"\\\\"}]', { chunkSize: 1 });
    expect([array.documents, array.rejected.map(({ line }) => line)]).toEqual([
      [{ s: ']}",[' }, { s: '\\' }],
      [2, 3, 4],
    ]);
  });

  test('an array stops at the line where its rows cannot be told apart', async () => {
    expect(await stop('[\n{"n":1},\n{"s":"open},\n{"n":2}\n]')).toContain('just before line 4');
  });

  test('an array on one long line keeps every text and digit, wherever it is cut', async () => {
    const row =
      '{"s":"a, NaN, #b\\n,// c]","NaN, x":[1.0,9007199254740993,1e3,true],"7":{"2":null,"1":-0.0}}';
    const text = `[${Array(3000).fill(row).join()}]`;
    const chunks = Readable.from(text.match(/.{1,997}/g)!);
    const rows = await Readable.from(splitValues(chunks)).toArray();
    expect(rows).toEqual(Array(3000).fill({ line: 1, text: row }));
  });

  test('an array that is cut short stops', async () => {
    expect(await stop('[{"n":1},\n{"n":2}')).toContain('not closed');
  });

  test('rows inside an object need their key', async () => {
    const reply =
      '{"tags":["hits"],"hits":{"total":1,"hits":[{"_id":"a","_index":"old","_source":{"n":1}}]},"more":[{}]}';
    expect(await stop(reply)).toContain('--rows "hits.hits"');
    expect((await read(reply, { rows: 'hits.hits' })).operations).toEqual([
      { index: { id: 'a', document: { n: 1 } } },
    ]);
    expect(await stop(reply, { rows: 'data' })).toContain('no list at "data"');
  });

  test('a bulk file needs no last line end, and a cut-off one names its line', async () => {
    expect((await read('{"index":{"_id":"a"}}\n{"n":1}')).operations).toMatchObject([
      { index: { id: 'a', document: { n: 1 } } },
    ]);
    expect((await read('{"index":{"_id":"a"}}\n{"n":')).rejected).toMatchObject([{ line: 2 }]);
    expect((await read('{"index":{"_id":"a"}}\n')).rejected).toMatchObject([{ line: 1 }]);
    expect(await stop('{"index":{}}\n{"n":1}\n{"n":2}\n')).toMatch(/^Line 3 is not a bulk action/);
  });

  test('a field named index is no action', async () => {
    expect((await read('{"index":{"page":1}}\n{"index":{"page":2}}\n')).documents).toHaveLength(2);
  });
});
