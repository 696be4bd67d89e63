import { MONTHS, WEEKDAYS } from '../../dates/calendar-units.ts';
import type { JsonReader } from '../../json/reader.ts';
import type { QueryKindName } from '../../query/query.ts';
import { MULTI_MATCH_TYPES } from '../../query/text/options.ts';
import { type Options, snakeCase, textOf } from './clause.ts';

const string = (reader: JsonReader): string => reader.string();
const flag = (reader: JsonReader): boolean => reader.boolean();
const count = (reader: JsonReader): number => reader.integer(0, 2 ** 31 - 1);
const operator = (reader: JsonReader): 'and' | 'or' => reader.choice(['and', 'or']);

/** The options of the full-text queries, by their names in the query tree. */
const READERS = {
  allowLeadingWildcard: flag,
  analyzer: string,
  analyzeWildcard: flag,
  autoGenerateSynonymsPhraseQuery: flag,
  caseInsensitive: flag,
  defaultField: string,
  defaultOperator: operator,
  dropWords: flag,
  fields: (reader: JsonReader) => reader.items().map(string),
  fiscalYearStart: (reader: JsonReader) => reader.choice(MONTHS),
  // Elasticsearch's Java clients write all flags as a mask.
  flags: (reader: JsonReader) => (reader.value === -1 ? 'ALL' : reader.string()),
  fuzziness: textOf,
  lenient: flag,
  maxExpansions: count,
  minimumShouldMatch: textOf,
  operator,
  phraseSlop: count,
  prefixLength: count,
  quoteAnalyzer: string,
  quoteFieldSuffix: string,
  slop: count,
  tieBreaker: (reader: JsonReader) => reader.number(0),
  timeZone: string,
  transpositions: flag,
  type: (reader: JsonReader) => reader.choice(MULTI_MATCH_TYPES),
  weekStart: (reader: JsonReader) => reader.choice(WEEKDAYS),
  zeroTermsQuery: (reader: JsonReader) => reader.choice(['none', 'all']),
};

export type OptionName = keyof typeof READERS;
export type OptionValues<Name extends OptionName> = { [Key in Name]?: ReturnType<(typeof READERS)[Key]> };

/** The DSL's name for a member of a full-text query. It puts "fuzzy_" before some options in some queries. */
export function dslNameOf(kind: QueryKindName, member: string): string {
  const name = snakeCase(member);
  if (name === 'text') return 'query';
  if (name === 'transpositions' && kind !== 'fuzzy') return `fuzzy_${name}`;
  const isSyntax = kind === 'queryString' || kind === 'simpleQueryString';
  return isSyntax && (name === 'prefix_length' || name === 'max_expansions') ? `fuzzy_${name}` : name;
}

export function readTextOptions<Name extends OptionName>(
  kind: QueryKindName,
  names: readonly Name[],
  options: Options,
): OptionValues<Name> {
  const given = names.flatMap((name) => {
    const reader = options.get(dslNameOf(kind, name));
    return reader ? [[name, READERS[name](reader)]] : [];
  });
  return Object.fromEntries(given) as OptionValues<Name>;
}

/** Options that have no effect here, or that clients spell out with the one value that we have. */
const INERT = new Map<string, (reader: JsonReader) => unknown>([
  ['max_determinized_states', count],
  ['enable_position_increments', (reader) => reader.choice(['true'])],
  ['escape', (reader) => reader.choice(['false'])],
  ['rewrite', (reader) => reader.choice(['constant_score'])],
]);

export function checkInertOptions(options: Options): void {
  for (const [name, reader] of options) INERT.get(name)?.(reader);
}
