import { splitLines } from './json-rows.ts';
import type { Row } from './table-rows.ts';

/** The common and the combined log format of Apache and nginx. Both let their users add more at the end. */
export const ACCESS_LOG_LINE = new RegExp(
  [
    /^(?<client>\S+) (?<identity>\S+) (?<user>\S+) \[(?<time>\d\d\/\w{3}\/[^\]]+)\] /,
    /"(?:(?<method>[A-Z]+) (?<path>\S+) (?<protocol>HTTP[^\s"]+)|(?<request>(?:[^"\\]|\\.)*))" /,
    /(?<status>\d{3}) (?<bytes>\d+|-)/,
    /(?: "(?<referrer>(?:[^"\\]|\\.)*)" "(?<agent>(?:[^"\\]|\\.)*)")?(?: (?<rest>.*))?$/,
  ]
    .map(({ source }) => source)
    .join(''),
);

/** Each line as a table's row, with a cell for each group of the pattern. Any other line is one cell. */
export async function* accessLogRows(chunks: AsyncIterable<string>): AsyncGenerator<Row> {
  for await (const { line, text } of splitLines(chunks)) {
    const cells: (string | undefined)[] = ACCESS_LOG_LINE.exec(text)?.slice(1) ?? [text];
    yield { line, text, cells: cells.map((cell = '') => (cell === '-' ? '' : cell)) };
  }
}
