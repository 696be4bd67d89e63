import { plugin as typedDocumentNode } from '@graphql-codegen/typed-document-node';
import { cacheSafe } from './cache-safe.mjs';

/** The codegen plugin `typed-document-node`, importing its types from `typesFrom`, so that the SDK needs no package. */
export async function plugin(schema, documents, config, info) {
  const output = await typedDocumentNode(schema, cacheSafe(schema, documents), config, info);
  const prepend = output.prepend.map((line) =>
    line.replace('@graphql-typed-document-node/core', config.typesFrom),
  );
  return { ...output, prepend };
}
