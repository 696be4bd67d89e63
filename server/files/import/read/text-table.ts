// Finds how a table is written as text, and passes its rows to table.ts.
import type { Format } from '../../options.ts';
import { type Context, type ParsedFile, unreadable } from '../entry.ts';
import { ACCESS_LOG_LINE, accessLogRows } from './access-log.ts';
import { hideEscapes, usesBackslashes } from './backslashes.ts';
import { readTable } from './table.ts';
import { detectDelimiter, splitRows } from './table-rows.ts';

const CLOCK = /\d\d:\d\d:\d\d/;
/** Excel's way to name the delimiter, on the first line. */
const SEP_LINE = /^"?sep=([^\r\n"])"?[^\w\r\n]*(?:[\r\n]|$)/i;
/** No text has it, so each line is one cell. */
const NO_DELIMITER = '\uffff';

/** `start` is the first part of the text. */
export async function readTextTable(
  chunks: AsyncIterable<string>,
  start: string,
  named: Format | undefined,
  context: Context,
): Promise<ParsedFile> {
  const { note } = context;
  const [first = '', second = ''] = start.trim().split(/[\r\n]+/, 2);
  if (named === undefined && context.headerLine === undefined && !context.columns) {
    const columns = Object.keys(ACCESS_LOG_LINE.exec(first)?.groups ?? {});
    if (columns.length > 0) {
      note("The file is a web server's access log.");
      return readTable(accessLogRows(chunks), { ...context, columns });
    }
    // Column names have no time of day in them.
    if (CLOCK.test(first) && CLOCK.test(second)) {
      throw unreadable(
        'The file looks like a log, and not like a table with column names.',
        'Pass --columns message --no-quotes to import each line as text. If it is a table, name all its columns with --columns.',
      );
    }
  }
  // Our own export has no escapes.
  const isOpen = context.backslashes === undefined && !/^_id\b.*_keys$/.test(first);
  const backslashes = context.backslashes ?? (isOpen && usesBackslashes(start));
  const plain = backslashes ? hideEscapes(start) : start;
  const declared = SEP_LINE.exec(start)?.[1];
  const delimiter = context.delimiter ?? declared ?? delimiterOf(plain, named, context);
  if (isOpen && backslashes)
    note('Backslashes are read as escapes, as PostgreSQL and MySQL write them. --no-backslashes keeps them.');
  else if (isOpen && delimiter === '\t' && /\\[nt]/.test(start))
    note(
      'The file has \\n or \\t, which stay as they are. --backslashes reads them as line breaks and tabs.',
    );
  // A database that escapes its tabs quotes a cell of every row, or none.
  const hasBareRow = backslashes && delimiter === '\t' && /\n[^"\r\n]+[\r\n]/.test(plain);
  const rows = splitRows(chunks, { delimiter, quote: context.quotes && !hasBareRow, backslashes });
  return readTable(rows, context, declared ? 2 : 1);
}

function delimiterOf(start: string, named: Format | undefined, { quotes, columns }: Context): string {
  if (columns?.length === 1 && !quotes) return NO_DELIMITER;
  // A TSV with no tab in it may have been saved with another delimiter.
  return named === 'tsv' && !/^[^\t\r\n]*[,;][^\t]*$/.test(start) ? '\t' : detectDelimiter(start, quotes);
}
