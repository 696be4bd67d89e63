// One import. read/ turns the file's bytes into entries, one for each row. infer/ decides from a sample of them
// how each field is typed and converted. destination.ts maps the new fields, the SDK's `load` sends the rows,
// and those that fail at any step go to rejects.ts.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { connect, toCommandError } from '../../client/connect.ts';
import { counted, Report } from '../../client/report.ts';
import { isFailure, KalendsError } from '../../common/errors.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { type MappingFile, readMappingFile } from '../mapping-file.ts';
import { type ImportOptions, mappingFileBeside, STANDARD_STREAM } from '../options.ts';
import { checkFlags, checkFlagsApply } from './check-flags.ts';
import { type Destination, findDestination } from './destination.ts';
import type { Entry, Operation, RawRow } from './entry.ts';
import { KnownMapping } from './infer/known-mapping.ts';
import { ImportPlan, type PlannedField } from './infer/plan.ts';
import { type Input, openInput } from './read/input.ts';
import { parseFile } from './read/parse-file.ts';
import { Rejects } from './rejects.ts';

/** The most text in a sample, whatever its number of rows. */
const MAX_SAMPLE_LENGTH = 32_000_000;
const BATCH = { rows: 1000, length: 2_000_000 };
const PREVIEWED = 3;

interface Prepared extends RawRow {
  readonly operation: Operation;
}

interface Run {
  readonly file: string;
  readonly options: ImportOptions;
  readonly input: Input;
  readonly report: Report;
  readonly rejects: Rejects;
  imported: number;
}

export async function runImport(file: string, options: ImportOptions): Promise<{ rejected: number }> {
  const name = file === STANDARD_STREAM ? options.index : basename(file);
  const report = new Report();
  const rejects = new Rejects(options.rejects ?? `${name}.rejected.ndjson`);
  let run: Run | undefined;
  try {
    checkFlags(file, options);
    run = { file, options, report, rejects, input: await openInput(file), imported: 0 };
    const mapping = await findMappingFile(run);
    const destination = await findDestination(await connect(options.url), options.index, mapping);
    if (destination.exists && options.mapping) report.note('The index exists, and keeps its own mapping.');
    const rows = prepare(run, destination, mapping);
    await (options.dryRun ? preview(run, rows) : send(run, rows, destination));
    return { rejected: rejects.count };
  } catch (error) {
    if (run?.imported && !options.dryRun) report.say(`Stopped after importing ${amountOf(run)}.`);
    throw toCommandError(error);
  } finally {
    run?.input.bytes.destroy();
    report.endProgress();
    rejects.summarize(report);
  }
}

const amountOf = ({ imported, options }: Run): string =>
  `${counted(imported, 'row')} into ${quote(options.index)}`;

async function findMappingFile({ file, options, report }: Run): Promise<MappingFile | undefined> {
  if (options.mapping !== undefined) return readMappingFile(options.mapping);
  const beside = mappingFileBeside(file);
  if (file === STANDARD_STREAM || !existsSync(beside)) return undefined;
  report.note(`Found the mapping ${beside}.`);
  return readMappingFile(beside);
}

/** Yields the converted rows. Each batch's new fields are mapped before its rows go out. The first batch is the sample. */
async function* prepare(run: Run, destination: Destination, file?: MappingFile): AsyncGenerator<Prepared> {
  const { options, report, rejects } = run;
  const exportedWith = file?.exportedFrom === undefined ? undefined : new KnownMapping(file.mappings);
  // What Kalends exported comes back as it was, even if it looks like MongoDB's.
  const context = { ...(exportedWith && { extendedJson: false }), ...options, note: report.note };
  const { entries, ...format } = await parseFile(run.file, run.input, context);
  const plan = new ImportPlan({
    ...format,
    context,
    exportedWith,
    mapping: new KnownMapping(destination.mappings),
  });
  let isSample = true;
  for await (const batch of batches(entries, options.sample)) {
    const { fields, ambiguity } = plan.learn(batch);
    if (isSample && ambiguity) throw ambiguity;
    if (isSample) checkFlagsApply(options, fields);
    showFields(run, fields, isSample ? `Fields, from ${counted(batch.length, 'row')}:` : 'More fields:');
    const prepared: Prepared[] = [];
    for (const entry of batch) {
      const operation = plan.operationOf(entry);
      if (isFailure(operation)) rejects.add(entry, operation.message, operation.details.hint);
      else prepared.push({ line: entry.line, text: entry.text, operation });
    }
    // A file of which nothing can be read leaves no index behind.
    const isWanted = prepared.length > 0 || fields.length > 0 || file !== undefined;
    if (!options.dryRun && isWanted) await destination.addFields(fields.filter(({ isNew }) => isNew));
    isSample = false;
    yield* prepared;
  }
}

function showFields({ report, options }: Run, fields: readonly PlannedField[], heading: string): void {
  if (fields.length === 0) return;
  report.say(heading);
  report.table(
    fields.map((field) => [field.path, field.definition.type, field.isNew ? 'new' : '', field.remark ?? '']),
  );
  if (!options.dryRun && fields.some(({ remark }) => /--[a-z]/.test(remark ?? '')))
    report.note('A field keeps its type, so use such a flag with a new index.');
}

function advance(run: Run, imported: number): void {
  run.imported = imported;
  run.report.progress(imported, run.input.bytes.bytesRead, run.input.size);
}

async function send(run: Run, rows: AsyncIterable<Prepared>, { index }: Destination): Promise<void> {
  await index.load<Prepared>(rows, {
    operation: ({ operation }) => operation,
    onProgress: ({ succeeded }) => advance(run, succeeded),
    onFailure: ({ item, error: { code, message, hint } }) => {
      // Stops the import, or the whole file would end up among the rejects.
      if (code === 'FORBIDDEN') throw new KalendsError(code, message, { hint: hint ?? undefined });
      run.rejects.add(item, message, hint);
    },
  });
  // There are fewer documents than rows if ids repeat.
  const documents = run.imported > 0 ? await index.count() : 0;
  run.report.say(`Imported ${amountOf(run)} in ${run.report.elapsed}.`);
  if (documents !== run.imported) run.report.say(`It now holds ${counted(documents, 'document')}.`);
}

async function preview(run: Run, rows: AsyncIterable<Prepared>): Promise<void> {
  for await (const { line, operation } of rows) {
    if (run.imported < PREVIEWED) run.report.say(`Line ${line}: ${stringifyJson(operation)}`);
    if (++run.imported % BATCH.rows === 0) advance(run, run.imported);
  }
  run.report.say(`Dry run: would import ${amountOf(run)}. Nothing was written.`);
}

/** Yields the sample, even if it is empty, and then smaller batches. If reading fails after the sample, the rows read so far are yielded first. */
async function* batches(entries: AsyncIterable<Entry>, sampleRows: number): AsyncGenerator<Entry[]> {
  let limit = { rows: sampleRows, length: MAX_SAMPLE_LENGTH };
  let batch: Entry[] = [];
  let length = 0;
  try {
    for await (const entry of entries) {
      length += entry.text.length;
      if (batch.push(entry) < limit.rows && length < limit.length) continue;
      yield batch;
      [batch, length, limit] = [[], 0, BATCH];
    }
  } catch (error) {
    if (limit === BATCH) yield batch;
    throw error;
  }
  yield batch;
}
