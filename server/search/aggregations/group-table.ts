import { crc32 } from 'node:zlib';
import type { Value } from '../../mapping/value.ts';
import { canonical } from './grouping.ts';

/** About 40 MB of keys. A scan that meets more divides them among several passes. */
const MAX_KEY_BYTES = 40_000_000;
const BYTES_PER_KEY = 160;

/** Thrown when the keys of one pass do not fit into memory. */
export class TooManyKeys extends Error {}

/** The keys whose hash leaves `remainder` when it is divided by `modulus`. */
export interface Partition {
  readonly remainder: number;
  readonly modulus: number;
}

export const isIn = ({ remainder, modulus }: Partition, key: Value): boolean =>
  modulus === 1 || crc32(String(key)) % modulus === remainder;

/** Runs `pass` for all keys at once. Each time that those are too many, it runs for each quarter of them instead. */
export async function inPartitions(
  pass: (partition: Partition) => Promise<void>,
  partition: Partition = { remainder: 0, modulus: 1 },
): Promise<void> {
  try {
    await pass(partition);
  } catch (error) {
    const { remainder, modulus } = partition;
    if (!(error instanceof TooManyKeys) || modulus >= 2 ** 30) throw error;
    for (const quarter of [0, 1, 2, 3])
      await inPartitions(pass, { remainder: remainder + quarter * modulus, modulus: 4 * modulus });
  }
}

/** What gives documents their groups. */
export interface GroupFinder {
  /** -1 for a key that has no group. */
  find(parent: number, key: Value): number;
}

/** Numbers the groups of one level. A group is a key under a group of the level above. */
export class GroupTable implements GroupFinder {
  readonly parents: number[] = [];
  readonly keys: Value[] = [];
  readonly #byParent: (Map<Value, number> | undefined)[] = [];
  readonly #admits: (key: Value) => boolean;
  #bytes = 0;

  /** A key that is not there yet gets a group only if `admits` says so. */
  constructor(admits: (key: Value) => boolean) {
    this.#admits = admits;
  }

  get size(): number {
    return this.keys.length;
  }

  find(parent: number, given: Value): number {
    const key = canonical(given);
    return this.#byParent[parent]?.get(key) ?? (this.#admits(key) ? this.add(parent, key) : -1);
  }

  add(parent: number, given: Value): number {
    const key = canonical(given);
    const own = (this.#byParent[parent] ??= new Map<Value, number>());
    const known = own.get(key);
    if (known !== undefined) return known;
    this.#bytes += BYTES_PER_KEY + (typeof key === 'string' ? key.length : 0);
    if (this.#bytes > MAX_KEY_BYTES) throw new TooManyKeys();
    own.set(key, this.size);
    this.parents.push(parent);
    return this.keys.push(key) - 1;
  }
}
