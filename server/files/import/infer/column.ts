import { quote } from '../../../json/stringify.ts';
import type { JsonObject, JsonScalar, JsonValue } from '../../../json/value.ts';
import { lastKey } from '../../../mapping/paths.ts';
import type { DecimalMark } from '../../options.ts';
import type { Context } from '../entry.ts';

export interface Sample {
  readonly line: number;
  readonly value: JsonScalar;
  /** The value as text. */
  readonly text: string;
}

/** The values that one field has in the sample, without the missing ones, and all else that decides its type. */
export interface Column {
  readonly path: string;
  readonly samples: readonly Sample[];
  readonly context: Context;
  readonly areCells: boolean;
  /** Whether the file has types of its own, so that its text is never a number. */
  readonly isTyped: boolean;
  /** The decimal mark that the file's columns agree on. */
  readonly fileMark?: DecimalMark;
}

/** A field as a mapping defines it. */
export type Definition = JsonObject & { readonly type: string };

/** How one field's values get from the file into documents. */
export interface Conversion {
  readonly definition: Definition;
  /** What the user should know of it, shown beside the type. */
  readonly remark?: string;
  /** Throws if the value does not fit. */
  read(value: JsonScalar): JsonValue;
}

export const unchanged = (value: JsonScalar): JsonValue => value;

/** What programs write where a number, a date or a boolean is missing. In a column of text it is text. */
const EMPTY_SPELLINGS = new Set([
  ...['', '-', '--', '–', '—', '?', '.'],
  ...['n/a', 'na', '#n/a', '#na', 'nan', 'nat', 'null', '(null)', '<na>', 'none', 'nil', 'undefined', '\\n'],
  ...['inf', '+inf', '-inf', 'infinity', '+infinity', '-infinity', '∞', '-∞'],
  // MySQL's zero dates.
  ...['0000-00-00', '0000-00-00 00:00:00', '0000-00-00 00:00:00.000', '0000-00-00 00:00:00.000000'],
]);
/** A spreadsheet's error in any language, such as #DIV/0!. */
const ERROR_CELL = /^#(?:[A-Z/0]+[!?]|#{2,})$/;

export function isMissing(cell: JsonScalar): boolean {
  if (typeof cell !== 'string' || cell.length > 30) return false;
  return EMPTY_SPELLINGS.has(cell.trim().toLowerCase()) || ERROR_CELL.test(cell);
}

/** The words of a field's own name, in small letters: "created at" for `order.createdAt`. */
export const nameWords = (path: string): string =>
  lastKey(path)
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ')
    .trim();

/** A few typing errors are rejected rows. With more than one in ten, the column is text. */
export const isEnough = (fitting: number, all: number): boolean => fitting > 0 && fitting >= all * 0.9;

export const shown = ({ line, value }: Sample): string => `${quote(value)} on line ${line}`;

/** A flag for one field, as advice spells it. */
export const typeFlag = (path: string, type: string): string => `--type ${quote(`${path}=${type}`)}`;
export const formatFlag = (path: string, format: string): string =>
  `--date-format ${quote(`${path}=${format}`)}`;
