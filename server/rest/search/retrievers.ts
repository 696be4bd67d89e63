import { suggest } from '../../common/suggest.ts';
import type { JsonReader } from '../../json/reader.ts';
import { quote } from '../../json/stringify.ts';
import { DEFAULT_PAGE_SIZE } from '../../engine/search/page.ts';
import { MATCH_ALL, type Query } from '../../query/query.ts';
import { type Options, required, soleMember } from '../dsl/clause.ts';
import { asParsing, readHitsQuery } from '../dsl/query-dsl.ts';
import { FUSION_OPTIONS, readFilter, readFusion, readKnn } from '../dsl/vector-queries.ts';
import type { Members } from '../members.ts';

// The three ways in which a body of Elasticsearch 8 asks for vectors. Each is lowered to one query.

export const RETRIEVER_KEYS = ['knn', 'rank', 'retriever'];

const readNested = ({ value }: JsonReader): Query => readHitsQuery(value);

/** A search's `query`, joined with its `knn`, `rank` and `retriever`. */
export function withRetrievers(body: Members, query: Query | undefined): Query | undefined {
  const [knn, rank, retriever] = RETRIEVER_KEYS.map((key) => body.get(key));
  if (!(knn ?? rank ?? retriever)) return query;
  const pageSize = body.get('size')?.integer(0) ?? 0;
  const size = pageSize > 0 ? pageSize : DEFAULT_PAGE_SIZE;
  return asParsing(() => {
    if (retriever && (query ?? knn ?? rank))
      throw retriever.error('excludes "query", "knn" and "rank"', 'Put them inside the retriever.');
    if (retriever) return readRetriever(retriever, size);
    const nearest = knn?.items().map((one) => readKnn(one, readNested, size)) ?? [];
    const queries = query ? [query, ...nearest] : nearest;
    if (!rank) return queries.length > 1 ? { kind: 'bool', should: queries } : queries[0];
    const options = required(rank, rank.members(['rrf']), 'rrf').members(FUSION_OPTIONS);
    return fusionOf(queries, options, size);
  });
}

const RETRIEVERS = new Map<string, (body: JsonReader, size: number) => Query>([
  ['standard', readStandard],
  ['knn', (body, size) => readKnn(body, readNested, size)],
  ['rrf', readRrf],
]);

function readRetriever(retriever: JsonReader, size: number): Query {
  const [kind, body] = soleMember(retriever, 'kind of retriever');
  const read = RETRIEVERS.get(kind);
  if (read) return read(body, size);
  throw retriever.error(`does not support the retriever ${quote(kind)}`, suggest(kind, RETRIEVERS.keys()));
}

function readStandard(body: JsonReader): Query {
  const options = body.members(['query', 'filter']);
  const given = options.get('query');
  const [query, filter] = [given ? readNested(given) : MATCH_ALL, readFilter(options, readNested)];
  return filter ? { kind: 'bool', must: [query], filter: [filter] } : query;
}

function readRrf(body: JsonReader, size: number): Query {
  const options = body.members(['retrievers', 'filter', ...FUSION_OPTIONS]);
  const retrievers = required(body, options, 'retrievers').items();
  return fusionOf(
    retrievers.map((one) => readRetriever(one, size)),
    options,
    size,
  );
}

function fusionOf(queries: readonly Query[], options: Options, size: number): Query {
  const { rankWindowSize = size, rankConstant } = readFusion(options);
  return { kind: 'rrf', queries, filter: readFilter(options, readNested), rankWindowSize, rankConstant };
}
