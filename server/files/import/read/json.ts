import { Readable } from 'node:stream';
import { attempt, isFailure, type KalendsError, orThrow } from '../../../common/errors.ts';
import { parseJson } from '../../../json/parse.ts';
import { stringifyJson } from '../../../json/stringify.ts';
import { isJsonObject, type JsonValue } from '../../../json/value.ts';
import type { Format } from '../../options.ts';
import { type Context, type Entry, unreadable } from '../entry.ts';
import { bulkEntries, isAction } from './bulk-entries.ts';
import { asDocument, NOT_FINITE_NOTE, type ParsedRow, rowIndexer } from './documents.ts';
import { rowsInObject } from './json-layouts.ts';
import { type JsonRow, splitLines, splitValues } from './json-rows.ts';
import { isMongoexport, mongoexportEntries } from './mongoexport.ts';
import { peek } from './streams.ts';

/** How much of a JSON file's rows is searched for Extended JSON. */
const HEAD_LENGTH = 1_000_000;
const GEOJSON = /^\{\s*"type"\s*:\s*"FeatureCollection"/;
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;
/** What scripts write and JSON lacks: NaN, Infinity, and a comma after the last member. Strings are passed over. */
const LAPSES = new RegExp(`(${STRING.source})|(NaN|-?Infinity)|,(?=\\s*[\\]}])`, 'g');

/** `first` and `second` are the first lines of the text that have content. */
export async function readJson(
  chunks: AsyncIterable<string>,
  [first, second = '']: readonly [string, string?],
  named: Format | undefined,
  context: Context,
): Promise<AsyncIterable<Entry>> {
  const mayBeOneValue = context.rows === undefined && named !== 'ndjson';
  // A large collection is streamed, where another layout is read whole.
  const rowsAt = mayBeOneValue && GEOJSON.test(first + second) ? 'features' : context.rows;
  const isByLine = rowsAt === undefined && (context.format === 'ndjson' || hasOneValueALine(first, second));
  const pieces = isByLine ? splitLines(chunks) : splitValues(chunks, rowsAt);
  // It looks no further than the sample, so that a fault later in the file stops nothing before it.
  const [head, rows] = await peek(parsed(pieces, context), HEAD_LENGTH, ({ text }) =>
    Math.min(Math.max(text.length, Math.ceil(HEAD_LENGTH / context.sample)), HEAD_LENGTH / 2),
  );
  const { line, value } = head[0] ?? {};

  if (context.format ? context.format === 'bulk' : isAction(value)) {
    if (context.extendedJson) throw unreadable('--extended-json is not for a bulk file.');
    return bulkEntries(rows, context);
  }
  const isOneObject = mayBeOneValue && !rowsAt && head.length === 1 && first.startsWith('{');
  const inner = isOneObject && !isFailure(value) && isJsonObject(value) && rowsInObject(value, context);
  if (inner)
    return documentEntries(
      Readable.from(inner.map((row) => ({ line, text: stringifyJson(row), value: row }))),
      context,
    );
  const isExtended = context.extendedJson ?? isMongoexport(head);
  return isExtended ? mongoexportEntries(head, rows, context) : documentEntries(rows, context);
}

function hasOneValueALine(first: string, second: string): boolean {
  const brackets = first.replace(STRING, '');
  // It ends by opening something, or has objects that follow each other.
  if (!first.startsWith('{') || /[[{]$|\}\s*\{/.test(brackets)) return false;
  if (second === '' || !isFailure(attempt(() => parseJson(first)))) return true;
  // The first line is a broken row, or else it opens a list that has a row on each line.
  const opensList = first.endsWith(',') && brackets.split('[').length > brackets.split(']').length;
  return second.startsWith('{') && !opensList;
}

async function* parsed(rows: AsyncIterable<JsonRow>, { note }: Context): AsyncGenerator<ParsedRow> {
  function mend(_: string, string?: string, number?: string): string {
    if (number) note(NOT_FINITE_NOTE);
    return string ?? (number ? 'null' : '');
  }
  const parse = (text: string): JsonValue | KalendsError => attempt(() => parseJson(text));
  for await (const { line, text, key } of rows) {
    const value = parse(text);
    yield { line, text, key, value: isFailure(value) ? parse(text.replace(LAPSES, mend)) : value };
  }
}

async function* documentEntries(rows: AsyncIterable<ParsedRow>, context: Context): AsyncGenerator<Entry> {
  const indexRow = rowIndexer(context);
  for await (const { line, text, key, value } of rows)
    yield { line, text, operation: attempt(() => indexRow(asDocument(orThrow(value)), { id: key })) };
}
