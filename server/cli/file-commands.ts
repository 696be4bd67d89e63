import { Command, InvalidArgumentError, Option } from 'commander';
import { parseTimeZone } from '../dates/zone.ts';
import {
  type DecimalMark,
  exportFile,
  type ExportOptions,
  type FieldSetting,
  FORMATS,
  importFile,
  type ImportOptions,
  STANDARD_STREAM,
} from '../files/index.ts';
import { urlOption } from './url-option.ts';

const SOME_ROWS_REJECTED = 2;

export function importCommand(): Command {
  return fileCommand('import', 'the index to fill; it is created if need be')
    .description(
      'Load a JSON, NDJSON, mongoexport, bulk, CSV, TSV, .xlsx, Parquet or Arrow file into an index.',
    )
    .argument('<file>', 'the file, which may be gzipped; - for standard input')
    .option('--id <field>', "the field that holds each document's id")
    .option('--date-format <[field=]format>', 'how dates are written, as in d/M/yyyy; repeatable', addSetting)
    .option('--time-zone <zone>', 'the zone of dates that name none (default: UTC)', parseTimeZone)
    .option('--locale <tag>', 'the language of month names in --date-format')
    .option('--decimal <mark>', 'the decimal mark in a table: point or comma', parseDecimalMark)
    .option('--type <field=type>', "a new field's type, as in zip=keyword; repeatable", addFieldSetting)
    .option('--mapping <file>', "a new index's mapping (default: <file>.mapping.json, if it exists)")
    .option('--encoding <name>', 'the encoding, as in windows-1250 or shift_jis')
    .option('--header-line <number>', "the line of a table's column names", parseCount)
    .option('--columns <names>', 'the column names of a table that has none, with commas between', parseList)
    .option('--no-quotes', 'read quotes in a table as ordinary characters')
    .option(
      '--backslashes',
      'read \\n, \\" and \\N in a table as databases mean them (default: if it looks so)',
    )
    .option('--no-backslashes', 'read backslashes in a table as ordinary characters')
    .option('--sheet <name>', "the workbook's sheet (default: the only one with a table)")
    .option('--rows <key>', 'the key of the rows in a JSON object, as in hits.hits; . for the object itself')
    .option('--merge-ids', 'let rows of different indexes that have the same id replace each other')
    .option('--extended-json', 'read the JSON as mongoexport writes it (default: if it looks so)')
    .option('--no-extended-json', 'read {"$oid": …} and the like as ordinary objects')
    .option('--sample <rows>', 'how many rows decide the types', parseCount, 10_000)
    .option('--rejects <file>', 'where rejected rows go (default: <name>.rejected.ndjson)')
    .option('--dry-run', 'read the file and show the mapping, but change nothing on the server')
    .action(async (file: string, options: ImportOptions) => {
      const { rejected } = await importFile(file, options);
      if (rejected > 0) process.exitCode = SOME_ROWS_REJECTED;
    });
}

export function exportCommand(): Command {
  return fileCommand('export', 'the index, alias or wildcard to read')
    .description("Write an index's documents to a file.")
    .argument('[file]', 'the file; - for standard output', STANDARD_STREAM)
    .option('--query <json>', "only the documents that match this query, in the SDK's form")
    .option('--fields <names>', 'only these fields, with commas between', parseList)
    .option('--gzip', 'compress the output (default: if the name ends in .gz)')
    .option('--mapping <file>', 'where the mapping goes (default: <file>.mapping.json)')
    .option('--plain', 'write values only, for other programs: no ids, and no marks of type in a table')
    .option('--bom', 'start with a byte-order mark, by which Excel knows UTF-8')
    .action((file: string, options: ExportOptions) => exportFile(file, options));
}

function fileCommand(name: string, aboutIndex: string): Command {
  return new Command(name)
    .requiredOption('--index <name>', aboutIndex)
    .addOption(urlOption())
    .addOption(new Option('--format <format>', "the file's format").choices(FORMATS))
    .option(
      '--delimiter <character>',
      'what separates the cells of a table; "tab" for a tab',
      parseDelimiter,
    );
}

function parseCount(text: string): number {
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number of at least 1.');
}

function parseList(text: string): string[] {
  return text.split(',').map((name) => name.trim());
}

function parseDelimiter(text: string): string {
  if (text === 'tab' || text === '\\t') return '\t';
  if (/^[^"\r\n]$/.test(text)) return text;
  throw new InvalidArgumentError('A delimiter is one character, or "tab".');
}

function parseDecimalMark(text: string): DecimalMark {
  if (text === 'point' || text === '.') return '.';
  if (text === 'comma' || text === ',') return ',';
  throw new InvalidArgumentError('Give "point" or "comma".');
}

function addSetting(text: string, earlier: readonly FieldSetting[] = []): FieldSetting[] {
  return text.includes('=') ? addFieldSetting(text, earlier) : [...earlier, { value: text }];
}

function addFieldSetting(text: string, earlier: readonly FieldSetting[] = []): FieldSetting[] {
  const at = text.lastIndexOf('=');
  if (at < 1) throw new InvalidArgumentError('Name the field first, as in zip=keyword.');
  return [...earlier, { field: text.slice(0, at), value: text.slice(at + 1) }];
}
