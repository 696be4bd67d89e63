import type { ResolveOptions } from '../engine/catalog/resolve.ts';
import type { Params } from './params.ts';

export const INDEX_PARAMS = ['ignore_unavailable', 'allow_no_indices', 'expand_wildcards'];

/** The names, aliases and wildcards of `{index}`. A path without it means every index. */
export function indexesIn(params: Params): string[] {
  return params.list('index') ?? ['_all'];
}

export function resolveOptionsIn(params: Params): ResolveOptions {
  const expand = params.reader('expand_wildcards');
  const states = params
    .list('expand_wildcards')
    ?.map((state) => expand?.with(state).choice(['open', 'closed', 'hidden', 'none', 'all']));
  return {
    ignoreUnavailable: params.boolean('ignore_unavailable'),
    allowNoIndexes: params.boolean('allow_no_indices'),
    // Every index is open.
    expandWildcards: states?.some((state) => state === 'open' || state === 'all'),
  };
}
