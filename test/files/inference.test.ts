import { describe, expect, test } from 'vitest';
import { parseTimeZone } from '../../server/dates/zone.ts';
import { read, type ReadOptions, stop } from './read.ts';

const table = (cells: string[]) => `k;v\n${cells.map((cell) => `x;${cell}\n`).join('')}`;
const lines = (values: unknown[]) => values.map((v) => `${JSON.stringify({ v })}\n`).join('');
const format = (value: string, field?: string) => ({ dateFormat: [{ field, value }] });
const mapped = (v: object) => ({ mappings: { properties: { v } } });
const berlin = { timeZone: parseTimeZone('Europe/Berlin') };

type Case = [rule: string, cells: string[], type: string, values?: unknown[], options?: ReadOptions];

describe('a column', () => {
  test.each<Case>([
    ['whole numbers', ['0', '-12'], 'long', [0, -12]],
    ['one fraction', ['1', '2.5'], 'double', [1, 2.5]],
    ['thousands that show the mark', ['1,234', '1,234,567'], 'long', [1234, 1234567]],
    ['three decimals that show the mark', ['1.234', '0.125'], 'double', [1.234, 0.125]],
    ['exponents that show the mark', ['4.125E+00', '1.200E+03'], 'double', [4.125, 1200]],
    ['--decimal point', ['1.234'], 'double', [1.234], { decimal: '.' }],
    ['--decimal comma', ['1.234'], 'long', [1234], { decimal: ',' }],
    ['marks of missing numbers', ['1', 'N/A', ''], 'long', [1, null, undefined]],
    ['NA among words', ['EU', 'NA'], 'keyword'],
    ['zip codes', ['10001', '00501'], 'keyword'],
    ['card numbers', ['4111111111111111', '12'], 'keyword'],
    ['telephone numbers', ['+4915112345678'], 'keyword'],
    ['addresses', ['192.168.100.200'], 'keyword'],
    ['versions', ['1.2.10', '3.1.12'], 'keyword'],
    ['codes like exponents', ['12E3', '7E10'], 'keyword'],
    ['house numbers', ['12', '12a'], 'keyword'],
    ['two currencies', ['$1', '€2'], 'keyword'],
    ['labels that repeat', ['New York', 'New York', 'San Jose', 'New York'], 'text'],
    ['prose', ['The tide comes in at noon', 'The tide comes in at noon'], 'text'],
    ["PostgreSQL's booleans", ['t', 'f'], 'boolean', [true, false]],
    ['nothing but f', ['f', 'f'], 'text'],
    ['amounts with two decimals', ['1.10', '2.25', '1.90'], 'double', [1.1, 2.25, 1.9]],
    ['zero dates', ['2024-05-01', '0000-00-00', '0000-00-00 00:00:00'], 'date', ['2024-05-01', null, null]],
    ['--type', ['007'], 'integer', [7], { type: [{ field: 'v', value: 'integer' }] }],
    ['ISO dates', ['2024-05-01', '2024-05-01T10:00:00+02:00'], 'date'],
    [
      'a space before the time',
      ['2024-05-01 10:00', '2024-05-01 00:00:00.123456'],
      'date',
      ['2024-05-01T10:00:00', '2024-05-01T00:00:00.123456'],
    ],
    [
      'halves of the day',
      ['12/31/2024 12:05 am', '1/2/2024 1:05:09 PM'],
      'date',
      ['2024-12-31T00:05:00', '2024-01-02T13:05:09'],
    ],
    [
      'offsets',
      ['Tue, 31 Dec 2024 10:00:00 +0100', '31/Dec/2024:10:00:00 GMT'],
      'date',
      ['2024-12-31T09:00:00Z', '2024-12-31T10:00:00Z'],
    ],
    ['--date-format', ['01/02/2024'], 'date', ['2024-02-01'], format('d/M/yyyy')],
    ['the order in --date-format', ['01/02/2024 10:00'], 'date', ['2024-01-02T10:00:00'], format('M/d/yyyy')],
    ['--locale', ['5 März 2024'], 'date', ['2024-03-05'], { ...format('d MMMM yyyy'), locale: 'de' }],
    [
      'serial numbers',
      ['45657', '45657.4270833333'],
      'date',
      ['2024-12-31', '2024-12-31T10:15:00'],
      format('excel', 'v'),
    ],
    [
      'serial numbers among dates',
      ['45657', '2024-01-02'],
      'date',
      ['2024-12-31', '2024-01-02'],
      format('excel', 'v'),
    ],
    ['epochs', ['1700000000'], 'date', ['2023-11-14T22:13:20Z'], format('epoch_second', 'v')],
    [
      '--time-zone',
      ['2024-01-01', '2024-07-01 12:00', '2024-07-01T12:00Z'],
      'date',
      ['2023-12-31T23:00:00Z', '2024-07-01T10:00:00Z', '2024-07-01T12:00:00Z'],
      berlin,
    ],
    ['a mapped keyword', ['12', '1.50'], 'keyword', undefined, mapped({ type: 'keyword' })],
    ['a mapped boolean', ['yes', '0'], 'boolean', [true, false], mapped({ type: 'boolean' })],
    ['a mapped format', ['01/02/2024'], 'date', undefined, mapped({ type: 'date', format: 'dd/MM/yyyy' })],
    [
      'other dates in a mapped format',
      ['Jun 12 1998'],
      'date',
      ['12/06/1998'],
      mapped({ type: 'date', format: 'dd/MM/yyyy' }),
    ],
    [
      'a dynamic template',
      ['1'],
      'short',
      [1],
      {
        mappings: {
          dynamic_templates: [{ small: { match_mapping_type: 'long', mapping: { type: 'short' } } }],
        },
      },
    ],
  ])('%s', async (_rule, cells, type, values = cells, options) => {
    const { documents, types, rejected } = await read(table(cells), options);
    expect({ type: types.v, values: documents.map(({ v }) => v), rejected }).toEqual({
      type,
      values,
      rejected: [],
    });
  });

  test.each([
    ["Java's Date", 'Sat Mar 02 08:30:00 CET 2024', '07:30:00Z'],
    ["Java's ZonedDateTime", '2024-03-02T08:30+01:00[Europe/Oslo]', '07:30:00Z'],
    ['date(1)', 'Sat Mar  2 08:30:00 PM UTC 2024', '20:30:00Z'],
    ['git', 'Sat Mar 2 08:30:00 2024 -0500', '13:30:00Z'],
    ['Twitter', 'Sat Mar 02 08:30:00 +0000 2024', '08:30:00Z'],
    ["Apache's error log", '[Sat Mar 02 08:30:00.250001 2024]', '08:30:00.250001'],
    ['Go', '2024-03-02 08:30:00.5 +0100 CET m=+0.000012', '07:30:00.500Z'],
    ['Go, in a zone with no name', '2024-03-02 08:30:00 +0400 +04', '04:30:00Z'],
    ['JavaScript', 'Sat Mar 02 2024 08:30:00 GMT+0100 (Central European Standard Time)', '07:30:00Z'],
    ['a mail header', 'Sat, 2 Mar 2024 08:30:00 +0530 (IST)', '03:00:00Z'],
    ['Kibana', 'Mar 2, 2024 @ 08:30:00.120', '08:30:00.120'],
    ['German software', '2024-03-02 08:30:00 MEZ', '07:30:00Z'],
  ])('reads dates as %s prints them, in a table and in JSON', async (_program, date, time) => {
    expect((await read(table([date]))).documents[0].v).toBe(`2024-03-02T${time}`);
    expect((await read(lines([date]))).types.v).toBe('date');
  });

  test('says so when it leaves dates as text', async () => {
    const { fields } = await read(table(['2 mars 2024 08:30']));
    expect(fields[1]!.remark).toContain('not read as dates');
  });

  test('of versions keeps 1.10 apart from 1.1, or stops if its name does not tell', async () => {
    expect((await read('k,appVersion\nx,1.10\ny,2.25\n')).documents[0].appVersion).toBe('1.10');
    expect(await stop(table(['3.9', '3.10']))).toMatch(/--type "v=keyword" .* --type "v=double"/);
  });

  test('of milliseconds is a date under the name of one, and other epochs get a remark', async () => {
    const { documents, fields } = await read('createdAt,seen,ts\n1709368200000,1709368200000,1709368200\n');
    expect(documents[0]).toEqual({ createdAt: '2024-03-02T08:30:00Z', seen: 1709368200000, ts: 1709368200 });
    expect(fields.map(({ remark }) => /--date-format "(.*)"/.exec(remark!)?.[1])).toEqual([
      undefined,
      'seen=epoch_millis',
      'ts=epoch_second',
    ]);
  });

  test.each(['#DIV/0!', '#WERT!', 'inf', '-Infinity'])('has a null for %s, and says so', async (cell) => {
    for (const sample of [1, 2]) {
      const { types, documents, notes } = await read(table(['1.5', cell]), { sample });
      expect([types.v, documents.map(({ v }) => v)]).toEqual(['double', [1.5, null]]);
      expect(notes).toBe(`In "v", "${cell}" becomes null.`);
    }
  });

  test('of serial numbers holds dates under the name of one, and stops if it may hold amounts', async () => {
    const { documents } = await read('orderDate,updated,salary,steps per day\n45657,45657.5,45657,45657\n');
    expect(documents).toEqual([
      { orderDate: '2024-12-31', updated: '2024-12-31T12:00:00', salary: 45657, 'steps per day': 45657 },
    ]);
    expect(await stop('k,due\nx,45657\n')).toContain('--date-format "due=excel"');
    // R counts its days from 1970.
    expect(await stop('k,date\nx,20088\n')).toContain('--date-format "date=excel"');
  });

  test('of several recent serial numbers holds dates under the name of an event, and else gets a remark', async () => {
    const rows = ['45155,45155,45155,45150', '45190,45190,45190,45190', '45204,45204,45204,45200'];
    const { documents, fields } = await read(['placed,speed,column,salary', ...rows].join('\n'));
    expect(documents[0]).toEqual({ placed: '2023-08-17', speed: 45155, column: 45155, salary: 45150 });
    expect(fields.map(({ remark }) => remark?.includes('=excel') ?? false)).toEqual([
      false,
      true,
      true,
      false,
    ]);
    expect(await stop('k,due\nx,45155.10\ny,45190.99\nz,45204.25\n')).toContain('"due=excel"');
    expect((await read('k,employed\nx,25155\ny,45190\nz,58204\n')).types.employed).toBe('long');
  });

  test('takes its decimal mark from the others', async () => {
    expect((await read('a;b\n1.234;2,5\n')).documents).toEqual([{ a: 1234, b: 2.5 }]);
    expect((await read('a,b\n1.234,2.5\n')).documents).toEqual([{ a: 1.234, b: 2.5 }]);
  });

  test.each([
    [['01/02/2024', '03/04/2024'], '--date-format "d/M/yyyy" or --date-format "M/d/yyyy"'],
    [['31/01/2024', '30/01/2024', '01/31/2024'], '--date-format'],
    [['12/31/98'], 'no century'],
    [['1.234', '12'], '--decimal'],
    [['1,234'], '--decimal'],
  ])('%j stops and names the flag', async (cells, flag) => {
    const message = await stop(table(cells));
    expect(message).toContain(flag);
    expect(message).toContain('on line 2');
  });
});

