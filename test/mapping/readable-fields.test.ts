import { expect, test } from 'vitest';
import { mappingSettings } from '../../server/engine/catalog/index-settings.ts';
import { parseJson } from '../../server/json/parse.ts';
import { stringifyJson } from '../../server/json/stringify.ts';
import { declareMapping } from '../../server/mapping/declaration.ts';
import { extendMapping } from '../../server/mapping/draft.ts';
import { Mapping } from '../../server/mapping/mapping.ts';
import { ReadableFields } from '../../server/mapping/readable-fields.ts';

const long = { type: 'long' };
const properties = {
  price: { type: 'double' },
  depot: { type: 'geo_point' },
  maker: { properties: { id: long, cost: long } },
  items: { type: 'nested', properties: { id: long, cost: long } },
};
const mapping = extendMapping(new Mapping(mappingSettings({})), declareMapping({ properties }));

test.each([
  [
    'numbers and order stay',
    'price,1,maker',
    '{"price":1.0,"1":9007199254740993,"x":1}',
    '{"price":1.0,"1":9007199254740993}',
  ],
  [
    'an object covers its members',
    'maker',
    '{"maker":{"new":[]},"maker.cost":1}',
    '{"maker":{"new":[]},"maker.cost":1}',
  ],
  ['a longer name is another field', 'price', '{"price_paid":1}', '{}'],
  ['a hidden point stays hidden', '*.lat', '{"depot":{"lat":1,"lon":2},"depot.lat":1}', '{}'],
  [
    'an unmapped object goes if it is left empty',
    '*.id',
    '{"a":{"id":1,"b":2},"c":[{"d":1}]}',
    '{"a":{"id":1}}',
  ],
  [
    'a value in the place of an object goes',
    'maker.id',
    '{"maker":["x",null,{"_value":1}]}',
    '{"maker":[null,{}]}',
  ],
  ['items keep their positions', 'items.id', '{"items":[{"cost":1},{"id":2}]}', '{"items":[{},{"id":2}]}'],
  ['a dotted item stays an item', 'items.id', '{"items.cost":1,"items":{"id":2}}', '{"items":[{"id":2},{}]}'],
  ['a dotted item is not doubled', 'items.id', '{"items.cost":1,"items.id":2}', '{"items.id":2}'],
])('%s', (_, patterns, source, expected) => {
  const readable = new ReadableFields(mapping, patterns.split(','));
  expect(stringifyJson(readable.filter(parseJson(source)))).toBe(expected);
});
