import { pipeline } from 'node:stream';
import { type Options, parse } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { groupBy } from '../../../common/collections.ts';
import { type RawRow, unreadable } from '../entry.ts';
import { asWritten, unescapeCell, withEscapesHidden } from './backslashes.ts';
import { countLineEnds, MAX_ROW_LENGTH } from './streams.ts';

export interface Row extends RawRow {
  readonly cells: readonly string[];
}

/** Where two fit equally, the earlier wins: commas also turn up in numbers and prose. */
const DELIMITERS = ['\t', ';', '|', ','];
const SNIFFED_ROWS = 100;
const FENCE = /^```\w*$/;

const LENIENT: Options = {
  record_delimiter: ['\r\n', '\n', '\r'],
  trim: true,
  relax_quotes: true,
  relax_column_count: true,
  skip_records_with_error: true,
  max_record_size: MAX_ROW_LENGTH,
};

/** The delimiter that cuts the most rows into the same number of cells. */
export function detectDelimiter(start: string, quote: boolean): string {
  const fits = DELIMITERS.map((delimiter) => {
    const rows = parseAll(start, { ...LENIENT, delimiter, quote, skip_empty_lines: true, to: SNIFFED_ROWS });
    const width = usualWidth(rows);
    const score = width > 1 ? rows.filter(({ length }) => length === width).length : 0;
    const isPlausible = score > rows.length / 2 || (rows[0]?.length ?? 0) > 1 || (width > 2 && score > 1);
    return { delimiter, score: isPlausible ? score : 0 };
  });
  const [best] = fits.filter(({ score }) => score > 0).sort((left, right) => right.score - left.score);
  return best?.delimiter ?? ',';
}

/** The most common length of the rows that have several cells. Of two that are as common, the first. */
export function usualWidth(rows: readonly (readonly string[])[]): number {
  const groups = [...groupBy(rows, ({ length }) => length)].filter(([length]) => length > 1);
  return groups.sort(([, left], [, right]) => right.length - left.length)[0]?.[0] ?? 1;
}

/** Yields each row that is not blank. */
export async function* splitRows(
  chunks: AsyncIterable<string>,
  { backslashes, ...dialect }: { delimiter: string; quote: boolean; backslashes: boolean },
): AsyncGenerator<Row> {
  const parser = parse({ ...LENIENT, ...dialect, raw: true });
  // A fault waits its turn among the records, since an error would drop those that the stream has buffered.
  parser.once('skip', () => parser.push({}));
  const records = pipeline(backslashes ? withEscapesHidden(chunks) : chunks, parser, () => undefined);
  // The parser's own count takes a CRLF inside quotes for two lines.
  let line = 1;
  // Whether the table was copied with the fences of a code block around it.
  let isFenced: boolean | undefined;
  for await (const { record, raw } of records as AsyncIterable<{ record?: string[]; raw: string }>) {
    if (!record) {
      throw unreadable(
        `The row on line ${line} has a quote that is not closed, or text after a closing quote.`,
        'Double each quote inside a quoted cell. Or pass --backslashes if such a quote is written \\", or --no-quotes if the file does not quote its cells.',
      );
    }
    const written = backslashes ? asWritten(raw) : raw;
    if (record.some((cell) => cell.trim() !== '')) {
      const text = written.replace(/[\r\n]{1,2}$/, '');
      isFenced ??= FENCE.test(text);
      if (!isFenced || !FENCE.test(text))
        yield { line, text, cells: backslashes ? record.map(unescapeCell) : record };
    }
    line += countLineEnds(written);
  }
}
