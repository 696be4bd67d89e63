// Settings for Apollo Client, urql, graphql-ws and GraphQL Code Generator. It imports none of them.
export { apolloCache, cacheKey, graphcacheKeys } from './clients/cache.ts';
export { resuming } from './clients/resuming.ts';
export { scalars } from './clients/scalars.ts';
