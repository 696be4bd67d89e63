// Reads Parquet and Arrow files. Their values have types, so their text is never taken for a number.
import { buffer } from 'node:stream/consumers';
import { tableFromIPC } from '@uwdata/flechette';
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import type { FieldKind } from '../../../bson/kinds.ts';
import { attempt } from '../../../common/errors.ts';
import { quote, stringifyJson } from '../../../json/stringify.ts';
import { type JsonValue, narrowInteger, objectFrom } from '../../../json/value.ts';
import { childPath } from '../../../mapping/paths.ts';
import { type Context, type Entry, libraryFailure, unreadable } from '../entry.ts';
import { asDocument, NOT_FINITE_NOTE, rowIndexer } from './documents.ts';
import type { Source } from './input.ts';

/** Rows, and the columns of 32-bit floats and of decimals, both of which the libraries give as doubles. */
interface Group {
  readonly rows: Iterable<unknown>;
  readonly floats: readonly { readonly name: string }[];
  readonly decimals: readonly { readonly name: string }[];
}

/** The digits that tell any two 32-bit floats apart. */
const FLOAT_DIGITS = [6, 7, 8, 9];

const parsers = {
  timestampFromMicroseconds: (micros: bigint) => isoOfNanos(micros * 1000n),
  timestampFromNanoseconds: isoOfNanos,
  dateFromDays: (days: number) => new Date(days * 86_400_000).toISOString().split('T')[0],
};

export async function* columnarEntries(
  format: string,
  source: Source,
  context: Context,
): AsyncGenerator<Entry> {
  const indexRow = rowIndexer(context);
  let line = 0;

  function entryOf(row: unknown, { floats, decimals }: Group): Entry {
    const kinds: [string, FieldKind][] = [];
    function toJson(value: unknown, path: string): JsonValue {
      if (typeof value === 'string' || typeof value === 'boolean') return value;
      if (typeof value === 'bigint') return narrowInteger(value);
      if (typeof value === 'number' && Number.isFinite(value))
        return floats.some(({ name }) => name === path) ? shortestFloat(value) : value;
      if (typeof value === 'number') context.note(NOT_FINITE_NOTE);
      if (typeof value !== 'object' || value === null) return null;
      if (value instanceof Date) return value.toISOString();
      if (value instanceof Uint8Array) {
        kinds.push([path, 'binary']);
        return Buffer.from(value).toString('base64');
      }
      if (Array.isArray(value) || ArrayBuffer.isView(value))
        return Array.from(value as ArrayLike<unknown>, (item) => toJson(item, path));
      const members: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
      return objectFrom(
        members.map(([key, member]) => [String(key), toJson(member, childPath(path, String(key)))]),
      );
    }
    const document = asDocument(toJson(row, ''));
    const rounded = decimals.find(({ name }) => Math.abs(Number(document[name])) > Number.MAX_SAFE_INTEGER);
    const operation = rounded
      ? unreadable(`The decimal in ${quote(rounded.name)} would lose digits.`, 'Export that column as text.')
      : attempt(() => indexRow(document));
    return { line: ++line, text: stringifyJson(document), operation, kinds: () => kinds };
  }

  try {
    for await (const group of format === 'Parquet' ? parquetGroups(source) : [await arrowGroup(source)])
      for (const row of group.rows) yield entryOf(row, group);
  } catch (error) {
    throw libraryFailure(
      format,
      error,
      'It may be damaged or cut short. Get a whole copy, or save it as CSV.',
    );
  }
}

/** A file on disk is read one row group at a time. Its index is at its end, so a pipe must be read whole. */
async function* parquetGroups({ bytes, path }: Source): AsyncGenerator<Group> {
  const file = path ? await asyncBufferFromFile(path) : new Uint8Array(await buffer(bytes)).buffer;
  const metadata = await parquetMetadataAsync(file);
  const floats = metadata.schema.filter(({ type }) => type === 'FLOAT');
  const decimals = metadata.schema.filter(({ precision }) => precision !== undefined);
  const options = { file, metadata, compressors, parsers, utf8: false };
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    yield { rows: await parquetReadObjects({ ...options, rowStart, rowEnd }), floats, decimals };
    rowStart = rowEnd;
  }
}

async function arrowGroup({ bytes }: Source): Promise<Group> {
  const rows = tableFromIPC(await buffer(bytes), { useDate: true, useBigInt: true, useMap: true });
  const floats = rows.schema.fields.filter(({ type }) => 'values' in type && type.values === Float32Array);
  return { rows, floats, decimals: rows.schema.fields.filter(({ type }) => 'scale' in type) };
}

function isoOfNanos(nanos: bigint): string {
  const finer = ((nanos % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const digits = String(finer).padStart(6, '0').replace(/0+$/, '');
  return new Date(Number((nanos - finer) / 1_000_000n)).toISOString().replace('Z', `${digits}Z`);
}

/** A 32-bit 0.1 reads as 0.10000000149011612. */
function shortestFloat(value: number): number {
  const rounded = FLOAT_DIGITS.map((digits) => Number(value.toPrecision(digits)));
  return rounded.find((near) => Math.fround(near) === value) ?? value;
}
