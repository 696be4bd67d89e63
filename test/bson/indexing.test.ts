import fc from 'fast-check';
import { BSON } from 'mongodb';
import { describe, expect, test } from 'vitest';
import { DocumentConverter } from '../../server/bson/converter.ts';
import { indexLeniently } from '../../server/bson/index-leniently.ts';
import { commonestKinds, withInferredFields } from '../../server/bson/infer.ts';
import { finishSteps } from '../../server/common/steps.ts';
import { mappingSettings } from '../../server/engine/catalog/index-settings.ts';
import { parseStoredJson } from '../../server/json/parse.ts';
import { stringifyJson } from '../../server/json/stringify.ts';
import { declareMapping } from '../../server/mapping/declaration.ts';
import { extendMapping } from '../../server/mapping/draft.ts';
import { readLists } from '../../server/mapping/items.ts';
import { Mapping } from '../../server/mapping/mapping.ts';
import { readStored, type StoredValues } from '../../server/mapping/read-stored.ts';
import { UUID } from './samples.ts';

const converter = new DocumentConverter();
const convert = (document: object) => converter.convert({ _id: 1, ...document });

const mappingOf = (mappings: any = {}, limits = {}) =>
  extendMapping(new Mapping({ ...mappingSettings({}), ...limits }), declareMapping(mappings));

const inferred = (sample: object[], mapping = mappingOf()) =>
  finishSteps(withInferredFields(mapping, commonestKinds(sample.map(convert))));

const typesOf = ({ state }: Mapping) =>
  Object.fromEntries(state.entries.map(({ path, type }) => [path, type]));

function index(mapping: Mapping, document: object) {
  const converted = convert(document);
  return indexLeniently(mapping, converted.source, converted);
}

const point = { type: 'Point', coordinates: [13.4, 52.5] };
const ORDER = {
  by: new BSON.ObjectId(),
  key: new BSON.UUID(UUID),
  at: new Date(),
  price: new BSON.Decimal128('10'),
  count: 2n,
  paid: true,
  scan: new BSON.Binary(Buffer.from('hi')),
  day: '2024-01-01',
  place: point,
  stop: { ...point, floor: 1 },
  lines: [{ _id: new BSON.ObjectId() }],
  nothing: [null],
};
const ORDER_TYPES = {
  by: 'keyword',
  key: 'keyword',
  at: 'date',
  price: 'double',
  count: 'long',
  paid: 'boolean',
  scan: 'binary',
  day: 'text',
  'day.keyword': 'keyword',
  place: 'geo_point',
  stop: 'object',
  'stop.type': 'text',
  'stop.type.keyword': 'keyword',
  'stop.coordinates': 'geo_point',
  'stop.floor': 'long',
  lines: 'nested',
  'lines._id': 'keyword',
};

describe('inference', () => {
  test('goes by BSON types, in the sample and after it', () => {
    expect(typesOf(inferred([ORDER]))).toEqual(ORDER_TYPES);
    const { mapping, problems } = index(mappingOf(), ORDER);
    expect([typesOf(mapping), problems]).toEqual([ORDER_TYPES, []]);
    // No stored document has to be indexed again.
    expect(mapping.epoch).toBe(0);
  });

  test('follows most of the documents', () => {
    const sample = [
      { n: 'none', box: 1, items: { a: true }, place: { coordinates: [] } },
      { n: 1, box: { a: true }, items: { a: true }, place: { coordinates: [] } },
      { n: 1.5, box: { a: true }, items: [{ a: true }], place: point },
    ];
    expect(typesOf(inferred(sample))).toMatchObject({
      n: 'double',
      box: 'object',
      items: 'nested',
      place: 'geo_point',
    });
  });

  test("yields to the user's mapping", () => {
    const given = mappingOf({
      dynamic_templates: [{ codes: { match: '*Code', mapping: { type: 'keyword' } } }],
      properties: { n: { type: 'float' }, lines: { type: 'object' }, extra: { dynamic: false } },
    });
    const sample = [{ n: 1, zipCode: 'a', lines: [{ at: new Date() }], extra: { a: 1 } }];
    expect(typesOf(inferred(sample, given))).toEqual({
      n: 'float',
      lines: 'object',
      extra: 'object',
      zipCode: 'keyword',
      'lines.at': 'date',
    });
  });

  test('lets no keys that are data crowd out a common field', () => {
    const sample = Array.from({ length: 200 }, (_, n) => ({
      votes: { [`u${n}`]: 1 },
      ...(n > 150 && { n }),
    }));
    expect(inferred(sample, mappingOf({}, { maxFields: 10 })).field('n')?.type).toBe('long');
  });

  test.each([1.5, 1e20])('a field of whole numbers takes %d later', (n) => {
    const { mapping, fields, problems } = index(inferred([{ n: 1 }]), { n });
    expect([typesOf(mapping), fields[0]?.values, problems]).toEqual([{ n: 'double' }, [n], []]);
  });
});