describe('a value past the sample', () => {
  test.each([
    ['1', '1,234', '--decimal'],
    ['1', '007', 'would lose digits'],
    ['1', '99999999999999999999', 'does not fit'],
    ['1.5', '9007199254740993', 'would lose digits'],
    ['1.5', '2,5', 'decimal mark'],
    ['$1', '€1', 'currency'],
    ['1', 'many', 'not a number'],
    ['true', 'maybe', 'not true or false'],
    ['31/12/2024', '12/31/2024', '12/31/2024'],
    ['2024-12-31', '01/02/2024', '--date-format'],
    ['2024-12-31', '2024-02-30', '2024-02-30'],
    ['2024-12-31', '45657', 'not a date'],
    ['2024-12-31', 'now', 'not a date'],
  ])('after %s, the cell %s is rejected', async (first, late, reason) => {
    const { documents, rejected } = await read(table([first, late, first]), { sample: 1 });
    expect(documents).toHaveLength(2);
    expect(rejected).toEqual([{ line: 3, reason: expect.stringContaining(reason) }]);
  });

  test.each([
    [1, [2, 'many']],
    [1, '00501'],
    [true, 'yes'],
    [true, 'maybe'],
    ['2024-12-31', 45657],
  ])('after %j, the JSON %j is rejected', async (first, late) => {
    expect((await read(lines([first, late]), { sample: 1 })).rejected).toMatchObject([{ line: 2 }]);
  });

  test('may be a fraction, where the sample had only integers', async () => {
    expect((await read(table(['1', '1.5']), { sample: 1 })).documents).toMatchObject([{ v: 1 }, { v: 1.5 }]);
    expect((await read(lines([1, 1.5, [2, 2.5]]), { sample: 1 })).rejected).toEqual([]);
  });

  test('a mapped field neither cuts a fraction nor takes a serial number for milliseconds', async () => {
    expect((await read(table(['1.5']), mapped({ type: 'integer' }))).rejected).toHaveLength(1);
    expect((await read(table(['45657']), mapped({ type: 'date' }))).rejected).toHaveLength(1);
  });
});

