// One import. read/ turns the file's bytes into entries, one for each row. infer/ decides from a sample of them
// how each field is typed and converted. destination.ts maps the new fields, the SDK's `load` sends the rows,
// and those that fail at any step go to rejects.ts.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { isFailure, KalendsError } from '../../common/errors.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { checkFlags, checkFlagsApply } from './check-flags.ts';
import { type Destination, findDestination } from './destination.ts';
import type { Entry, Operation, RawRow } from './entry.ts';
import { KnownMapping } from './infer/known-mapping.ts';
import { ImportPlan, type PlannedField } from './infer/plan.ts';
import { type MappingFile, readMappingFile } from '../mapping-file.ts';
import { mappingFileBeside, STANDARD_STREAM, type ImportOptions } from '../options.ts';
import { type Input, openInput } from './read/input.ts';
import { parseFile } from './read/parse-file.ts';
import { Rejects } from './rejects.ts';
import { counted, Report } from '../../client/report.ts';
import { connect, toCommandError } from '../../client/connect.ts';

/** The most text in a sample, whatever its number of rows. */
const MAX_SAMPLE_LENGTH = 32_000_000;
const BATCH = { rows: 1000, length: 2_000_000 };
const PREVIEWED = 3;

interface Prepared extends RawRow {
  readonly operation: Operation;
}

export async function runImport(file: string, options: ImportOptions): Promise<{ rejected: number }> {
  const run = new Import(file, options);
  try {
    return await run.run();
  } catch (error) {
    throw toCommandError(error);
  }
}

class Import {
  readonly #file: string;
  readonly #options: ImportOptions;
  readonly #report = new Report();
  readonly #rejects: Rejects;
  #imported = 0;

  constructor(file: string, options: ImportOptions) {
    this.#file = file;
    this.#options = options;
    const name = file === STANDARD_STREAM ? options.index : basename(file);
    this.#rejects = new Rejects(options.rejects ?? `${name}.rejected.ndjson`);
  }

  async run(): Promise<{ rejected: number }> {
    const options = this.#options;
    checkFlags(this.#file, options);
    const input = await openInput(this.#file);
    let isWhole = false;
    let documents: number | undefined;
    try {
      const mappingFile = await this.#mappingFile();
      const destination = await findDestination(await connect(options.url), options.index, mappingFile);
      if (destination.exists && options.mapping !== undefined)
        this.#report.note('The index exists, and keeps its own mapping.');
      await this.#send(this.#prepare(input, destination, mappingFile), destination, input);
      isWhole = true;
      if (!options.dryRun && this.#imported > 0) documents = await destination.index.count();
    } finally {
      input.close();
      this.#rejects.close();
      this.#summarize(isWhole, documents);
    }
    return { rejected: this.#rejects.count };
  }

  async #mappingFile(): Promise<MappingFile | undefined> {
    if (this.#options.mapping !== undefined) return readMappingFile(this.#options.mapping);
    const beside = mappingFileBeside(this.#file);
    if (this.#file === STANDARD_STREAM || !existsSync(beside)) return undefined;
    this.#report.note(`Found the mapping ${beside}.`);
    return readMappingFile(beside);
  }

  /** Yields the converted rows. Each batch's new fields are mapped before its rows go out. The first batch is the sample. */
  async *#prepare(
    input: Input,
    destination: Destination,
    file: MappingFile | undefined,
  ): AsyncGenerator<Prepared> {
    // What Kalends exported comes back as it was, even if it looks like MongoDB's.
    const options = { ...(file?.exportedFrom !== undefined && { extendedJson: false }), ...this.#options };
    const { note } = this.#report;
    const { entries, hasCells, decimal } = await parseFile(this.#file, input, options, note);
    const plan = new ImportPlan({
      options,
      areCells: hasCells,
      decimal,
      note,
      mapping: new KnownMapping(destination.mappings),
      exportedWith: file?.exportedFrom === undefined ? undefined : new KnownMapping(file.mappings),
    });
    let isSample = true;
    for await (const batch of batches(entries, options.sample)) {
      const { fields, ambiguities } = plan.learn(batch);
      if (isSample && ambiguities[0]) throw ambiguities[0];
      if (isSample) checkFlagsApply(options, fields);
      this.#showFields(fields, isSample ? `Fields, from ${counted(batch.length, 'row')}:` : 'More fields:');
      const prepared = batch.flatMap((entry) => this.#convert(entry, plan));
      // A file of which nothing can be read leaves no index behind.
      const isWanted = prepared.length > 0 || fields.length > 0 || file !== undefined;
      if (!options.dryRun && isWanted) await destination.addFields(fields.filter(({ isNew }) => isNew));
      isSample = false;
      yield* prepared;
    }
  }

  #convert(entry: Entry, plan: ImportPlan): Prepared | [] {
    const operation = plan.operationOf(entry);
    if (!isFailure(operation)) return { line: entry.line, text: entry.text, operation };
    this.#rejects.add(entry, operation.message, operation.details.hint);
    return [];
  }

  async #send(rows: AsyncIterable<Prepared>, { index }: Destination, input: Input): Promise<void> {
    const advance = (imported: number): void => {
      this.#imported = imported;
      this.#report.progress(imported, input.position(), input.size);
    };
    if (!this.#options.dryRun) {
      await index.load<Prepared>(rows, {
        operation: ({ operation }) => operation,
        onProgress: ({ succeeded }) => advance(succeeded),
        onFailure: ({ item, error }) => {
          // Stops the import, or the whole file would end up among the rejects.
          if (error.code === 'FORBIDDEN')
            throw new KalendsError(error.code, error.message, { hint: error.hint ?? undefined });
          this.#rejects.add(item, error.message, error.hint);
        },
      });
      return;
    }
    for await (const { line, operation } of rows) {
      if (this.#imported < PREVIEWED) this.#report.say(`Line ${line}: ${stringifyJson(operation)}`);
      if (++this.#imported % BATCH.rows === 0) advance(this.#imported);
    }
  }

  #showFields(fields: readonly PlannedField[], heading: string): void {
    if (fields.length === 0) return;
    this.#report.say(heading);
    this.#report.table(
      fields.map(({ path, definition, isNew, remark = '' }) => [
        path,
        definition.type,
        isNew ? 'new' : '',
        remark,
      ]),
    );
    if (!this.#options.dryRun && fields.some(({ remark }) => /--[a-z]/.test(remark ?? '')))
      this.#report.note('A field keeps its type, so use such a flag with a new index.');
  }

  #summarize(isWhole: boolean, documents: number | undefined): void {
    const { index, dryRun } = this.#options;
    const { count, examples, file } = this.#rejects;
    const report = this.#report;
    const amount = `${counted(this.#imported, 'row')} into ${quote(index)}`;
    report.endProgress();
    if (dryRun)
      report.say(`Dry run: ${isWhole ? 'would import' : 'stopped after'} ${amount}. Nothing was written.`);
    else if (isWhole) report.say(`Imported ${amount} in ${report.elapsed}.`);
    else if (this.#imported > 0) report.say(`Stopped after importing ${amount}.`);
    // There are fewer documents than rows if ids repeat.
    if (documents !== undefined && documents !== this.#imported)
      report.say(`It now holds ${counted(documents, 'document')}.`);
    if (count === 0) return;
    report.say(`Rejected ${counted(count, 'row')}, listed in ${file}:`);
    for (const example of examples) report.say(`  ${example}`);
  }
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
