// Finds how a table is written as text, and passes its rows to table.ts.
import type { Format, ImportOptions } from '../../options.ts';
import { type Note, type ParsedFile, unreadable } from '../entry.ts';
import { accessLogEntries, isAccessLog } from './access-log.ts';
import { hideEscapes, usesBackslashes } from './backslashes.ts';
import { rowIndexer } from './documents.ts';
import { readTable } from './table.ts';
import { detectDelimiter, SEP_LINE, splitRows } from './table-rows.ts';

const CLOCK = /\d\d:\d\d:\d\d/;
/** No text has it, so each line is one cell. */
const NO_DELIMITER = '\uffff';

/** `start` is the first part of the text. */
export async function readTextTable(
  chunks: AsyncIterable<string>,
  start: string,
  named: Format | undefined,
  options: ImportOptions,
  note: Note,
): Promise<ParsedFile> {
  const { headerLine, columns } = options;
  const lines = start.trim().split(/[\r\n]+/, 2);
  if (named === undefined && headerLine === undefined && !columns) {
    if (isAccessLog(lines[0] ?? '')) {
      note("The file is a web server's access log.");
      return { entries: accessLogEntries(chunks, rowIndexer(options, note)), hasCells: true };
    }
    // Column names have no time of day in them.
    if (CLOCK.test(lines[0] ?? '') && CLOCK.test(lines[1] ?? '')) {
      throw unreadable(
        'The file looks like a log, and not like a table with column names.',
        'Pass --columns message --no-quotes to import each line as text. If it is a table, name all its columns with --columns.',
      );
    }
  }
  const isOurs = /^_id\b.*_keys$/.test(lines[0] ?? '');
  const backslashes = options.backslashes ?? (!isOurs && usesBackslashes(start));
  if (backslashes && options.backslashes === undefined)
    note('Backslashes are read as escapes, as PostgreSQL and MySQL write them. --no-backslashes keeps them.');
  const plain = backslashes ? hideEscapes(start) : start;
  const delimiter = options.delimiter ?? delimiterOf(plain, named, options);
  if (
    delimiter === '\t' &&
    !backslashes &&
    !isOurs &&
    options.backslashes === undefined &&
    /\\[nt]/.test(start)
  )
    note(
      'The file has \\n or \\t, which stay as they are. --backslashes reads them as line breaks and tabs.',
    );
  // A database that escapes its tabs quotes a cell of every row, or none.
  const hasBareRow = backslashes && delimiter === '\t' && /\n[^"\r\n]+[\r\n]/.test(plain);
  const quotes = options.quotes && !hasBareRow;
  const rows = splitRows(chunks, { delimiter, quotes, backslashes });
  return readTable(rows, SEP_LINE.test(start) ? 2 : 1, options, note);
}

function delimiterOf(start: string, named: Format | undefined, { quotes, columns }: ImportOptions): string {
  if (columns?.length === 1 && !quotes) return NO_DELIMITER;
  // A TSV with no tab in it may have been saved with another delimiter.
  return named === 'tsv' && !/^[^\t\r\n]*[,;][^\t]*$/.test(start) ? '\t' : detectDelimiter(start, quotes);
}
