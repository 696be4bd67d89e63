import { expect, test } from 'vitest';
import { filterSource } from '../../server/json/source-filter.ts';

const SOURCE = {
  title: 'x',
  user: { id: 1, location: { city: 'Oslo' } },
  'geo.city': 'Bergen',
  entities: [{ id: 2, kind: 'a' }, { kind: 'b' }],
};

test.each([
  { filter: { includes: ['title', 'nope'] }, kept: { title: 'x' } },
  { filter: { includes: ['user'], excludes: ['user.location'] }, kept: { user: { id: 1 } } },
  { filter: { includes: ['*.id'] }, kept: { user: { id: 1 }, entities: [{ id: 2 }] } },
  { filter: { includes: ['*.id'], excludes: ['entities'] }, kept: { user: { id: 1 } } },
  { filter: { includes: ['geo'] }, kept: { 'geo.city': 'Bergen' } },
  { filter: { excludes: ['geo', 'user', 'entities.*'] }, kept: { title: 'x', entities: [{}, {}] } },
  { filter: { includes: ['tit'] }, kept: {} },
])('$filter', ({ filter, kept }) => {
  expect(filterSource(SOURCE, filter)).toEqual(kept);
});
