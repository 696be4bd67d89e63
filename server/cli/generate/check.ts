import { readFile } from 'node:fs/promises';
import { buildSchema, findBreakingChanges, type GraphQLSchema } from 'graphql';
import { KalendsError } from '../../common/errors.ts';
import { quote } from '../../json/stringify.ts';
import { misfitsOf, readRecord } from './record.ts';
import { readSchema, type SchemaFiles, schemaFilesOf } from './schemas.ts';
import type { IndexShape } from './typescript.ts';

const AGAIN = 'Run the command without --check, and mend what no longer compiles.';

interface CheckOptions extends SchemaFiles {
  readonly url: string;
  readonly index?: readonly string[];
}

/** Throws if a program that uses the generated files could fail on this server. New indexes and fields do no harm. */
export async function checkGenerated(options: CheckOptions, shapes: readonly IndexShape[]): Promise<void> {
  const { url, out } = options;
  const record = readRecord(await readGenerated(out));
  if (!record) throw notGenerated(out);
  const names = options.index ?? [...record.keys()];
  const problems = names.flatMap((name) => {
    const [rows, shape] = [record.get(name), shapes.find((own) => own.name === name)];
    if (!rows) return `${quote(name)} is not in "${out}".`;
    return shape ? misfitsOf(rows, shape) : `The server has no index or alias ${quote(name)}.`;
  });
  const files = schemaFilesOf(options, names);
  // The schemas would only repeat those problems, once for each type.
  for (const { path, indexes } of problems.length > 0 ? [] : files) {
    const changes = findBreakingChanges(await readSchemaFile(path), await readSchema(url, indexes));
    problems.push(...changes.map(({ description }) => `${path}: ${description}`));
  }
  if (problems.length > 0) {
    process.stdout.write(problems.map((problem) => `${problem}\n`).join(''));
    throw new KalendsError('MAPPING_CONFLICT', 'The server no longer fits the generated types.', {
      hint: AGAIN,
    });
  }
  for (const path of [out, ...files.map((file) => file.path)])
    process.stdout.write(`The server fits ${path}\n`);
}

const notGenerated = (path: string): KalendsError =>
  new KalendsError('INVALID_ARGUMENT', `"${path}" is missing, or is not as this command wrote it.`, {
    hint: 'Run the command without --check first, with the same options.',
  });

const readGenerated = (path: string): Promise<string> =>
  readFile(path, 'utf8').catch(() => {
    throw notGenerated(path);
  });

async function readSchemaFile(path: string): Promise<GraphQLSchema> {
  const text = await readGenerated(path);
  try {
    return buildSchema(text);
  } catch {
    throw notGenerated(path);
  }
}
