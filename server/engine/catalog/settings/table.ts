import { matchesGlob } from '../../../common/glob.ts';
import { suggest } from '../../../common/suggest.ts';
import type { JsonReader } from '../../../json/reader.ts';
import { quote } from '../../../json/stringify.ts';
import { isJsonArray, isJsonNumber } from '../../../json/value.ts';

// Elasticsearch has hundreds of settings that Kalends does not act on, and templates and dumps carry them. They are
// rows of the tables in this folder. One that only tunes Elasticsearch's machinery is checked and kept. One that would
// change what happens to documents is kept only while it is off.

/** Throws if a setting cannot have this value. */
export type Check = (reader: JsonReader) => unknown;

/** By name. A name with a wildcard stands for a family, and the first that matches applies. */
export type SettingTable = Readonly<Record<string, Check>>;

/** A value as Elasticsearch gives it back. */
export type SettingText = string | readonly string[];

function textOf(reader: JsonReader): string {
  const { value } = reader;
  return typeof value === 'boolean' || isJsonNumber(value) ? String(value) : reader.string();
}

export const matching =
  (pattern: RegExp, expected: string): Check =>
  (reader) => {
    if (!pattern.test(textOf(reader))) throw reader.mustBe(expected);
  };

export const oneOf =
  (...choices: string[]): Check =>
  (reader) =>
    reader.choice(choices);

export const listOf =
  (check: Check): Check =>
  (reader) =>
    reader.items().map(check);

export const integerFrom =
  (min: number): Check =>
  (reader) =>
    reader.integer(min, Number.MAX_VALUE);

export const isText: Check = textOf;
export const isTexts = listOf(isText);
export const isBoolean: Check = (reader) => reader.boolean();
export const isNumber: Check = (reader) => reader.number(0);
export const isDuration = matching(
  /^(?:-1|0|\d+\s*(?:d|h|m|s|ms|micros|nanos))$/i,
  'a duration such as "30s"',
);
export const isSize = matching(/^(?:-1b?|0|\d+(?:\.\d+)?\s*(?:[kmgtp]b?|b))$/i, 'a size such as "512mb"');
export const isSizeOrShare = matching(
  /^(?:-1b?|\d+(?:\.\d+)?\s*(?:[kmgtp]b?|b|%)?)$/i,
  'a size such as "512mb", or a share such as "85%"',
);
export const isLogLevel = oneOf('off', 'fatal', 'error', 'warn', 'info', 'debug', 'trace', 'all');
export const isAllocation = oneOf('all', 'primaries', 'new_primaries', 'none');
export const isRebalancing = oneOf('all', 'primaries', 'replicas', 'none');

/** For a feature that Kalends lacks. `off` has the values with which Elasticsearch does as Kalends does. */
export const lacking =
  (hint: string, ...off: string[]): Check =>
  (reader) => {
    const given = reader.items().map(textOf).join().toLowerCase();
    if (off.includes(given)) return;
    const problem =
      off.length > 0 ? `is not supported with the value ${quote(reader.value)}` : 'is not supported';
    throw reader.error(problem, hint);
  };

/**
 * Checks a setting by a table, and returns what is to be kept. That is nothing for `null`, which restores a default.
 * `others` has the names that the caller reads itself, for the hint.
 */
export function readByTable(
  table: SettingTable,
  settings: JsonReader,
  [name, reader]: readonly [string, JsonReader],
  others: readonly string[],
): SettingText | undefined {
  const names = Object.keys(table);
  const row = Object.hasOwn(table, name) ? name : names.find((pattern) => matchesGlob(pattern, name));
  const check = row === undefined || name.includes('*') ? undefined : table[row];
  if (!check) {
    const known = [...others, ...names.filter((own) => !own.includes('*'))];
    throw settings.error(`does not support ${quote(name)}`, suggest(name, known), reader.value);
  }
  if (reader.value === null) return undefined;
  check(reader);
  return isJsonArray(reader.value) ? reader.items().map(textOf) : textOf(reader);
}
