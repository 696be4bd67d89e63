import { ENTITIES, POSSIBLE_TYPES } from '../generated/cache-types.ts';

/** An object in a result, with the fields that its query selected. */
type ResultObject = Readonly<Record<string, unknown>>;

/**
 * What identifies an object among those of its type, or null if a cache must keep it inside its parent.
 *
 * A typed document has a key when both `_index` and `_id` are selected. A `Document` of the main endpoint has none,
 * because its `source` depends on the source filter of the query that read it.
 */
export function cacheKey({ __typename: type, id, _index, _id }: ResultObject): string | null {
  if (typeof type !== 'string') return null;
  if (ENTITIES.includes(type)) return typeof id === 'string' ? id : null;
  const isKnown = type.endsWith('_Document') && typeof _index === 'string' && typeof _id === 'string';
  return isKnown ? JSON.stringify([_index, _id]) : null;
}

/** The options of Apollo's cache: `new InMemoryCache(apolloCache)`. */
export const apolloCache = {
  dataIdFromObject(object: ResultObject): string | undefined {
    const key = cacheKey(object);
    return key === null ? undefined : `${String(object.__typename)}:${key}`;
  },
  // Two queries that select different parts of one search, or of one object in a document, add to each other. Apollo
  // would otherwise have each replace the other's result. It reads a subtype that is no name as a pattern.
  possibleTypes: {
    ...POSSIBLE_TYPES,
    KalendsPart: ['SearchConnection', 'PageInfo', '^.+_(Connection|Object)$'],
  },
  typePolicies: { KalendsPart: { merge: true } },
};

/** The keys of urql's Graphcache: `cacheExchange({ keys: graphcacheKeys })`. It has every type, since indexes name theirs. */
export const graphcacheKeys: Record<string, typeof cacheKey> = /* @__PURE__ */ new Proxy(
  {},
  { get: () => cacheKey },
);
