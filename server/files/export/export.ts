// One export. pages.ts reads the documents, json.ts or table.ts turns them into text, and output.ts writes that.
import type { IndexInfo, QueryInput } from '../../../sdk/index.ts';
import { attempt, isFailure, KalendsError } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import { quote } from '../../json/stringify.ts';
import { isJsonObject, type JsonObject } from '../../json/value.ts';
import { hitsInBoundedPages } from './pages.ts';
import { mappingsOf, writeMappingFile } from '../mapping-file.ts';
import {
  formatOfName,
  isGzipName,
  mappingFileBeside,
  STANDARD_STREAM,
  type ExportOptions,
} from '../options.ts';
import { counted, Report } from '../../client/report.ts';
import { connect, toCommandError } from '../../client/connect.ts';
import { type Exported, writeJson } from './json.ts';
import { isSpecial, writeOutput } from './output.ts';
import { writeTable } from './table.ts';

const PAGE_SIZE = 1000;

export async function runExport(file: string, options: ExportOptions): Promise<void> {
  const report = new Report();
  try {
    await run(file, options, report);
  } catch (error) {
    // A closed pipe is no failure: a reader such as `head` has what it wanted.
    if (!(error instanceof Error && 'code' in error && error.code === 'EPIPE')) throw toCommandError(error);
  } finally {
    report.endProgress();
  }
}

async function run(file: string, options: ExportOptions, report: Report): Promise<void> {
  const { index: name, fields, plain = false } = options;
  const format = options.format ?? formatOfName(file) ?? 'ndjson';
  const isTable = format === 'csv' || format === 'tsv';
  if (options.delimiter !== undefined && !isTable)
    throw new KalendsError('INVALID_REQUEST', `--delimiter is for tables, and the format is ${format}.`, {
      hint: 'Pass --format csv.',
    });
  const query = readQuery(options.query);
  const client = await connect(options.url);
  const index = client.index<JsonObject>(name);
  const total = await index.count(query);
  const before = await client.listIndexes(name);
  for (const one of before) checkSources(one, fields !== undefined);
  const pageSize = Math.min(PAGE_SIZE, ...before.map(largestPage));
  const showsProgress = !(file === STANDARD_STREAM && process.stdout.isTTY);

  let count = 0;
  async function* documents(): AsyncGenerator<Exported> {
    const search = {
      query,
      sort: [{ field: '_id' }],
      source: { includes: fields, vectors: true },
    };
    for await (const { id, routing, source } of hitsInBoundedPages(options.url, name, search, pageSize)) {
      if (!isJsonObject(source)) throw noSources(name);
      yield { id, routing, source };
      if (++count % pageSize === 0 && showsProgress) report.progress(count, count, total);
    }
  }
  async function* texts(): AsyncGenerator<string> {
    if (options.bom) yield '\ufeff';
    if (isTable) yield* writeTable(documents(), options.delimiter ?? (format === 'tsv' ? '\t' : ','), plain);
    else yield* writeJson(documents(), format, plain);
  }
  await writeOutput(file, texts(), options.gzip ?? isGzipName(file));

  const hasRoomBeside = file !== STANDARD_STREAM && !plain && !(await isSpecial(file));
  const mappingFile = options.mapping ?? (hasRoomBeside ? mappingFileBeside(file) : undefined);
  // Read last, so that it has any field that was added meanwhile.
  const indexes = await client.listIndexes(name);
  if (mappingFile !== undefined) await writeMappingFile(mappingFile, name, indexes);
  if (indexes.length > 1)
    report.say(`${quote(name)} stands for ${indexes.length} indexes. Their ids may repeat.`);
  for (const { name: own } of indexes.filter(hidesFields))
    report.say(`The export lacks the fields that "_source" hides in ${quote(own)}.`);
  report.say(`Exported ${counted(count, 'document')} from ${quote(name)} in ${report.elapsed}.`);
  if (mappingFile !== undefined) report.say(`The mapping is in ${mappingFile}.`);
}

function sourceRuleOf(index: IndexInfo): JsonObject {
  const { _source: rule } = mappingsOf(index);
  return isJsonObject(rule) ? rule : {};
}

const hidesFields = (index: IndexInfo): boolean =>
  ['includes', 'excludes'].some((list) => list in sourceRuleOf(index));

const noSources = (name: string): KalendsError =>
  new KalendsError('INVALID_REQUEST', `Index ${quote(name)} does not keep the sources of its documents.`, {
    hint: 'To save it, back up the database.',
  });

/** An export may be taken for a backup, so it leaves fields out only for a caller who has chosen the fields. */
function checkSources(index: IndexInfo, hasChosenFields: boolean): void {
  if (sourceRuleOf(index).enabled === false) throw noSources(index.name);
  if (hasChosenFields || !hidesFields(index)) return;
  const message = `An export of ${quote(index.name)} would lack the fields that its "_source" hides.`;
  throw new KalendsError('INVALID_REQUEST', message, {
    hint: `To keep them, create an index with the mapping {"_source": {"enabled": true}}, reindex into it, and export that. To do without them, pass --fields '*'.`,
  });
}

function largestPage({ settings }: IndexInfo): number {
  return Number((isJsonObject(settings) ? settings.max_result_window : undefined) ?? PAGE_SIZE);
}

/** Checks only that it is a JSON object. The server checks the query. */
function readQuery(text: string | undefined): QueryInput | undefined {
  if (text === undefined) return undefined;
  const query = attempt(() => parseJson(text));
  if (!isFailure(query) && isJsonObject(query)) return query as unknown as QueryInput;
  throw new KalendsError(
    'INVALID_QUERY',
    `--query is not a JSON object. ${isFailure(query) ? query.message : ''}`,
    {
      hint: `Write it as in '{"term":{"field":"origin","value":"SFO"}}'.`,
    },
  );
}
