import type { JsonValue } from '../json/value.ts';
import type { Query } from '../query/query.ts';

// What scrolls, points in time and stats groups keep in MongoDB. docs/storage.md explains it.

export interface ScrollRow {
  /** Random. */
  _id: string;
  /** The id of the API key that opened it. */
  owner?: string;
  /** A `ScrollDefinition`, as JSON text. */
  json: string;
  /** How many of its entries have been passed. */
  position: number;
  /** In milliseconds. */
  keepAlive: number;
  expires: Date;
  /** Later than `expires`, so that the chunks need renewing only now and then. */
  chunksExpire: Date;
}

/** What a scroll was opened with. It never changes. */
export interface ScrollDefinition {
  readonly indexes: readonly ScrolledIndex[];
  /** Absent when the search had none, and null when it was too large to keep. */
  readonly query?: Query | null;
  readonly postFilter?: Query;
  readonly minScore?: number;
  /** What `now` means in the queries. */
  readonly now?: number;
  readonly total: number;
  readonly pageSize: number;
  /** Whether each page waits for followed indexes. */
  readonly fresh?: boolean;
  readonly maxScore?: number;
  /** Kept for the adapter that opened the scroll, which shows every page alike. */
  readonly presentation?: JsonValue;
}

export interface ScrolledIndex {
  readonly id: string;
  readonly name: string;
  /** That of the aliases through which it was named. */
  readonly filter?: Query;
  /** By lane, the first sequence number that came after the start. Without them, every document counts as changed. */
  readonly seqNos?: readonly number[];
}

/** One match: its index's place in the definition, its id, its score and its sort values. */
export type ScrollEntry = readonly [number, string, number | null, ...JsonValue[]];

export interface ScrollChunkRow {
  /** `end` counts the entries of the scroll up to the last one here. */
  _id: { scroll: string; end: number };
  /** Its entries, as JSON text. */
  json: string;
  expires: Date;
}

export interface PointInTimeRow {
  /** Random. */
  _id: string;
  /** The id of the API key that opened it. */
  owner?: string;
  /** MongoDB's cluster time, as the decimal digits of its 64 bits. */
  moment: string;
  catalogVersion: number;
  /** The indexes and aliases that it was opened on, with wildcards and date math resolved. */
  names: string[];
  /** The ids of its indexes. */
  indexes: string[];
  /** How far behind their collections its followed indexes were. */
  staleMillis: number;
  addsTiebreaker?: boolean;
  openedAt: Date;
  /** No renewal takes it past this. */
  ends: Date;
  /** Whether `ends` is where MongoDB's history of it ends. */
  isEndKnown: boolean;
  /** In milliseconds. */
  keepAlive: number;
  expires: Date;
}

export interface SearchStatsRow {
  /** The id of an index, and the name of a stats group. */
  _id: { index: string; group: string };
  searches?: number | bigint;
  millis?: number | bigint;
}

/** One for each server that has a search which has run for a second. */
export interface LongSearchesRow {
  _id: string;
  searches: SearchLabel[];
  /** The ids of those that another server has cancelled. */
  cancelled: string[];
  expires: Date;
}

/** Sent as the comment of each of a search's commands, so that they can be found in MongoDB. */
export interface SearchLabel {
  readonly id: string;
  /** The names that the search was given, with commas between. */
  readonly index: string;
  readonly startedAt: number;
  /** The id of the API key that started it. */
  readonly owner?: string;
}
