import { EventEmitter } from 'node:events';
import { KalendsError } from '../../common/errors.ts';
import { matchesAnyGlob } from '../../common/glob.ts';
import { FollowSource, nameOf, type Namespace, type SourceOptions } from '../../store/follow/source.ts';
import type { FollowCheckpoint } from './state.ts';

// A follower keeps an index equal to one of the application's own collections. It is a task that ends only when it is
// stopped, and its index has a mark in the catalog, which holds what callers have asked of it.
//
// start.ts creates the index and the task, and followers.ts has the other calls. job.ts runs the task: copy.ts reads
// the collection page by page, changes.ts follows its stream, and both store documents through mirror.ts.
// hidden-index.ts holds a new copy until it is swapped in. verify.ts compares an index with its collection.

export interface FollowOptions extends SourceOptions {
  /** The `database.collection` patterns that the API may follow. None by default. */
  readonly followAllow?: readonly string[];
}

/** What the followers of one server share. */
export class Following {
  readonly source: FollowSource;
  /** `advanced` is emitted, with the task's id, after each step of a follower that runs on this server. */
  readonly events = new EventEmitter<{ advanced: [string, FollowCheckpoint] }>().setMaxListeners(0);
  readonly #allowed: readonly string[];

  constructor(options: FollowOptions) {
    this.source = new FollowSource(options);
    this.#allowed = options.followAllow ?? [];
  }

  /** Following a collection publishes it, so the operator chooses which ones a caller may follow. */
  requireAllowed(namespace: Namespace): void {
    const name = nameOf(namespace);
    if (matchesAnyGlob(this.#allowed, name)) return;
    throw new KalendsError('FOLLOW_NOT_ALLOWED', `This server may not follow ${name}.`, {
      value: name,
      hint: `Start it with --follow-allow ${name}.`,
    });
  }
}
