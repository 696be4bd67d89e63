import type { JsonReader } from '../../json/reader.ts';
import { isJsonObject, type JsonObject, memberOf } from '../../json/value.ts';
import type { Query, QueryKindName } from '../../query/query.ts';
import {
  readClauseOptions,
  type DslQueries,
  fieldClause,
  type Options,
  optionsOf,
  required,
  soleMember,
  textOf,
  writeFieldClause,
  writeMembers,
} from './clause.ts';
import { FLAG_OPTIONS, readRegexpFlags, writeRegexpFlags } from './regexp-flags.ts';
import {
  checkInertOptions,
  dslNameOf,
  type OptionName,
  type OptionValues,
  readTextOptions,
} from './text-options.ts';

const ANALYSIS = ['analyzer', 'lenient', 'zeroTermsQuery'] as const;
const EXPANSION = ['prefixLength', 'maxExpansions', 'transpositions'] as const;
const SYNONYMS = 'autoGenerateSynonymsPhraseQuery';
const MATCH = [...ANALYSIS, ...EXPANSION, SYNONYMS, 'fuzziness', 'operator', 'minimumShouldMatch'] as const;
const SYNTAX = [
  ...EXPANSION,
  SYNONYMS,
  'analyzer',
  'lenient',
  'fields',
  'defaultOperator',
  'minimumShouldMatch',
  'analyzeWildcard',
  'quoteFieldSuffix',
] as const;
const QUERY_STRING = [
  ...SYNTAX,
  'defaultField',
  'type',
  'tieBreaker',
  'fuzziness',
  'phraseSlop',
  'quoteAnalyzer',
  'allowLeadingWildcard',
  'timeZone',
  'weekStart',
  'fiscalYearStart',
] as const;

const REWRITE = ['rewrite'];
const STATES = 'max_determinized_states';

/** The queries that analyze a text, and those that match terms by a pattern. */
export const TEXT_QUERIES = {
  match: {
    name: 'match',
    read: (body) => withText(onField('match', body, 'query', MATCH)),
    write: writeOnField,
  },

  matchBoolPrefix: {
    name: 'match_bool_prefix',
    read: (body) => withText(onField('matchBoolPrefix', body, 'query', MATCH)),
    write: writeOnField,
  },

  matchPhrase: {
    name: 'match_phrase',
    read: (body) => withText(onField('matchPhrase', body, 'query', [...ANALYSIS, 'slop'])),
    write: writeOnField,
  },

  matchPhrasePrefix: {
    name: 'match_phrase_prefix',
    read: (body) =>
      withText(onField('matchPhrasePrefix', body, 'query', [...ANALYSIS, 'slop', 'maxExpansions'])),
    write: writeOnField,
  },

  multiMatch: {
    name: 'multi_match',
    read(body) {
      // Elasticsearch's own reason says more than "unknown key" would.
      const members = body.members();
      if (members.has('cutoff_frequency') && members.get('type')?.value === 'bool_prefix')
        throw body.error('has [cutoff_frequency] not allowed for type [bool_prefix]', 'Leave it out.');
      return onFields('multiMatch', body, [...MATCH, 'fields', 'type', 'tieBreaker', 'slop']);
    },
    write: writeOnFields,
  },

  queryString: {
    name: 'query_string',
    read: (body) =>
      onFields('queryString', body, QUERY_STRING, [
        ...REWRITE,
        STATES,
        'enable_position_increments',
        'escape',
      ]),
    write: writeOnFields,
  },

  simpleQueryString: {
    name: 'simple_query_string',
    read: (body) => onFields('simpleQueryString', body, [...SYNTAX, 'flags']),
    write: writeOnFields,
  },

  searchBox: {
    name: 'search_box',
    read: (body) => onFields('searchBox', body, ['fields', 'dropWords'], []),
    write: writeOnFields,
  },

  prefix: {
    name: 'prefix',
    read: (body) => onField('prefix', body, 'value', ['caseInsensitive'], REWRITE),
    write: writeOnField,
  },

  regexp: {
    name: 'regexp',
    read(body) {
      const known = ['case_insensitive', ...FLAG_OPTIONS, ...REWRITE, STATES];
      const { field, value, options } = fieldClause(body, 'value', known);
      const flags = readRegexpFlags(options);
      return { ...lowered('regexp', ['caseInsensitive'], options), field, value: textOf(value), flags };
    },
    write(query) {
      const written = { ...query, flags: query.flags && writeRegexpFlags(query.flags) };
      return writeOnField(written);
    },
  },

  fuzzy: {
    name: 'fuzzy',
    read: (body) => onField('fuzzy', body, 'value', [...EXPANSION, 'fuzziness']),
    write: writeOnField,
  },

  wildcard: {
    name: 'wildcard',
    read(body) {
      const [, { value }] = soleMember(body, 'field');
      const key = isJsonObject(value) && memberOf(value, 'wildcard') !== undefined ? 'wildcard' : 'value';
      return onField('wildcard', body, key, ['caseInsensitive'], REWRITE);
    },
    write: writeOnField,
  },
} satisfies Partial<DslQueries>;

type Lowered<Kind, Name extends OptionName> = { kind: Kind; boost?: number } & OptionValues<Name>;

const withText = <Clause extends { value: string }>({
  value,
  ...clause
}: Clause): Omit<Clause, 'value'> & { text: string } => ({ ...clause, text: value });

function onField<Kind extends QueryKindName, Name extends OptionName>(
  kind: Kind,
  body: JsonReader,
  key: string,
  names: readonly Name[],
  inert: readonly string[] = [],
): Lowered<Kind, Name> & { field: string; value: string } {
  const { field, value, options } = fieldClause(body, key, [
    ...names.map((name) => dslNameOf(kind, name)),
    ...inert,
  ]);
  return { ...lowered(kind, names, options), field, value: textOf(value) };
}

function onFields<Kind extends QueryKindName, Name extends OptionName>(
  kind: Kind,
  body: JsonReader,
  names: readonly Name[],
  inert: readonly string[] = [],
): Lowered<Kind, Name> & { text: string } {
  const options = optionsOf(body, ['query', ...names.map((name) => dslNameOf(kind, name)), ...inert]);
  return { ...lowered(kind, names, options), text: textOf(required(body, options, 'query')) };
}

function lowered<Kind extends QueryKindName, Name extends OptionName>(
  kind: Kind,
  names: readonly Name[],
  options: Options,
): Lowered<Kind, Name> {
  checkInertOptions(options);
  return { kind, ...readTextOptions(kind, names, options), ...readClauseOptions(options) };
}

function writeOnField(query: { kind: QueryKindName; field: string }): JsonObject {
  return writeFieldClause(query, (member) => dslNameOf(query.kind, member));
}

function writeOnFields(query: Query): JsonObject {
  return writeMembers(query, (member) => dslNameOf(query.kind, member));
}
