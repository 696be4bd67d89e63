import { attempt, isFailure } from '../../../common/errors.ts';
import { parseJson } from '../../../json/parse.ts';
import { stringifyJson } from '../../../json/stringify.ts';
import { isJsonObject, type JsonValue } from '../../../json/value.ts';
import type { Format, ImportOptions } from '../../options.ts';
import { type Entry, type Note, unreadable } from '../entry.ts';
import { bulkEntries, isAction } from './bulk-entries.ts';
import { asDocument, rowIndexer } from './documents.ts';
import { rowsInObject } from './json-layouts.ts';
import { type JsonRow, splitLines, splitValues, withNullForNaN } from './json-rows.ts';
import { isMongoexport, mongoexportEntries } from './mongoexport.ts';
import { peek } from './peek.ts';

/** How much of a JSON file's rows is searched for Extended JSON. */
const EXTENDED_HEAD_LENGTH = 1_000_000;
const GEOJSON = /^\{\s*"type"\s*:\s*"FeatureCollection"/;

/** `lines` are the first lines of the text, without the blank ones and the comments. */
export async function readJson(
  chunks: AsyncIterable<string>,
  lines: readonly string[],
  named: Format | undefined,
  options: ImportOptions,
  note: Note,
): Promise<AsyncIterable<Entry>> {
  const isGeoJson =
    options.rows === undefined && named !== 'ndjson' && GEOJSON.test(lines.slice(0, 2).join(''));
  if (isGeoJson) note('The file is GeoJSON, and each feature becomes a document.');
  const rowsAt = isGeoJson ? 'features' : options.rows;
  const isByLine = rowsAt === undefined && (options.format === 'ndjson' || hasOneValueALine(lines));
  const pieces = await peek<JsonRow>(isByLine ? splitLines(chunks) : splitValues(chunks, rowsAt), 2);
  const [first, second] = pieces.head;
  const firstValue = first && attempt(() => parseRow(first.text, note));
  const isBulk = options.format ? options.format === 'bulk' : firstValue && isAction(firstValue);
  if (isBulk && options.extendedJson) throw unreadable('--extended-json is not for a bulk file.');
  if (isBulk) return bulkEntries(pieces.all, options, note);

  const isOneObject =
    first && !second && named !== 'ndjson' && rowsAt === undefined && lines[0]?.startsWith('{');
  if (isOneObject && !isFailure(firstValue) && isJsonObject(firstValue)) {
    const rows = rowsInObject(firstValue, note);
    if (rows[0] !== firstValue)
      return documentEntries(
        rows.map((row) => ({ line: first.line, text: stringifyJson(row) })),
        options,
        note,
      );
  }
  // It looks no further than the sample, so that a fault later in the file stops nothing before it.
  const leastLength = EXTENDED_HEAD_LENGTH / options.sample;
  const rows = await peek(pieces.all, EXTENDED_HEAD_LENGTH, ({ text }) =>
    Math.max(text.length, Math.ceil(leastLength)),
  );
  if (!(options.extendedJson ?? isMongoexport(rows.head))) return documentEntries(rows.all, options, note);
  note("Reading MongoDB's Extended JSON.");
  return mongoexportEntries(rows.head, rows.all, options.id);
}

function hasOneValueALine([first = '', second]: readonly string[]): boolean {
  if (!first.startsWith('{') || /[[{]$/.test(first)) return false;
  if (second === undefined || !isFailure(attempt(() => parseJson(first)))) return true;
  // The first line is a broken row, or else it opens a list that has a row on each line.
  const brackets = first.replace(/"(?:[^"\\]|\\.)*"/g, '');
  const opensList = first.endsWith(',') && brackets.split('[').length > brackets.split(']').length;
  return second.startsWith('{') && !opensList;
}

function parseRow(text: string, note: Note): JsonValue {
  const value = attempt(() => parseJson(text));
  if (!isFailure(value)) return value;
  if (!/NaN|Infinity/.test(text)) throw value;
  const mended = parseJson(withNullForNaN(text));
  note('The file has NaN or Infinity, which JSON lacks. They become null.');
  return mended;
}

async function* documentEntries(
  rows: AsyncIterable<JsonRow> | Iterable<JsonRow>,
  options: ImportOptions,
  note: Note,
): AsyncGenerator<Entry> {
  const indexRow = rowIndexer(options, note);
  for await (const { line, text, key } of rows)
    yield { line, text, operation: attempt(() => indexRow(asDocument(parseRow(text, note)), { id: key })) };
}
