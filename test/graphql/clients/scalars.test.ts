import { isScalarType, isSpecifiedScalarType } from 'graphql';
import { expect, test } from 'vitest';
import { scalars } from '../../../sdk/clients.ts';
import { schema } from '../../../server/graphql/schema.ts';
import { buildTypedSchema } from '../../../server/graphql/typed/schema.ts';

test("the generator's settings have every scalar of the main and the typed schemas", () => {
  const names = [schema, buildTypedSchema({ name: 'any', fields: [] })]
    .flatMap((one) => Object.values(one.getTypeMap()))
    .filter((type) => isScalarType(type) && !isSpecifiedScalarType(type))
    .map(({ name }) => name);
  expect(new Set(Object.keys(scalars))).toEqual(new Set(['ID', ...names]));
});
