import { readFileSync } from 'node:fs';
import { executeCodegen } from '@graphql-codegen/cli';
import {
  buildSchema,
  isEnumType,
  isInputObjectType,
  isIntrospectionType,
  isObjectType,
  isSpecifiedScalarType,
  lexicographicSortSchema,
  printSchema,
} from 'graphql';
import { expect, test } from 'vitest';
import codegen from '../../codegen.ts';
import { printSignatures } from '../../scripts/signatures.mjs';
import { schema } from '../../server/graphql/schema.ts';

const STALE = 'It is stale: run `npm run generate`.';

test('schema.graphql is what the server serves', () => {
  // Types are in the order in which their modules were loaded, and an earlier test file may have loaded some.
  const sorted = (text: string) => printSchema(lexicographicSortSchema(buildSchema(text)));
  expect(sorted(readFileSync('schema.graphql', 'utf8')), STALE).toBe(sorted(printSchema(schema)));
});

test('the generated SDK is what schema.graphql gives', async () => {
  const { result, error } = await executeCodegen({ ...codegen, silent: true });
  expect(error).toBeNull();
  expect(result.map(({ filename }) => filename).sort()).toEqual(Object.keys(codegen.generates).sort());
  for (const { filename, content } of result) expect(readFileSync(filename, 'utf8'), STALE).toBe(content);
});

test('the options that the SDK accepts are the ones that its types have', () => {
  for (const [path, text] of Object.entries(printSignatures()))
    expect(readFileSync(path, 'utf8'), STALE).toBe(text);
});

test('every type, field, argument and enum value has a description', () => {
  const own = Object.values(schema.getTypeMap()).filter(
    (type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type),
  );
  const undescribed = own.flatMap((type) => {
    const members: any[] = isEnumType(type)
      ? [...type.getValues()]
      : isObjectType(type) || isInputObjectType(type)
        ? Object.values(type.getFields())
        : [];
    const elements = [type, ...members, ...members.flatMap((member) => member.args ?? [])];
    return elements.filter(({ description }) => !description).map(({ name }) => `${type.name}: ${name}`);
  });
  expect(undescribed).toEqual([]);
});
