import type { Failure } from './errors.ts';
import { idSeparator, withMongoIds } from './mongo-writes.ts';
import { readStream } from './streams.ts';
import type { Transport } from './transport.ts';
import { type BulkOperation, sendBulk } from './writes.ts';

/** No server can be set to take fewer operations in a bulk. */
const MAX_FLUSH_COUNT = 10_000;

export interface LoadOptions<Item, Source> {
  /** What to do with an item. By default it is indexed, under its `_id` or a generated id. */
  readonly operation?: (item: Item, position: number) => BulkOperation<Source>;
  /** A batch is sent when it has this many items. 2,000 by default, and 10,000 at most. */
  readonly flushCount?: number;
  /** Or about this much JSON. 4 MB by default. */
  readonly flushBytes?: number;
  /** Or when its first item has waited this long. One second by default. */
  readonly flushMillis?: number;
  /** How many batches may be under way. While so many are, the source is not read. 2 by default. */
  readonly concurrency?: number;
  /** Called after each batch. */
  readonly onProgress?: (progress: LoadProgress) => void;
  /** Takes the failures as they come, so that the result need not hold them all. */
  readonly onFailure?: (failure: LoadFailure<Item>) => void | Promise<void>;
}

export interface LoadProgress {
  readonly succeeded: number;
  readonly failed: number;
}

export interface LoadFailure<Item> {
  /** As the source gave it. */
  readonly item: Item;
  /** Its place in the source, from 0. */
  readonly position: number;
  readonly error: Failure;
}

export interface LoadResult<Item> extends LoadProgress {
  /** In the order of the source. Empty when there is an `onFailure`. */
  readonly failures: LoadFailure<Item>[];
}

export type LoadSource<Item> = Iterable<Item> | AsyncIterable<Item> | ReadableStream<Item>;

export interface Loads<Source> {
  /** Writes all that an array, a generator or a stream yields, in batches. Operations on one id stay in order. */
  load<Item>(
    source: LoadSource<Item>,
    options: LoadOptions<Item, Source> & Required<Pick<LoadOptions<Item, Source>, 'operation'>>,
  ): Promise<LoadResult<Item>>;
  /** Writes MongoDB's documents, such as those of `collection.find()`, each under its `_id`. */
  load<Item extends { readonly _id: unknown }>(
    source: LoadSource<Item>,
    options?: Omit<LoadOptions<Item, Source>, 'operation'>,
  ): Promise<LoadResult<Item>>;
  // Last, or the item of an `operation` would be typed as a `Source` whenever it fits one.
  load(source: LoadSource<Source>, options?: LoadOptions<Source, Source>): Promise<LoadResult<Source>>;
}

interface Entry<Item> extends Omit<LoadFailure<Item>, 'error'> {
  readonly operation: BulkOperation<unknown>;
}

export async function load<Item>(
  transport: Transport,
  index: string,
  source: LoadSource<Item>,
  options: LoadOptions<Item, unknown> = {},
): Promise<LoadResult<Item>> {
  const { flushCount = 2000, flushBytes = 4_000_000, flushMillis = 1000, concurrency = 2 } = options;
  const failures: LoadFailure<Item>[] = [];
  const {
    operation: operationFor = (document) => ({ index: { document } }),
    onFailure = (failure: LoadFailure<Item>) => void failures.push(failure),
  } = options;
  const progress = { succeeded: 0, failed: 0 };
  const underWay = new Map<Promise<void>, Set<string>>();
  const errors: unknown[] = [];
  const separateIds = idSeparator();
  let batch: Entry<Item>[] = [];
  let bytes = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;

  async function send(
    entries: readonly Entry<Item>[],
    operations: readonly BulkOperation<unknown>[],
    earlier: readonly Promise<void>[],
  ): Promise<void> {
    await Promise.all(earlier);
    if (errors.length > 0) return;
    const { items } = await sendBulk(transport.send, operations, { index });
    for (const [at, { item, position }] of entries.entries()) {
      const error = items[at]?.error;
      progress[error ? 'failed' : 'succeeded']++;
      if (error) await onFailure({ item, position, error });
    }
    options.onProgress?.({ ...progress });
  }

  function flush(): void {
    clearTimeout(timer);
    if (batch.length === 0) return;
    const operations = separateIds(batch.map(({ operation }) => operation));
    const ids = operations.flatMap((operation) =>
      Object.values(operation).flatMap(({ id }: { id?: unknown }) => idText(id)),
    );
    const earlier = [...underWay]
      .filter(([, theirs]) => ids.some((id) => theirs.has(id)))
      .map(([sent]) => sent);
    const sent = send(batch, operations, earlier)
      .catch((error: unknown) => void errors.push(error))
      .finally(() => underWay.delete(sent));
    underWay.set(sent, new Set(ids));
    [batch, bytes] = [[], 0];
  }

  try {
    let position = 0;
    for await (const item of 'getReader' in source ? readStream(source) : source) {
      while (underWay.size >= Math.max(concurrency, 1)) await Promise.race(underWay.keys());
      transport.options.signal?.throwIfAborted();
      if (errors.length > 0) break;
      const operation = withMongoIds(operationFor(item, position));
      bytes += transport.json.stringify(operation).length;
      if (batch.push({ item, position: position++, operation }) === 1) timer = setTimeout(flush, flushMillis);
      if (batch.length >= Math.min(flushCount, MAX_FLUSH_COUNT) || bytes >= flushBytes) flush();
    }
  } finally {
    // If the source fails, what it gave before that is still written.
    flush();
    await Promise.all(underWay.keys());
  }
  if (errors.length > 0) throw errors[0];
  return { ...progress, failures: failures.sort((left, right) => left.position - right.position) };
}

const idText = (id: unknown): string[] =>
  typeof id === 'string' || typeof id === 'number' ? [String(id)] : [];
