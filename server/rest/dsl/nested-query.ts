import type { JsonReader } from '../../json/reader.ts';
import { NESTED_SCORE_MODES } from '../../query/kinds/nested.ts';
import type { Query } from '../../query/query.ts';
import { type DslQuery, optionsOf, readClauseOptions, required, writeMembers } from './clause.ts';

/** Inner hits are no part of what a query matches, so they are kept under a symbol, for a search to pick up. */
const INNER_HITS = Symbol('inner_hits');

type WithInnerHits = Query & { readonly [INNER_HITS]?: JsonReader };

export const innerHitsOf = (query: WithInnerHits): JsonReader | undefined => query[INNER_HITS];

export const NESTED_QUERY: DslQuery<'nested'> = {
  name: 'nested',
  read(body, readQuery) {
    const options = optionsOf(body, ['path', 'query', 'score_mode', 'ignore_unmapped', 'inner_hits']);
    const query: Query = {
      kind: 'nested',
      path: required(body, options, 'path').string(),
      query: readQuery(required(body, options, 'query')),
      scoreMode: options.get('score_mode')?.choice(NESTED_SCORE_MODES),
      ignoreUnmapped: options.get('ignore_unmapped')?.boolean(),
      ...readClauseOptions(options),
    };
    const asked = options.get('inner_hits');
    return asked ? Object.assign(query, { [INNER_HITS]: asked }) : query;
  },
  write: (query, writeQuery) => writeMembers({ ...query, query: writeQuery(query.query) }),
};