describe('JSON', () => {
  const fields = { keyword: { type: 'keyword', ignore_above: 256 } };

  test.each([
    [[1, 2.5], { type: 'double' }],
    [['12', 13], { type: 'long', widen: true }],
    [['19.99', '5.00'], { type: 'double' }],
    [['1234.5', '7'], { type: 'double' }],
    [['612', '48213'], { type: 'long', widen: true }],
    [['200', '404'], { type: 'long', widen: true }],
    [['10001', '94110'], { type: 'keyword', fields }],
    [['4155550123'], { type: 'keyword', fields }],
    [['1.0', '2.11'], { type: 'keyword', fields }],
    [['10.480', 2], { type: 'double' }],
    [['12', '007'], { type: 'keyword', fields }],
    [[1776, 'Up'], { type: 'text', fields }],
    [[1692263700000], { type: 'long', widen: true }],
    [['Jun 12 1998', null], { type: 'date', format: 'strict_date_optional_time||MMM d yyyy' }],
    [['31/12/2024', '01/02/2024'], { type: 'date', format: 'strict_date_optional_time||d/M/yyyy' }],
  ])('%j keeps its values, as %j', async (values, definition) => {
    const { documents, fields: found } = await read(lines(values));
    expect(documents.map(({ v }) => v)).toEqual(values);
    expect(found.map((field) => field.definition)).toEqual([definition]);
  });

  test.each(['userId', 'zip', 'phone', 'icd_code', 'version'])(
    'numbers in quotes stay text in %s',
    async (key) => {
      const { types } = await read(`{"${key}":"250.01"}\n{"${key}":250}\n`);
      expect(types).toEqual({ [key]: 'keyword' });
    },
  );

  test('--time-zone rewrites dates, in lists and objects too', async () => {
    const { documents } = await read(lines([[{ at: '2024/07/01 12:00' }]]), { ...berlin, name: 'a.ndjson' });
    expect(documents).toEqual([{ v: [{ at: '2024-07-01T10:00:00Z' }] }]);
  });
});

