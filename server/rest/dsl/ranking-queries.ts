import { BOOST_MODES, SCORE_MODES } from '../../query/scoring/formula.ts';
import { readScript } from '../scripts/read-script.ts';
import {
  type DslQueries,
  operandOf,
  optionsOf,
  readClauseOptions,
  required,
  soleMember,
  textOf,
  writeFieldClause,
  writeMembers,
} from './clause.ts';
import { FUNCTION_KEYS, readFunction, writeFunction } from './score-functions.ts';

const FUNCTION_SCORE_OPTIONS = ['query', 'functions', 'score_mode', 'boost_mode', 'max_boost', 'min_score'];
const MINIMUMS = ['minimum_should_match', 'minimum_should_match_field', 'minimum_should_match_script'];

/** The queries that compute something from a document's values. */
export const RANKING_QUERIES = {
  functionScore: {
    name: 'function_score',
    read(body, readQuery) {
      const options = optionsOf(body, [...FUNCTION_SCORE_OPTIONS, ...FUNCTION_KEYS]);
      const [query, list] = [options.get('query'), options.get('functions')];
      const lone = FUNCTION_KEYS.find((key) => options.has(key));
      if (list && lone)
        throw body.error(`has both "functions" and "${lone}"`, `Move "${lone}" into the list.`);
      const members = list?.items().map((item) => item.members(['filter', ...FUNCTION_KEYS]));
      return {
        kind: 'functionScore',
        query: query && readQuery(query),
        functions: (members ?? (lone ? [options] : [])).map((own) => readFunction(own, readQuery)),
        scoreMode: options.get('score_mode')?.choice(SCORE_MODES),
        boostMode: options.get('boost_mode')?.choice(BOOST_MODES),
        maxBoost: options.get('max_boost')?.number(0),
        minScore: options.get('min_score')?.number(),
        ...readClauseOptions(options),
      };
    },
    write: (query, writeQuery) =>
      writeMembers({
        ...query,
        query: query.query && writeQuery(query.query),
        functions: query.functions.map((given) => writeFunction(given, writeQuery)),
      }),
  },

  scriptScore: {
    name: 'script_score',
    read(body, readQuery) {
      const options = optionsOf(body, ['query', 'script', 'min_score']);
      return {
        kind: 'scriptScore',
        query: readQuery(required(body, options, 'query')),
        script: readScript(required(body, options, 'script')),
        minScore: options.get('min_score')?.number(),
        ...readClauseOptions(options),
      };
    },
    write: (query, writeQuery) =>
      writeMembers({ ...query, query: writeQuery(query.query), script: writeMembers(query.script) }),
  },

  boosting: {
    name: 'boosting',
    read(body, readQuery) {
      const options = optionsOf(body, ['positive', 'negative', 'negative_boost']);
      return {
        kind: 'boosting',
        positive: readQuery(required(body, options, 'positive')),
        negative: readQuery(required(body, options, 'negative')),
        negativeBoost: required(body, options, 'negative_boost').number(0),
        ...readClauseOptions(options),
      };
    },
    write: (query, writeQuery) =>
      writeMembers({ ...query, positive: writeQuery(query.positive), negative: writeQuery(query.negative) }),
  },

  pinned: {
    name: 'pinned',
    read(body, readQuery) {
      const options = optionsOf(body, ['ids', 'organic']);
      return {
        kind: 'pinned',
        ids: required(body, options, 'ids').items().map(textOf),
        organic: readQuery(required(body, options, 'organic')),
        ...readClauseOptions(options),
      };
    },
    write: (query, writeQuery) => writeMembers({ ...query, organic: writeQuery(query.organic) }),
  },

  distanceFeature: {
    name: 'distance_feature',
    read(body) {
      const options = optionsOf(body, ['field', 'origin', 'pivot']);
      return {
        kind: 'distanceFeature',
        field: required(body, options, 'field').string(),
        origin: required(body, options, 'origin').value,
        pivot: required(body, options, 'pivot').value,
        ...readClauseOptions(options),
      };
    },
    write: (query) => writeMembers(query),
  },

  script: {
    name: 'script',
    read(body) {
      const options = optionsOf(body, ['script']);
      return {
        kind: 'script',
        script: readScript(required(body, options, 'script')),
        ...readClauseOptions(options),
      };
    },
    write: (query) => writeMembers({ ...query, script: writeMembers(query.script) }),
  },

  termsSet: {
    name: 'terms_set',
    read(body) {
      const [field, clause] = soleMember(body, 'field');
      const options = optionsOf(clause, ['terms', ...MINIMUMS]);
      const [fewest, script] = [
        options.get('minimum_should_match'),
        options.get('minimum_should_match_script'),
      ];
      return {
        kind: 'termsSet',
        field,
        values: required(clause, options, 'terms').items().map(operandOf),
        minimumShouldMatch: fewest && textOf(fewest),
        minimumShouldMatchField: options.get('minimum_should_match_field')?.string(),
        minimumShouldMatchScript: script && readScript(script),
        ...readClauseOptions(options),
      };
    },
    write({ values, minimumShouldMatchScript: script, ...query }) {
      const members = { ...query, terms: values, minimumShouldMatchScript: script && writeMembers(script) };
      return writeFieldClause(members);
    },
  },
} satisfies Partial<DslQueries>;
