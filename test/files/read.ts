import { Readable } from 'node:stream';
import { KnownMapping } from '../../server/files/import/infer/known-mapping.ts';
import { ImportPlan } from '../../server/files/import/infer/plan.ts';
import type { ImportOptions } from '../../server/files/options.ts';
import { parseFile } from '../../server/files/import/read/parse-file.ts';
import { isFailure, KalendsError } from '../../server/common/errors.ts';
import { stringifyJson } from '../../server/json/stringify.ts';

export type ReadOptions = Partial<ImportOptions> & { name?: string; mappings?: any; chunkSize?: number };

/** What an import makes of a file, without a server. */
export async function read(content: string | Buffer, given: ReadOptions = {}) {
  const { name = '-', mappings = {}, chunkSize = 65_536, ...flags } = given;
  const notes: string[] = [];
  const note = (text: string) => notes.push(text);
  const context = { index: 'trial', url: '', quotes: true, sample: 1000, ...flags, note };
  const bytes = Buffer.from(content);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_, at) =>
    bytes.subarray(at * chunkSize, (at + 1) * chunkSize),
  );
  const source = await parseFile(name, { bytes: Readable.from(chunks) }, context);
  const entries = [];
  for await (const entry of source.entries) entries.push(entry);

  const plan = new ImportPlan({ ...source, context, mapping: new KnownMapping(mappings) });
  const { fields, ambiguity } = plan.learn(entries.slice(0, context.sample));
  if (ambiguity) throw ambiguity;
  const operations: any[] = [];
  const rejected: { line: number; reason: string }[] = [];
  for (const entry of entries) {
    const operation = plan.operationOf(entry);
    if (isFailure(operation)) rejected.push({ line: entry.line, reason: said(operation) });
    else operations.push(JSON.parse(stringifyJson(operation)));
  }
  return {
    operations,
    documents: operations.map(({ index }) => index?.document),
    types: Object.fromEntries(fields.map(({ path, definition }) => [path, definition.type])),
    fields,
    rejected,
    notes: notes.join('\n'),
  };
}

const said = (error: KalendsError) => `${error.message} ${error.details.hint ?? ''}`;

/** The message with which an import stops. */
export async function stop(content: string | Buffer, options?: ReadOptions) {
  const outcome = await read(content, options).catch((error: unknown) => error);
  if (outcome instanceof KalendsError) return said(outcome);
  throw new Error('The file was not refused.', { cause: outcome });
}
