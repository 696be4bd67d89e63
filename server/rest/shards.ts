import type { Engine } from '../engine/engine.ts';
import type { WriteOptions } from '../engine/writes/operation.ts';
import type { Params } from './params.ts';

export interface Shards {
  readonly total: number;
  readonly successful: number;
  readonly failed: number;
}

export const NO_SHARDS: Shards = { total: 0, successful: 0, failed: 0 };

/** `_shards` reports the members of the replica set. A search adds `skipped: 0`. */
export function shardsOf({ database }: Engine): Shards {
  const { total, healthy } = database.members;
  return { total, successful: healthy, failed: 0 };
}

export const WRITE_PARAMS = ['refresh', 'timeout', 'wait_for_active_shards'];

export function writeOptionsIn(params: Params): WriteOptions {
  const wanted = 'wait_for_active_shards';
  return {
    timeout: params.duration('timeout'),
    waitForActiveShards: params.string(wanted) === 'all' ? 'all' : params.integer(wanted),
  };
}
