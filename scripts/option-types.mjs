// A codegen plugin: `typescript-operations`, with types for the options that take either a number or a text. GraphQL has
// no such union, so the schema calls them JSON, which the compiler would not check.
import { plugin as typescriptOperations } from '@graphql-codegen/typescript-operations';

const TYPES = {
  fuzziness: "number | `${number}` | 'AUTO' | 'auto' | `${'AUTO' | 'auto'}:${number},${number}`",
  minimumShouldMatch: 'number | string',
};

export async function plugin(schema, documents, config, info) {
  const output = await typescriptOperations(schema, documents, config, info);
  const content = output.content.replaceAll(/^( {2}(\w+)\?: )unknown;$/gm, (line, start, name) =>
    Object.hasOwn(TYPES, name) ? `${start}${TYPES[name]} | null | undefined;` : line,
  );
  return { ...output, content };
}
