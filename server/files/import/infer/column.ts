import { quote } from '../../../json/stringify.ts';
import type { JsonObject, JsonScalar, JsonValue } from '../../../json/value.ts';
import { lastKey } from '../../../mapping/paths.ts';

export interface Sample<Value = JsonScalar> {
  readonly line: number;
  readonly value: Value;
}

/** The values that one field has in the sample. */
export interface SampledColumn<Value = JsonScalar> {
  readonly path: string;
  readonly samples: readonly Sample<Value>[];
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
  // MySQL's zero dates.
  ...['0000-00-00', '0000-00-00 00:00:00', '0000-00-00 00:00:00.000', '0000-00-00 00:00:00.000000'],
]);

export const isMissing = (cell: JsonScalar): boolean =>
  typeof cell === 'string' && cell.length < 30 && EMPTY_SPELLINGS.has(cell.trim().toLowerCase());

/** The words of a field's own name, in small letters: "created at" for `order.createdAt`. */
export const nameWords = (path: string): string =>
  lastKey(path)
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ')
    .trim();

const DATE_NAMES = [
  /\b(?:date|datetime|timestamp|dob|\w*datum)\b/,
  /^(?:day|birthday|.+ (?:at|on)|at)$/,
  /^(?:last )?(?:added|created|updated|modified|published|shipped|born|due)$/,
];

export const isNamedLikeDate = (path: string): boolean =>
  DATE_NAMES.some((name) => name.test(nameWords(path)));

/** A few typing errors are rejected rows. More than that, and the column is text. */
const SHARE_THAT_MUST_FIT = 0.9;

export const isEnough = (fitting: number, all: number): boolean =>
  fitting > 0 && fitting >= all * SHARE_THAT_MUST_FIT;

export const shown = ({ line, value }: Sample): string => `${quote(value)} on line ${line}`;
