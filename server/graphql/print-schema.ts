import { writeFile } from 'node:fs/promises';
import { printSchema } from 'graphql';
import { schema } from './schema.ts';

const NOTICE = '# Generated from server/graphql/ by `npm run generate`. Do not edit.';

await writeFile('schema.graphql', `${NOTICE}\n\n${printSchema(schema)}\n`);