describe('a value that does not fit is reported, and the rest is indexed', () => {
  const properties = {
    ok: { type: 'boolean' },
    n: { type: 'long' },
    at: { type: 'date' },
    tag: { type: 'keyword' },
    whole: { type: 'text', analyzer: 'keyword' },
    title: { type: 'text', fields: { keyword: { type: 'keyword' } } },
    place: { type: 'geo_point' },
    box: { properties: { n: { type: 'long' } } },
    lines: { type: 'nested', properties: { n: { type: 'long' } } },
    closed: { dynamic: 'strict' },
    open: { dynamic: false },
  };
  const mapping = mappingOf({ properties }, { maxFields: 17, maxDepth: 2 });

  test.each<[string, object, string[]]>([
    ['a wrong type', { n: [1, 'many'] }, ['n']],
    ['date math', { at: 'now' }, ['at']],
    ['an object for a scalar', { title: { a: 1 } }, ['title']],
    ['a scalar for an object', { box: 1, lines: [{ n: 1 }, 2] }, ['box', 'lines']],
    ['a dotted name under a scalar', { 'n.a': 1, 'title.keyword': 'a' }, ['n.a', 'title.keyword']],
    ['a wrong type in an item', { lines: [{ n: 'x' }] }, ['lines.n']],
    ['too long a term', { tag: 'x'.repeat(40_000), whole: 'x'.repeat(40_000) }, ['tag', 'whole']],
    ['a point off the globe', { place: { type: 'Point', coordinates: [0, 99] } }, ['place']],
    ['too many fields', { a: 1, b: 1, c: 1, d: 1 }, ['d']],
    ['too deep', { a: { b: { c: 1 } } }, ['a.b.c']],
    ['a strict object', { closed: { a: 1 } }, ['closed.a']],
    ['nothing, where no field is wanted', { open: { a: 1 } }, []],
    ["nothing, for Mongoose's unset point", { place: { type: 'Point', coordinates: [] } }, []],
  ])('%s', (_, document, paths) => {
    const { fields, problems } = index(mapping, { ...document, ok: true });
    expect(problems.map(({ details }) => details.field)).toEqual(paths);
    expect(problems.filter(({ details }) => !details.hint)).toEqual([]);
    expect(fields.map(({ field }) => field.path)).toContain('ok');
  });

  test('too many items, whose values are still indexed, also by a rebuild', () => {
    const few = mappingOf({}, { maxItems: 2 });
    const { mapping, source, fields, lists, problems } = index(few, {
      lines: [{ n: 1 }, { n: 2 }, { n: 3 }],
    });
    expect(problems.map(({ code }) => code)).toEqual(['LIMIT_EXCEEDED']);
    expect([fields[0]?.values, lists, readLists(mapping, source)]).toEqual([[1, 2, 3], [], []]);
    expect(index(mapping, { lines: [{ n: 1 }] }).lists?.[0]?.items).toHaveLength(1);
  });

  test('a string that finds room for its text but not for its keyword', () => {
    const { problems } = index(mappingOf({}, { maxFields: 1 }), { name: 'Ada' });
    expect(problems.map(({ code }) => code)).toEqual(['LIMIT_EXCEEDED']);
  });
});

test('whatever the documents, a rebuild finds the values that the writes did, and none vanishes', () => {
  const leaf = fc.constantFrom<unknown>(
    ...[null, true, 1, 2.5, 1e20, 2n ** 60n, NaN, 'a b', '7', 'now', new Date(0), point],
    ...[ORDER.by, ORDER.price, ORDER.scan, new BSON.MinKey()],
  );
  const key = fc.constantFrom('a', 'b', 'a.b', 'keyword', '', '_value', '_date', '_type', '__proto__');
  const { object } = fc.letrec<any>((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, leaf, fc.array(tie('value'), { maxLength: 3 }), tie('object')),
    object: fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
  }));
  const valuesOf = ({ fields }: StoredValues) =>
    Object.fromEntries(fields.map(({ field, values }) => [field.path, values]));

  const property = fc.property(fc.array(object as fc.Arbitrary<object>, { maxLength: 5 }), (documents) => {
    let mapping = mappingOf({}, { maxFields: 12 });
    const written = documents.map((document) => {
      const indexed = index(mapping, document);
      if (!mapping.root.hasUnmappedValues && indexed.mapping.root.hasUnmappedValues)
        expect(indexed.problems).not.toEqual([]);
      return { ...indexed, mapping: (mapping = indexed.mapping) };
    });
    for (const indexed of written) {
      const stored = parseStoredJson(stringifyJson(indexed.source)) as any;
      // A field with a later epoch is filled by a rebuild.
      const settled = mapping.fields.filter(({ epoch = 0 }) => epoch <= indexed.mapping.epoch);
      expect(valuesOf(readStored(mapping, stored, settled))).toEqual(valuesOf(indexed));
    }
  });
  fc.assert(property, { seed: 18, numRuns: 1500 });
});
