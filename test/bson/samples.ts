import { BSON } from 'mongodb';

export const OID = '64b7f0c2a1b2c3d4e5f60718';
export const UUID = '3b241101-e2bb-4255-8caf-4136c566a962';

/** A value of each BSON type, and the JSON that it becomes. */
export const VALUES: [name: string, value: unknown, json: string][] = [
  ['objectId', new BSON.ObjectId(OID), `"${OID}"`],
  ['uuid', new BSON.UUID(UUID), `"${UUID}"`],
  ['date', new Date('2024-02-29T10:15:00.123Z'), '"2024-02-29T10:15:00.123Z"'],
  ['earlyDate', new Date('1815-06-18T00:00:00Z'), '"1815-06-18T00:00:00.000Z"'],
  ['int', new BSON.Int32(-7), '-7'],
  ['long', BSON.Long.fromString('-9223372036854775807'), '-9223372036854775807'],
  ['smallLong', BSON.Long.fromNumber(12), '12'],
  ['double', new BSON.Double(0.1), '0.1'],
  ['nan', NaN, 'null'],
  ['infinity', -Infinity, 'null'],
  ['decimal', new BSON.Decimal128('19.90'), '19.90'],
  ['longDecimal', new BSON.Decimal128('0.1234567890123456789012345'), '0.1234567890123456789012345'],
  ['largeDecimal', new BSON.Decimal128('1.5E+40'), '1.5E+40'],
  ['decimalNan', new BSON.Decimal128('NaN'), 'null'],
  ['binary', new BSON.Binary(Buffer.from('hello')), '"aGVsbG8="'],
  ['legacyUuid', new BSON.Binary(Buffer.alloc(16, 255), 3), '"/////////////////////w=="'],
  ['regex', new BSON.BSONRegExp('^a.c', 'im'), '"/^a.c/im"'],
  ['timestamp', new BSON.Timestamp({ t: 4_000_000_000, i: 2 }), '{"t":4000000000,"i":2}'],
  ['code', new BSON.Code('return 1'), '"return 1"'],
  [
    'scoped',
    new BSON.Code('return x', { x: new BSON.ObjectId(OID) }),
    `{"code":"return x","scope":{"x":"${OID}"}}`,
  ],
  [
    'reference',
    new BSON.DBRef('users', new BSON.ObjectId(OID), 'crm'),
    `{"$ref":"users","$id":"${OID}","$db":"crm"}`,
  ],
  ['symbol', new BSON.BSONSymbol('sym'), '"sym"'],
  ['min', new BSON.MinKey(), '"MinKey"'],
  ['max', new BSON.MaxKey(), '"MaxKey"'],
  ['nothing', null, 'null'],
  ['list', [[1, NaN], [new Date(0)]], '[[1,null],["1970-01-01T00:00:00.000Z"]]'],
];

/** Names that JavaScript, MongoDB or Kalends treats specially, and what they become. */
const NAMES = [
  ['__proto__', '__proto__'],
  ['constructor', 'constructor'],
  ['toJSON', 'toJSON'],
  ['$price', '$price'],
  ['a.b', 'a.b'],
  ['c..d', 'c._.d'],
  ['', '_'],
  ['_', '__'],
  ['_type', '_type_'],
  ['_type_', '_type__'],
  ['_source', '_source_'],
  ['_routing', '_routing_'],
  ['_value', '_value_'],
  ['__v', '__v'],
] as const;

/** One document with all of the above. */
export const EVERYTHING = Object.fromEntries([
  ['_id', new BSON.ObjectId(OID)],
  ...VALUES.map(([name, value]) => [name, value]),
  ...NAMES.map(([name], at) => [name, at]),
  ['inner', { _id: 1, _type: 2, _date: 3, _value: 4 }],
]);

export const EVERYTHING_AS_SOURCE = `{${[
  ...VALUES.map(([name, , json]) => `"${name}":${json}`),
  ...NAMES.map(([, name], at) => `"${name}":${at}`),
  '"inner":{"_id":1,"_type":2,"_date_":3,"_value_":4}',
].join()}}`;
