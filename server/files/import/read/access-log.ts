import { type Entry, type MakeOperation, unreadable } from '../entry.ts';
import { attempt } from '../../../common/errors.ts';
import type { JsonObject } from '../../../json/value.ts';
import { splitLines } from './json-rows.ts';

const quoted = (name: string): string => `"(?<${name}>(?:[^"\\\\]|\\\\.)*)"`;

/** The common and the combined log format of Apache and nginx. Both let their users add more at the end. */
const REQUEST = new RegExp(
  `^(?<client>\\S+) (?<identity>\\S+) (?<user>\\S+) \\[(?<time>\\d\\d/\\w{3}/[^\\]]+)\\] ${quoted('request')} (?<status>\\d{3}) (?<bytes>\\d+|-)` +
    `(?: ${quoted('referrer')} ${quoted('agent')})?(?: (?<rest>.*))?$`,
);
const REQUEST_LINE = /^(?<method>[A-Z]+) (?<path>\S+) (?<protocol>HTTP\S+)$/;

export const isAccessLog = (firstLine: string): boolean => REQUEST.test(firstLine);

export async function* accessLogEntries(
  chunks: AsyncIterable<string>,
  indexRow: (row: JsonObject) => MakeOperation,
): AsyncGenerator<Entry> {
  for await (const row of splitLines(chunks))
    yield { ...row, operation: attempt(() => indexRow(cellsOf(row.text))) };
}

function cellsOf(line: string): JsonObject {
  const groups = REQUEST.exec(line)?.groups;
  if (!groups) throw unreadable('The line is not in the format of an access log.');
  const { request = '', ...others } = groups;
  const cells: Record<string, string | undefined> = {
    ...others,
    ...(REQUEST_LINE.exec(request)?.groups ?? { request }),
  };
  return Object.fromEntries(
    Object.entries(cells).flatMap(([name, cell]) => (cell && cell !== '-' ? [[name, cell]] : [])),
  );
}
