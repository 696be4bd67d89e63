import type { Origin } from '../../bson/index-leniently.ts';
import { isFailure, type KalendsError } from '../../common/errors.ts';
import type { PatchStep } from '../../json/patch.ts';
import type { JsonValue } from '../../json/value.ts';
import type { StoredDocument } from '../../store/rows.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import type { Script } from '../scripts/script.ts';

export const VERSION_TYPES = ['internal', 'external', 'external_gte'] as const;

/** Where a write goes, and the state in which it must find the document. */
export interface WriteTarget {
  /** An index or an alias. A bulk request may name a default. */
  readonly index?: string;
  /** The index's one mapping type. The first write that names one settles it. */
  readonly type?: string;
  readonly routing?: string;
  /**
   * With the internal version type, the version that the document must have, or 0 for none. Otherwise its new version.
   */
  readonly version?: number | bigint;
  readonly versionType?: (typeof VERSION_TYPES)[number];
  /** Takes an external version even if it is older. Only a live reindex sets it. */
  readonly forcesVersion?: boolean;
  readonly ifSeqNo?: number | bigint;
  readonly ifPrimaryTerm?: number | bigint;
}

export interface IndexOperation extends WriteTarget {
  readonly action: 'index';
  /** Generated when absent. */
  readonly id?: string;
  readonly document: JsonValue;
  readonly createOnly?: boolean;
  /** Edits `_doc` before it is stored, and can read `_old_doc`. */
  readonly script?: Script;
  /** Only a follower sets it. A value that does not fit is then left unindexed, and the write succeeds. */
  readonly lenient?: Origin;
}

export interface UpdateOperation extends WriteTarget {
  readonly action: 'update';
  readonly id: string;
  /** Merged into the stored document. */
  readonly doc?: JsonValue;
  readonly patch?: readonly PatchStep[];
  /** Edits `ctx`. It overrides `doc`. */
  readonly script?: Script;
  /** Stored as it is when there is no document to update. */
  readonly upsert?: JsonValue;
  readonly docAsUpsert?: boolean;
  /** The script also runs on the upsert. */
  readonly scriptedUpsert?: boolean;
  /** On by default, except with a script. */
  readonly detectNoop?: boolean;
}

export interface DeleteOperation extends WriteTarget {
  readonly action: 'delete';
  readonly id: string;
}

export type WriteOperation = IndexOperation | UpdateOperation | DeleteOperation;

export interface WriteOptions {
  /** How long, in milliseconds, the write may wait before its commit starts. */
  readonly timeout?: number;
  /** How many members of the replica set must be healthy for the write to start. */
  readonly waitForActiveShards?: number | 'all';
  /** A request that is sent again under the same key applies each of its operations only once. */
  readonly idempotencyKey?: string;
}

const WRITE_STATUS = { created: 201, updated: 200, deleted: 200, noop: 200, not_found: 404 } as const;
export type WriteResult = keyof typeof WRITE_STATUS;

/** The version and the sequence number of a document that a scripted upsert chose not to create. */
export const NEVER_WRITTEN = -1;

export interface WriteSuccess {
  readonly index: IndexDefinition;
  readonly id: string;
  readonly result: WriteResult;
  readonly version: number | bigint;
  readonly seqNo: number;
  readonly lane: number;
  /** The document after the write. Undefined when there is none. */
  readonly stored: StoredDocument | undefined;
  /** Why `stored` is undefined, if there is a document and the reply has no room for it. */
  readonly withheld?: KalendsError;
  /** The values that a lenient write left unindexed, if there are any. */
  readonly problems?: readonly KalendsError[];
}

export type WriteOutcome = WriteSuccess | KalendsError;

/** The HTTP status that a write would have alone. */
export const statusOf = (outcome: WriteOutcome): number =>
  isFailure(outcome) ? outcome.status : WRITE_STATUS[outcome.result];
