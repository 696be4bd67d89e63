import type { Query } from '../../query/query.ts';
import { boostOf, type ClauseReaders, optionsOf, required, textOf } from './clause.ts';

const BOOL_OPTIONS = ['must', 'filter', 'should', 'must_not', 'minimum_should_match', 'adjust_pure_negative'];

/** The queries that are made of other queries. */
export const COMPOUND_QUERIES: ClauseReaders = {
  bool(body, readQuery) {
    const options = optionsOf(body, BOOL_OPTIONS);
    // Elasticsearch's Java clients spell out this default.
    options.get('adjust_pure_negative')?.choice(['true']);
    const clauses = (key: string): Query[] | undefined => options.get(key)?.items().map(readQuery);
    const fewest = options.get('minimum_should_match');
    return {
      kind: 'bool',
      must: clauses('must'),
      filter: clauses('filter'),
      should: clauses('should'),
      mustNot: clauses('must_not'),
      minimumShouldMatch: fewest && textOf(fewest),
      ...boostOf(options),
    };
  },

  constant_score(body, readQuery) {
    const options = optionsOf(body, ['filter']);
    return {
      kind: 'constantScore',
      filter: readQuery(required(body, options, 'filter')),
      ...boostOf(options),
    };
  },

  dis_max(body, readQuery) {
    const options = optionsOf(body, ['queries', 'tie_breaker']);
    const queries = required(body, options, 'queries').items().map(readQuery);
    return {
      kind: 'disMax',
      queries,
      tieBreaker: options.get('tie_breaker')?.number(0),
      ...boostOf(options),
    };
  },
};
