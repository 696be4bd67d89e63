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
import type { ImportOptions } from '../../options.ts';
import { type Entry, libraryFailure, type Note, unreadable } from '../entry.ts';
import { asDocument, rowIndexer } from './documents.ts';
import type { Input } from './input.ts';

type Source = Pick<Input, 'bytes' | 'path'>;

/** The digits that tell any two 32-bit floats apart. */
const FLOAT_DIGITS = [6, 7, 8, 9];

export async function* columnarEntries(
  format: string,
  source: Source,
  options: ImportOptions,
  note: Note,
): AsyncGenerator<Entry> {
  const indexRow = rowIndexer(options, note);
  let line = 0;
  try {
    for await (const group of format === 'Parquet' ? parquetGroups(source) : arrowGroups(source)) {
      for (const row of group.rows) {
        const kinds: [string, FieldKind][] = [];
        const document = asDocument(toJson(row, '', { floats: group.floats, kinds, note }));
        const rounded = group.decimals.find(
          (name) => Math.abs(Number(document[name])) > Number.MAX_SAFE_INTEGER,
        );
        const operation =
          rounded === undefined
            ? attempt(() => indexRow(document))
            : unreadable(
                `The decimal in ${quote(rounded)} would lose digits.`,
                'Export that column as text.',
              );
        yield { line: ++line, text: stringifyJson(document), operation, kinds: () => kinds };
      }
    }
  } catch (error) {
    throw libraryFailure(
      format,
      error,
      'The file may be damaged or cut short. Get a whole copy, or save it as CSV.',
    );
  }
}

interface Group {
  readonly rows: Iterable<unknown>;
  /** The columns of 32-bit floats. */
  readonly floats: ReadonlySet<string>;
  /** The columns of decimals, which the libraries give as doubles. */
  readonly decimals: readonly string[];
}

/** A file on disk is read one row group at a time. Its index is at its end, so a pipe must be read whole. */
async function* parquetGroups({ bytes, path }: Source): AsyncGenerator<Group> {
  const file =
    path === undefined ? new Uint8Array(await buffer(bytes)).buffer : await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file);
  const floats = new Set(metadata.schema.filter(({ type }) => type === 'FLOAT').map(({ name }) => name));
  const decimals = metadata.schema.filter(({ precision }) => precision !== undefined).map(({ name }) => name);
  const parsers = {
    timestampFromMicroseconds: (micros: bigint) => isoOfNanos(micros * 1000n),
    timestampFromNanoseconds: isoOfNanos,
    dateFromDays: (days: number) => new Date(days * 86_400_000).toISOString().split('T')[0],
  };
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    const rows = await parquetReadObjects({
      file,
      metadata,
      compressors,
      parsers,
      utf8: false,
      rowStart,
      rowEnd,
    });
    yield { rows, floats, decimals };
    rowStart = rowEnd;
  }
}

function isoOfNanos(nanos: bigint): string {
  const finer = ((nanos % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const digits = String(finer).padStart(6, '0').replace(/0+$/, '');
  return new Date(Number((nanos - finer) / 1_000_000n)).toISOString().replace('Z', `${digits}Z`);
}

async function* arrowGroups({ bytes }: Source): AsyncGenerator<Group> {
  const table = tableFromIPC(await buffer(bytes), { useDate: true, useBigInt: true, useMap: true });
  const narrow = table.schema.fields.filter(({ type }) => 'values' in type && type.values === Float32Array);
  const decimals = table.schema.fields.filter(({ type }) => 'scale' in type).map(({ name }) => name);
  yield { rows: table, decimals, floats: new Set(narrow.map(({ name }) => name)) };
}

interface Context extends Pick<Group, 'floats'> {
  readonly kinds: [string, FieldKind][];
  readonly note: Note;
}

function toJson(value: unknown, path: string, context: Context): JsonValue {
  if (value === null || value === undefined) return null;
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'bigint') return narrowInteger(value);
  if (value instanceof Date) return value.toISOString();
  if (typeof value === 'number') {
    if (Number.isFinite(value)) return context.floats.has(path) ? shortestFloat(value) : value;
    context.note('The file has NaN or Infinity, which JSON lacks. They become null.');
    return null;
  }
  if (value instanceof Uint8Array) {
    context.kinds.push([path, 'binary']);
    return Buffer.from(value).toString('base64');
  }
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return Array.from(value as ArrayLike<unknown>, (item) => toJson(item, path, context));
  const members: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  return objectFrom(
    members.map(([key, member]) => [String(key), toJson(member, childPath(path, String(key)), context)]),
  );
}

/** A 32-bit 0.1 reads as 0.10000000149011612. */
function shortestFloat(value: number): number {
  return (
    FLOAT_DIGITS.map((digits) => Number(value.toPrecision(digits))).find(
      (near) => Math.fround(near) === value,
    ) ?? value
  );
}
