// The stored shapes of tasks. docs/storage.md explains them.

export type TaskStatus = 'running' | 'succeeded' | 'failed' | 'cancelled';

export interface TaskRow {
  _id: string;
  kind: string;
  description: string;
  status: TaskStatus;
  /** JSON text, as are the next four. */
  request: string;
  checkpoint: string;
  progress: string;
  /** Failures, conflicts, samples and warnings. */
  report: string;
  error?: string;
  /** Encrypted credentials. They go when the lease does. */
  secret?: string;
  /** The key is unique among tasks. The digest is that of the request, less any credentials. */
  idempotency?: { key: string; digest: string };
  /** The id of the API key that started it. */
  owner?: string;
  /** That key, as JSON text. Whichever server runs the task keeps to its rights. */
  key?: string;
  requestsPerSecond?: number;
  /** Present until the task has ended and been cleaned up after. Each claim has a new token. */
  lease?: { claim: string; until: Date };
  startedAt: Date;
  /** Set on a follower, and on a field change that had taken effect before an upgrade. It cannot be cancelled. */
  isIrrevocable?: true;
  finishedAt?: Date;
  expires?: Date;
}

/** A page of the documents that a task has yet to fetch, in order, or the origin of one of a reindex's copies. */
export interface TaskListRow {
  /**
   * With slashes between: the task's id, the list's, and the zero-padded offset at which the page ends; or the
   * task's id, "origins", and the copy's index and id.
   */
  _id: string;
  /** JSON text. */
  entries: string;
}

/** Written only to be seen in a change stream, which has then delivered all that came before. */
export interface MarkRow {
  _id: string;
  expires: Date;
}

/** A document of a followed collection that did not fit its index. */
export interface FollowFailureRow {
  /** The id of the index, a colon, and the id of the document. */
  _id: string;
  /** The document's `_id` in its collection, as BSON in Base64. */
  key: string;
  /** JSON text. */
  error: string;
}
