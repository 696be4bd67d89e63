import { sumOf } from '../common/collections.ts';
import type { IndexDefinition } from '../engine/catalog/catalog.ts';
import type { RequestContext } from '../engine/engine.ts';
import type { WriteOptions } from '../engine/writes/operation.ts';
import type { Params } from './params.ts';

export interface Shards {
  readonly total: number;
  readonly successful: number;
  readonly failed: number;
}

/** `_shards` counts the members of the replica set, once for each lane that a call reaches. */
export function shardsOf({ database }: RequestContext, lanes = 1): Shards {
  const { total, healthy } = database.members;
  return { total: total * lanes, successful: healthy * lanes, failed: 0 };
}

export const lanesOf = (indexes: readonly IndexDefinition[]): number => sumOf(indexes, ({ lanes }) => lanes);

/** `commit` is Xapiand's name for `refresh`. */
export const WRITE_PARAMS = ['refresh', 'commit', 'timeout', 'wait_for_active_shards'];

export function writeOptionsIn(params: Params): WriteOptions {
  const wanted = 'wait_for_active_shards';
  return {
    timeout: params.duration('timeout'),
    waitForActiveShards: params.string(wanted) === 'all' ? 'all' : params.integer(wanted),
  };
}
