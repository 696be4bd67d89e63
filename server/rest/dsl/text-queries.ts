import type { JsonReader } from '../../json/reader.ts';
import { isJsonObject, memberOf } from '../../json/value.ts';
import type { TextQuery } from '../../query/text/text-query.ts';
import {
  boostOf,
  type ClauseReaders,
  fieldClause,
  type Options,
  optionsOf,
  required,
  soleMember,
  textOf,
} from './clause.ts';
import {
  checkPassiveOptions,
  dslNameOf,
  type OptionName,
  type OptionValues,
  readTextOptions,
} from './text-options.ts';

const ANALYSIS = ['analyzer', 'lenient', 'zeroTermsQuery'] as const;
const EXPANSION = ['prefixLength', 'maxExpansions', 'transpositions'] as const;
const MATCH = [...ANALYSIS, ...EXPANSION, 'fuzziness', 'operator', 'minimumShouldMatch'] as const;
const SYNTAX = [
  ...EXPANSION,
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
] as const;

const SYNONYMS = ['auto_generate_synonyms_phrase_query'];
const REWRITE = ['rewrite'];
const STATES = 'max_determinized_states';

/** The queries that analyze a text, and those that match terms by a pattern. */
export const TEXT_QUERIES: ClauseReaders = {
  match: (body) => withText(onField('match', body, 'query', MATCH, SYNONYMS)),
  match_bool_prefix: (body) => withText(onField('matchBoolPrefix', body, 'query', MATCH)),
  match_phrase: (body) => withText(onField('matchPhrase', body, 'query', [...ANALYSIS, 'slop'])),
  match_phrase_prefix: (body) =>
    withText(onField('matchPhrasePrefix', body, 'query', [...ANALYSIS, 'slop', 'maxExpansions'])),

  multi_match(body) {
    // The reason that Elasticsearch gives is more use than "unknown key".
    const members = body.members();
    if (members.has('cutoff_frequency') && members.get('type')?.value === 'bool_prefix')
      throw body.error('has [cutoff_frequency] not allowed for type [bool_prefix]', 'Leave it out.');
    return onFields('multiMatch', body, [...MATCH, 'fields', 'type', 'tieBreaker', 'slop'], SYNONYMS);
  },

  query_string: (body) =>
    onFields('queryString', body, QUERY_STRING, [
      ...SYNONYMS,
      ...REWRITE,
      STATES,
      'enable_position_increments',
      'escape',
    ]),
  simple_query_string: (body) => onFields('simpleQueryString', body, [...SYNTAX, 'flags'], SYNONYMS),

  prefix: (body) => onField('prefix', body, 'value', ['caseInsensitive'], REWRITE),
  regexp: (body) => onField('regexp', body, 'value', ['caseInsensitive'], [...REWRITE, STATES]),
  fuzzy: (body) => onField('fuzzy', body, 'value', [...EXPANSION, 'fuzziness']),

  wildcard(body) {
    const [, { value }] = soleMember(body, 'field');
    const key = isJsonObject(value) && memberOf(value, 'wildcard') !== undefined ? 'wildcard' : 'value';
    return onField('wildcard', body, key, ['caseInsensitive'], REWRITE);
  },
};

type Lowered<Kind, Name extends OptionName> = { kind: Kind; boost?: number } & OptionValues<Name>;

const withText = <Clause extends { value: string }>({
  value,
  ...clause
}: Clause): Omit<Clause, 'value'> & { text: string } => ({ ...clause, text: value });

function onField<Kind extends TextQuery['kind'], Name extends OptionName>(
  kind: Kind,
  body: JsonReader,
  key: string,
  names: readonly Name[],
  passive: readonly string[] = [],
): Lowered<Kind, Name> & { field: string; value: string } {
  const { field, value, options } = fieldClause(body, key, [
    ...names.map((name) => dslNameOf(kind, name)),
    ...passive,
  ]);
  return { ...lowered(kind, names, options), field, value: textOf(value) };
}

function onFields<Kind extends TextQuery['kind'], Name extends OptionName>(
  kind: Kind,
  body: JsonReader,
  names: readonly Name[],
  passive: readonly string[],
): Lowered<Kind, Name> & { text: string } {
  const options = optionsOf(body, ['query', ...names.map((name) => dslNameOf(kind, name)), ...passive]);
  return { ...lowered(kind, names, options), text: textOf(required(body, options, 'query')) };
}

function lowered<Kind extends TextQuery['kind'], Name extends OptionName>(
  kind: Kind,
  names: readonly Name[],
  options: Options,
): Lowered<Kind, Name> {
  checkPassiveOptions(options);
  return { kind, ...readTextOptions(kind, names, options), ...boostOf(options) };
}
