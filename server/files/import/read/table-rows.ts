import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { groupBy } from '../../../common/collections.ts';
import { countLineEnds, MAX_ROW_LENGTH, type RawRow, unreadable } from '../entry.ts';
import { asWritten, unescapeCell, withEscapesHidden } from './backslashes.ts';

export interface Row extends RawRow {
  readonly cells: readonly string[];
}

/** Where two fit equally, the earlier wins: commas also turn up in numbers and prose. */
const DELIMITERS = ['\t', ';', '|', ','];
const SNIFFED_ROWS = 100;
const FENCE = /^```\w*$/;

/** Excel's way to name the delimiter, on the first line. */
export const SEP_LINE = /^"?sep=([^\r\n"])"?[^\w\r\n]*(?:[\r\n]|$)/i;

function dialect(delimiter: string, quotes: boolean): Options {
  return {
    delimiter,
    quote: quotes,
    record_delimiter: ['\r\n', '\n', '\r'],
    trim: true,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: MAX_ROW_LENGTH,
  };
}

/** The delimiter that cuts the most rows into the same number of cells. */
export function detectDelimiter(start: string, quotes: boolean, otherwise = ','): string {
  const declared = SEP_LINE.exec(start)?.[1];
  if (declared !== undefined) return declared;
  const fits = DELIMITERS.map((delimiter) => {
    const lenient = { skip_empty_lines: true, skip_records_with_error: true, to: SNIFFED_ROWS };
    const rows = parseAll(start, { ...dialect(delimiter, quotes), ...lenient });
    const split = rows.filter(({ length }) => length > 1);
    const width = usualLength(split);
    const score = split.filter(({ length }) => length === width).length;
    const isPlausible = score > rows.length / 2 || (rows[0]?.length ?? 0) > 1 || (width > 2 && score > 1);
    return { delimiter, score: isPlausible ? score : 0 };
  });
  const [best] = fits.filter(({ score }) => score > 0).sort((left, right) => right.score - left.score);
  return best?.delimiter ?? otherwise;
}

/** The most common length, and of two that are as common, the one that comes first. */
export function usualLength(rows: readonly (readonly string[])[]): number {
  const groups = [...groupBy(rows, ({ length }) => length)];
  return groups.sort(([, left], [, right]) => right.length - left.length)[0]?.[0] ?? 0;
}

/** Yields each row that is not blank. */
export async function* splitRows(
  chunks: AsyncIterable<string>,
  { delimiter, quotes, backslashes }: { delimiter: string; quotes: boolean; backslashes: boolean },
): AsyncGenerator<Row> {
  // The parser's own count takes a CRLF inside quotes for two lines.
  let line = 1;
  // Whether the table was copied with the fences of a code block around it.
  let isFenced: boolean | undefined;
  const rows: Row[] = [];
  const collecting: Options<null, { record: string[]; raw: string }> = {
    raw: true,
    on_record({ record, raw }) {
      const written = backslashes ? asWritten(raw) : raw;
      if (record.some((cell) => cell.trim() !== '')) {
        const text = written.replace(/[\r\n]{1,2}$/, '');
        isFenced ??= FENCE.test(text);
        if (!isFenced || !FENCE.test(text))
          rows.push({ line, cells: backslashes ? record.map(unescapeCell) : record, text });
      }
      line += countLineEnds(written);
      return null;
    },
  };
  // The library's types do not know that `raw` changes what a record is.
  const parser = parse({ ...dialect(delimiter, quotes), ...(collecting as unknown as Options) });
  // Rows are collected outside the stream, which would drop its buffered ones at an error. Errors come through the callbacks.
  parser.on('error', () => undefined);
  async function* after(step: (done: (error?: Error | null) => void) => void): AsyncGenerator<Row> {
    const error = await new Promise<Error | null | undefined>(step);
    yield* rows.splice(0);
    if (error) throw error;
  }
  try {
    for await (const chunk of backslashes ? withEscapesHidden(chunks) : chunks)
      yield* after((done) => parser.write(chunk, done));
    yield* after((done) => parser.end(done));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw unreadable(
      `The row on line ${line} has a quote that is not closed, or text after a closing quote.`,
      'Double each quote inside a quoted cell. Or pass --backslashes if such a quote is written \\", or --no-quotes if the file does not quote its cells.',
    );
  }
}
