import type { Plugin } from 'graphql-yoga';
import type { HttpContext } from '../builder.ts';
import { mapResults } from './map-results.ts';

/** Adds `extensions.staleMillis` to a reply if one of its reads did not wait for a follower. */
export function useStaleness(): Plugin<object, HttpContext> {
  return {
    onResultProcess(event) {
      const { staleMillis } = event.serverContext.requestContext.trace;
      // A subscription reports each change as it reaches the index, and misses none.
      if (staleMillis === undefined || Symbol.asyncIterator in event.result) return;
      mapResults(event, (result) => ({ ...result, extensions: { ...result.extensions, staleMillis } }));
    },
  };
}
