import DataLoader from 'dataloader';
import { isFailure } from '../../common/errors.ts';
import type { CountSource } from '../../store/rows.ts';
import type { CatalogServices } from '../catalog/cache.ts';
import { readWithCatalog } from '../catalog/version-check.ts';
import { type GetResult, type Lookup, lookUp } from './lookup.ts';

const MAX_GETS = 100;
/** A shared read has its own size limit, since no request counts these sources until it has ended. */
const SHARED_READ = { withSource: true, maxLength: 1_000_000 };

/**
 * Lets the gets that reach a busy server in one turn of the event loop share a read, whoever sent them.
 * It starts after the last of them has arrived, so each sees every write that was acknowledged before it.
 */
export class SharedGets {
  readonly #loader: DataLoader<Lookup, GetResult | undefined>;
  #underWay = 0;

  constructor(services: CatalogServices) {
    this.#loader = new DataLoader((lookups) => readTogether(services, lookups), {
      cache: false,
      maxBatchSize: MAX_GETS,
      batchScheduleFn: setImmediate,
    });
  }

  /**
   * Joins a shared read if other gets are under way. Otherwise, or if that read fails, it calls `alone`, which counts
   * its own source.
   */
  async share(
    lookup: Lookup,
    alone: () => Promise<GetResult>,
    countSource?: CountSource,
  ): Promise<GetResult> {
    const isConcurrent = this.#underWay++ > 0;
    try {
      const result = isConcurrent ? await this.#loader.load(lookup) : undefined;
      if (!result) return await alone();
      if (result.outcome && !isFailure(result.outcome)) countSource?.(result.outcome.stored.source);
      return result;
    } finally {
      this.#underWay--;
    }
  }
}

/**
 * Reads for several callers. After a failure it gives no results and each reads alone, so that one caller's huge id or
 * document cannot fail another's get.
 */
function readTogether(
  services: CatalogServices,
  lookups: readonly Lookup[],
): Promise<(GetResult | undefined)[]> {
  return readWithCatalog(services, (catalog, snapshot) =>
    lookUp(catalog, snapshot, lookups, () => SHARED_READ, false),
  ).catch(() => lookups.map(() => undefined));
}
