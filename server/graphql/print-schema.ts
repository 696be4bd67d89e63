import { writeFile } from 'node:fs/promises';
import { printSchemaFile } from './schema-file.ts';

await writeFile('schema.graphql', printSchemaFile());
