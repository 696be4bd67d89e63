import type { CodegenConfig } from '@graphql-codegen/cli';

const NOTICE = '// Generated from schema.graphql and sdk/operations/ by `npm run generate`. Do not edit.';

const config: CodegenConfig = {
  schema: 'schema.graphql',
  documents: 'sdk/operations/*.graphql',
  generates: {
    'sdk/generated/operations.ts': {
      // Operations stay text, so the SDK needs no `graphql` package at run time.
      plugins: [{ add: { content: NOTICE } }, './scripts/option-types.mjs', './scripts/operation-texts.mjs'],
      config: {
        enumType: 'string-literal',
        useTypeImports: true,
        strictScalars: true,
        scalars: {
          ID: { input: 'string | number', output: 'string' },
          JSON: 'unknown',
          // Only a version can pass 2^53, and the hand-written types widen it.
          Long: { input: 'number | bigint', output: 'number' },
          DateTime: { input: 'Date | string', output: 'string' },
          Duration: 'string',
        },
      },
    },
    'sdk/generated/admin-operations.ts': {
      plugins: [{ add: { content: NOTICE } }, './scripts/operation-texts.mjs'],
      config: { admin: true },
    },
    'sdk/generated/aggregations.ts': {
      plugins: [{ add: { content: NOTICE } }, './scripts/aggregation-fields.mjs'],
    },
    'sdk/generated/cache-types.ts': {
      plugins: [{ add: { content: NOTICE } }, './scripts/cache-types.mjs'],
    },
    'sdk/generated/nodes.ts': {
      plugins: [
        { add: { content: [NOTICE, "import type * as Types from './operations.ts';"] } },
        './scripts/typed-documents.mjs',
      ],
      config: { useTypeImports: true, importOperationTypesFrom: 'Types', typesFrom: '../typed-node.ts' },
    },
  },
};

export default config;
