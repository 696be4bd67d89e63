import type { Point } from '../../server/geo/point.ts';

/** From one instant up to another, as ISO text. */
export interface Period {
  readonly gte: string;
  readonly lt: string;
}

export interface TextQuery {
  readonly kind: 'match' | 'phrase' | 'prefix' | 'fuzzy' | 'box';
  readonly text: string;
}

/** The same work, asked of each. A read returns its answer in a form that all can be compared in. */
export interface Contender {
  readonly name: string;
  /** The least that it can be asked. */
  ping(): Promise<void>;
  createIndex(index: string, mappings: object, lanes: number): Promise<void>;
  deleteIndex(index: string): Promise<void>;
  /** The documents get the ids from `firstId` on. */
  bulk(index: string, firstId: number, documents: readonly object[]): Promise<void>;
  /** Makes all that was written searchable. */
  refresh(index: string): Promise<void>;
  /** Without logs, and as of MongoDB's last checkpoint. */
  bytesOnDisk(index: string): Promise<number>;
  write(index: string, id: string, document: object, searchable: boolean): Promise<void>;
  get(index: string, id: string): Promise<unknown>;
  getMany(index: string, ids: readonly string[]): Promise<unknown[]>;
  /** The dates of the newest 20, since ties may come in any order. */
  newest(index: string, period: Period, origin?: string): Promise<string[]>;
  /** The delays of the 20 flights that were most delayed. */
  mostDelayed(index: string, period: Period): Promise<number[]>;
  count(index: string, period: Period, delayAbove?: number): Promise<number>;
  dailyCounts(index: string, period: Period): Promise<number[]>;
  delayByOrigin(index: string, period: Period): Promise<Record<string, number>>;
  /** For each day, the number of flights and the 95th percentile of their delays. */
  dailyP95?(index: string, period: Period): Promise<{ count: number; p95: number | null }[]>;
  /** For each origin, the delays in the sources of its three most delayed flights. */
  mostDelayedByOrigin?(index: string, period: Period): Promise<Record<string, number[]>>;
  distinctDestinations?(index: string, period: Period): Promise<number>;
  /** The scores of the top ten. A contender without it has no text search. */
  topTen?(index: string, query: TextQuery): Promise<number[]>;
  /** The scores of the ten flights that are latest in the period and nearest to a distance. */
  topByDecay?(index: string, period: Period, distance: number): Promise<number[]>;
  /** The metres to the ten nearest places. */
  nearest?(index: string, origin: Point): Promise<number[]>;
  /** How many orders have an item with a SKU and at least a quantity, and then when the latest ten were placed. */
  latestWithItem?(index: string, sku: string, least: number): Promise<number[]>;
  /** A page of all the routes, each with its count and its average delay. `after` is the `end` of the page before. */
  routesAfter?(index: string, size: number, after: unknown): Promise<{ routes: unknown[]; end: unknown }>;
  countMatches?(index: string, query: TextQuery): Promise<number>;
}
