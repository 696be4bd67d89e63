import { BSON } from 'mongodb';
import { describe, expect, test } from 'vitest';
import { type ConversionRules, DocumentConverter } from '../../server/bson/converter.ts';
import { looksSecret } from '../../server/bson/secrets.ts';
import { finishSteps } from '../../server/common/steps.ts';
import { stringifyJson } from '../../server/json/stringify.ts';
import { decodeDocument, decodeInSteps } from '../../server/store/follow/decode.ts';
import { EVERYTHING, EVERYTHING_AS_SOURCE, OID } from './samples.ts';

const convert = (document: object, rules?: ConversionRules, maxSize?: number) =>
  new DocumentConverter(rules, maxSize).convert(decodeDocument(BSON.serialize({ _id: 1, ...document })));

test('every BSON type and every odd name is converted', () => {
  const { id, source, problems, omitted } = convert(EVERYTHING);
  expect(stringifyJson(source)).toBe(EVERYTHING_AS_SOURCE);
  expect({ id, problems, omitted }).toEqual({ id: OID, problems: [], omitted: [] });
  expect(Object.getPrototypeOf(source)).toBe(Object.prototype);
});

test('a DBRef keeps the dot in the name of its collection', () => {
  const file = { $ref: 'fs.files', $id: 7 };
  expect(convert({ file }).source).toEqual({ file });
});

test('names and strings are decoded whatever came before them', () => {
  const words = ['', 'Aa', 'BB', 'é', 'a\u0000', ...Array.from({ length: 9000 }, (_, at) => at.toString(36))];
  const document = { words: [...words, ...words], Aa: 1, BB: 2, é: 3 };
  expect(decodeDocument(BSON.serialize(document))).toEqual(document);
});

test('a date has the text that JavaScript gives it', () => {
  const times = [0, -1, 86_399_999, 86_400_000, 951_827_696_007, -62_198_755_200_001, 8.64e15, -8.64e15];
  const dates = times.map((time) => new Date(time));
  expect(convert({ dates }).source.dates).toEqual(dates.map((date) => date.toISOString()));
});

test.each<ConversionRules>([{}, { include: ['*.q', 'place'] }])(
  'a large document comes out the same in steps, with %j',
  (rules) => {
    const lines = Array.from({ length: 30_000 }, (_, q) => (q % 9 ? { q } : { token: 'x', none: [[]] }));
    const place = { type: 'Point', coordinates: [1, 2], name: 'Here' };
    const bytes = BSON.serialize({ ...EVERYTHING, lines, place, unset: { coordinates: [] } });
    const converter = new DocumentConverter(rules);
    const whole = converter.convert(decodeDocument(bytes));
    const decoded = finishSteps(decodeInSteps(bytes));
    const stepped = finishSteps(converter.convertInSteps(decoded, OID));
    expect(stringifyJson(stepped.source)).toBe(stringifyJson(whole.source));
    expect(stepped.omitted).toEqual(whole.omitted);
    expect(stepped.kinds().map(String)).toEqual([...new Set(whole.kinds().map(String))]);
    expect([...decodeInSteps(bytes)].length).toBeGreaterThan(5);
    expect([...converter.convertInSteps(decoded, OID)].length).toBeGreaterThan(5);
  },
);

test('a field called `_bsontype` is an ordinary one', () => {
  const source = { inner: { _bsontype: 'Long', low: 1 } };
  expect(new DocumentConverter().convert({ _id: 1, ...source }).source).toEqual(source);
});

test('a document that has the fields of a DBRef keeps its id', () => {
  const source = { $ref: 'users', $id: 7, n: 1 };
  expect(convert(source)).toMatchObject({ id: '1', source });
});

test('a date that JavaScript cannot hold is null, and is reported', () => {
  const bytes = Buffer.from(BSON.serialize({ _id: 1, at: BSON.Long.MAX_VALUE }));
  // The two types have the same layout, so only the mark of the type changes.
  bytes[bytes.indexOf('\x12at')] = 0x09;
  const { source, problems } = new DocumentConverter().convert(decodeDocument(bytes));
  expect(source).toEqual({ at: null });
  expect(problems.map(({ details }) => details.field)).toEqual(['at']);
});

test('a source that is too large loses only its largest values', () => {
  const document = { title: 'Tides', file: { name: 'scan', data: Buffer.alloc(900) }, note: 'x'.repeat(300) };
  const { source, problems } = convert(document, {}, 1024);
  expect(source).toEqual({ title: 'Tides', file: { name: 'scan' }, note: document.note });
  expect(problems).toMatchObject([{ code: 'TOO_LARGE', details: { field: 'file.data' } }]);
});

describe('field lists', () => {
  const USER = {
    name: 'Ada',
    password: 'p',
    'home.city': 'Paris',
    home: { zip: '75', door: { apiKey: 'k', floor: 2 } },
    devices: [{ kind: 'phone', token: 't' }, 'old'],
  };
  const { password: _password, ...safe } = {
    ...USER,
    home: { zip: '75', door: { floor: 2 } },
    devices: [{ kind: 'phone' }, 'old'],
  };
  const SECRETS = ['password', 'home.door.apiKey', 'devices.token'];

  test.each<[ConversionRules, object, string[]]>([
    [{}, safe, SECRETS],
    [{ exclude: ['home', 'dev*'] }, { name: 'Ada' }, ['password']],
    [{ exclude: ['password', '*.kind', 'home'] }, { name: 'Ada', devices: [{}, 'old'] }, ['devices.token']],
    [{ include: ['name', 'devices.kind'] }, { name: 'Ada', devices: [{ kind: 'phone' }] }, []],
    [{ include: ['home.city'] }, { 'home.city': 'Paris' }, []],
    [
      { include: ['home'], exclude: ['home.zip', 'home.city'] },
      { home: { door: { floor: 2 } } },
      [SECRETS[1]!],
    ],
    [{ include: ['*.floor'] }, { home: { door: { floor: 2 } } }, SECRETS],
    [{ include: ['*', 'devices.token'] }, { ...safe, devices: USER.devices }, SECRETS.slice(0, 2)],
    [{ include: ['password'], exclude: ['password'] }, {}, []],
    [{ keepsSecrets: true }, USER, []],
  ])('%j', (rules, source, omitted) => {
    const converted = convert(USER, rules);
    expect([converted.source, converted.omitted]).toEqual([source, omitted]);
  });

  test('what is left out gets no field either', () => {
    const kinds = convert(USER, { exclude: ['home'] }).kinds();
    expect(new Set(kinds.map(([path]) => path))).toEqual(new Set(['name', 'devices', 'devices.kind']));
  });

  test.each([{ include: [] }, { exclude: [''] }, { exclude: ['_id'] }])('%j is refused', (rules) => {
    expect(() => new DocumentConverter(rules)).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
  });

  test.each(
    'password passwordHash hashed_password PASSWD pwd salt hash resetToken refresh_tokens accesstoken APIKey api-key clientSecret SECRET_KEY privateKey totp otpCode credentials ssn cvv backupCodes'.split(
      ' ',
    ),
  )('%s looks like a secret', (name) => expect(looksSecret(name)).toBe(true));

  test.each('secretary tokenizer passenger boardingPass commitHash basalt key pinned author'.split(' '))(
    '%s does not',
    (name) => expect(looksSecret(name)).toBe(false),
  );
});
