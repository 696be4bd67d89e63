import { crc32 } from 'node:zlib';
import type { Mapping } from '../mapping/mapping.ts';

// The shapes of the rows that Kalends keeps in MongoDB. Those of segments are in segment-layout.ts, those of tasks in
// task-layout.ts, and those of scrolls and search statistics in search-layout.ts.

/** Raise it, with a migration, for any change that an older server would misread. */
export const STORAGE_FORMAT = 2;

/** What the store needs to know of an index. */
export interface IndexStorage {
  /** Generated, and never reused. It names the index's collections. */
  readonly id: string;
  readonly name: string;
  /** The catalog version at which the index last changed. */
  readonly revision: number;
  readonly lanes: number;
  readonly mapping: Mapping;
  /** Set on the view of a key that names its fields. Every source that is read by id passes through it. */
  readonly filterSource?: (source: string) => string;
}

export interface RootRow {
  _id: 'root';
  format: number;
}

export const CATALOG_VERSION_KEY = 'catalog';

/** It lies in `lanes`, so that one command reads it together with the lanes of a search. */
export interface CatalogVersionRow {
  _id: typeof CATALOG_VERSION_KEY;
  /** Rises with every change to the catalog. */
  version: number;
}

export interface CatalogRow {
  /** The kind of entry, a colon, and its name. */
  _id: string;
  revision: number;
  json: string;
}

/** Marks an index's collections as Kalends' own to drop. */
export interface DropRow {
  /** The id of the index. */
  _id: string;
  name: string;
  /** The index was deleted, or its creation has begun and not ended. */
  reason: 'deleted' | 'unfinished';
  since: Date;
  /** MongoDB's UUID of a deleted index's documents collection, in hex. */
  uuid?: string;
}

export interface LaneRow {
  _id: string;
  /** The revision of the index. A commit that used another is refused. */
  revision: number;
  nextSeqNo: number;
  /** When the last of its tombstones expires. After that a write need not look for one. */
  tombstonesExpire?: Date;
}

export interface WaiterRow {
  _id: string;
  lanes: string[];
  since: Date;
  until: Date;
}

/** Says which server does a job that only one may do at a time. */
export interface LeaseRow {
  _id: 'retention';
  token: string;
  until: Date;
}

export interface TombstoneRow {
  /** The id of the index, a colon, and the id of the document. */
  _id: string;
  version: number | bigint;
  expires: Date;
}

/** What one commit did for a request with an idempotency key. A large request has several. */
export interface ReceiptRow {
  key: string;
  digest: string;
  json: string;
  expires: Date;
}

/** An API key. */
export interface KeyRow {
  _id: string;
  /** In hexadecimal, as is the hash. */
  salt: string;
  /** SHA-256 of the salt's text and then the secret. */
  hash: string;
  /** The id of the key that made it. */
  owner?: string;
  /** An `ApiKey`, as JSON text. */
  json: string;
  /** Some days after the key has expired. */
  expires?: Date;
}

/** Short keys, because MongoDB repeats them in every row. */
export interface DocumentRow {
  _id: string;
  ver: number | bigint;
  seq: number;
  /** The sequence number at which the document was created. */
  born: number;
  routing?: string;
  /** The source, as JSON text. */
  src: string;
}

/** The name of one of an index's collections. Its group is the id of the index. */
export const INDEX_COLLECTION = /^(?:documents|parts)\.([\da-f]{24})$/;

export const documentsName = (index: Pick<IndexStorage, 'id'>): string => `documents.${index.id}`;

export const laneKey = (index: Pick<IndexStorage, 'id'>, lane: number): string => `${index.id}:${lane}`;
export const laneKeys = (index: Pick<IndexStorage, 'id' | 'lanes'>): string[] =>
  Array.from({ length: index.lanes }, (_, lane) => laneKey(index, lane));

/** The lane of a document, by the CRC-32 of its id. This choice is part of the storage format. */
export function laneOf(id: string, lanes: number): number {
  return lanes === 1 ? 0 : crc32(id) % lanes;
}
