import { attempt, isFailure } from '../../common/errors.ts';
import { suggest } from '../../common/suggest.ts';
import { JsonReader } from '../../json/reader.ts';
import { quote } from '../../json/stringify.ts';
import type { JsonObject, JsonValue } from '../../json/value.ts';
import type { Query, QueryKindName } from '../../query/query.ts';
import { RestError } from '../errors.ts';
import { type DslQueries, soleMember } from './clause.ts';
import { COMPOUND_QUERIES } from './compound-queries.ts';
import { EXACT_QUERIES } from './exact-queries.ts';
import { GEO_QUERIES } from './geo-queries.ts';
import { MORE_LIKE_THIS_QUERY } from './more-like-this.ts';
import { innerHitsOf } from './nested-query.ts';
import { RANKING_QUERIES } from './ranking-queries.ts';
import { TEXT_QUERIES } from './text-queries.ts';
import { VECTOR_QUERIES } from './vector-queries.ts';

// Elasticsearch's query DSL, lowered to the query tree and written back. Each kind of query has an entry in
// exact-queries.ts, text-queries.ts or compound-queries.ts, and clause.ts has the helpers that they share.

/** If this does not compile, a kind lacks its entry in one of those three. */
const DSL_QUERIES: DslQueries = {
  ...EXACT_QUERIES,
  ...TEXT_QUERIES,
  ...GEO_QUERIES,
  moreLikeThis: MORE_LIKE_THIS_QUERY,
  ...COMPOUND_QUERIES,
  ...RANKING_QUERIES,
  ...VECTOR_QUERIES,
};

const READERS = new Map(Object.values(DSL_QUERIES).map(({ name, read }) => [name, read]));

/** Lowers a query in Elasticsearch's DSL. `name` is what an error calls it. Any unknown key is an error. */
export function readQuery(dsl: JsonValue, name = 'query'): Query {
  return asParsing(() => lowerWithoutInnerHits(new JsonReader(dsl, name, 'INVALID_QUERY')));
}

/** The same for a query that decides a search's hits, and so may ask for inner hits. */
export function readHitsQuery(dsl: JsonValue, name = 'query'): Query {
  return asParsing(() => lowerWithInnerHits(new JsonReader(dsl, name, 'INVALID_QUERY')));
}

const lowerWithInnerHits = (query: JsonReader): Query => lower(query, lowerWithInnerHits);

function lowerWithoutInnerHits(given: JsonReader): Query {
  const query = lower(given, lowerWithoutInnerHits);
  const asked = innerHitsOf(query);
  if (asked) throw asked.error('applies only to the query or the post filter of a search', 'Leave it out.');
  return query;
}

function lower(query: JsonReader, lowerClause: (clause: JsonReader) => Query): Query {
  const [kind, body] = soleMember(query, 'kind of query');
  const read = READERS.get(kind);
  if (!read) throw query.error(`does not support the query ${quote(kind)}`, suggest(kind, READERS.keys()));
  return read(body, lowerClause);
}

/** A query in Elasticsearch's DSL, as an alias shows its filter. `readQuery` gives the same query back. */
export function writeQuery<Kind extends QueryKindName>(query: Query<Kind>): JsonObject {
  const { name, write } = DSL_QUERIES[query.kind];
  return { [name]: write(query, writeQuery) };
}

/** Runs `read`, and gives its failure the type that Elasticsearch has for a body of the wrong shape. */
export function asParsing<Result>(read: () => Result): Result {
  const result = attempt(read);
  if (isFailure(result)) throw new RestError(result, { type: 'parsing_exception' });
  return result;
}