describe('the advice of a stop or a remark', () => {
  test.each([
    [table(['2-JAN-24', '3-Feb-24']), '2024-01-02'],
    [table(['"Tue, 2 Jan 24 10:00:00 +0000 (UTC)"']), '2024-01-02T10:00:00Z'],
    [table(['02/01/2024 9:00 pm']), '2024-01-02T21:00:00'],
    [table(['02/01/24', '31/01/24']), '2024-01-02'],
    [table(['02/01/24', '03/01/24 10:00']), '2024-01-02'],
    [table(['3.10', '3.9']), '3.10'],
    [table(['2024-01-02', 'soon']), '2024-01-02'],
    [lines(['1,234,567', '12']), 1234567],
    [lines([1709368200000]), 1709368200000],
  ])('works for %j', async (text, first) => {
    const advice = await read(text).then(
      ({ fields }) => fields.at(-1)!.remark!,
      (error) => error.details.hint,
    );
    const [, flag, field, value] = /(--type|--date-format) "(?:(v)=)?(.*?)"/.exec(advice)!;
    const flags = { [flag === '--type' ? 'type' : 'dateFormat']: [{ field, value }] };
    const { documents, rejected } = await read(text, flags);
    expect([documents[0].v, rejected.length]).toEqual([first, text.includes('soon') ? 1 : 0]);
  });
});
