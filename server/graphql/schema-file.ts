import { printSchema } from 'graphql';
import { schema } from './schema.ts';

/** The text of schema.graphql. */
export function printSchemaFile(): string {
  return `# Generated from server/graphql/ by \`npm run generate\`. Do not edit.\n\n${printSchema(schema)}\n`;
}
