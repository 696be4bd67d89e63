import { itemAt } from '../../common/collections.ts';
import { attempt, isFailure, type KalendsError } from '../../common/errors.ts';
import { mapPaced } from '../../common/pace.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { readDocuments } from '../../store/documents.ts';
import { Conflict } from '../../store/failures.ts';
import { failureListHook, type ListedFailure, readFailureList } from '../../store/follow/failure-list.ts';
import { encodeKey } from '../../store/follow/keys.ts';
import { INTERNAL } from '../access/access.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import type { Advance } from '../tasks/run.ts';
import { storeError } from '../tasks/task.ts';
import type { WriteOperation, WriteOutcome } from '../writes/operation.ts';
import type { WriteOrRefusal, WriteRequest } from '../writes/pending.ts';
import { prepareWrite } from '../writes/prepare.ts';
import { asAbsent, type DocumentState } from './collection.ts';
import { withoutExpired } from './expiry.ts';
import { type FollowRun, requireActive } from './run.ts';
import type { FollowCheckpoint } from './state.ts';

const MAX_OMITTED = 100;

/** States that are ready for a commit. */
export interface MirrorBatch {
  readonly states: readonly DocumentState[];
  /** The states that need a write, and those writes, in the same order. */
  readonly written: readonly DocumentState[];
  readonly writes: readonly WriteOrRefusal[];
}

/** Makes one index hold the given states of documents, and keeps its list of failures. */
export class Mirror {
  readonly #run: FollowRun;
  readonly #index: IndexDefinition;
  /** While the list is known to be empty, a commit need not take its documents off it. */
  #hasFailures: boolean | undefined;

  constructor(run: FollowRun, index: IndexDefinition) {
    this.#run = run;
    this.#index = index;
  }

  async prepare(found: readonly DocumentState[]): Promise<MirrorBatch> {
    const latest = this.#run.context.catalog.cached.indexes.get(this.#index.name);
    const states = await withoutExpired(latest ?? this.#index, found);
    // Most changes to a filtered collection are to documents that the index has never had.
    const absent = states.filter(({ document }) => !document).map(({ id }) => id);
    const stored = await readDocuments(this.#run.context.database, this.#index, absent, {
      withSource: false,
    });
    const written = states.filter(({ id, document }) => document ?? stored.has(id));
    const request = this.#request();
    return { states, written, writes: await mapPaced(written, (state) => writeFor(state, request)) };
  }

  /** Stores a batch, its failures and the advance in one transaction. */
  async commit(batch: MirrorBatch, advance: Advance<FollowCheckpoint>): Promise<void> {
    const run = this.#run;
    const { database, catalog } = run.context;
    const { states, written } = batch;
    this.#hasFailures ??= (await readFailureList(database, this.#index.id, { limit: 1 })).length > 0;
    const checkpoint = { ...advance.checkpoint, omitted: withOmitted(advance.checkpoint.omitted, states) };
    const refusals = new Map<string, KalendsError>();
    let { writes } = batch;

    const settle = (outcomes: readonly WriteOutcome[]): Advance<FollowCheckpoint> => {
      // Writes go by name, so they must not reach another index that has been given this one's.
      requireActive(catalog.cached, run);
      if (outcomes.some(isFailure)) {
        writes = this.#withRefusedRemoved(written, writes, outcomes, refusals);
        throw new Conflict();
      }
      const failed = listFailures(written, outcomes, refusals);
      const listed = this.#hasFailures ? states.map(({ id }) => id) : [];
      this.#hasFailures ||= failed.length > 0;
      return { ...advance, checkpoint, hook: failureListHook(database, this.#index.id, listed, failed) };
    };
    await run.commit(() => Promise.resolve(writes), settle);
  }

  /** A document that is refused as a whole is deleted, so that the index does not keep an older state of it. */
  #withRefusedRemoved(
    written: readonly DocumentState[],
    writes: readonly WriteOrRefusal[],
    outcomes: readonly WriteOutcome[],
    refusals: Map<string, KalendsError>,
  ): WriteOrRefusal[] {
    const request = this.#request();
    return written.map((state, position) => {
      const outcome = itemAt(outcomes, position);
      if (!isFailure(outcome)) return itemAt(writes, position);
      // If even a delete fails, the fault is not the document's.
      if (!state.document || refusals.has(state.id)) throw outcome;
      refusals.set(state.id, outcome);
      return writeFor(asAbsent(state), request);
    });
  }

  #request(): WriteRequest {
    return {
      permit: INTERNAL.write,
      catalog: this.#run.context.catalog.cached,
      defaultIndex: this.#index.name,
      now: Date.now(),
      deadline: Infinity,
    };
  }
}

function writeFor({ id, document }: DocumentState, request: WriteRequest): WriteOrRefusal {
  const operation: WriteOperation = document
    ? { action: 'index', id, document: document.source, lenient: document }
    : { action: 'delete', id };
  return attempt(() => prepareWrite(operation, request, 0));
}

function listFailures(
  written: readonly DocumentState[],
  outcomes: readonly WriteOutcome[],
  refusals: ReadonlyMap<string, KalendsError>,
): ListedFailure[] {
  const failed: ListedFailure[] = [];
  for (const [position, state] of written.entries()) {
    const { id } = state;
    const outcome = itemAt(outcomes, position);
    const error = isFailure(outcome) ? outcome : (outcome.problems?.[0] ?? refusals.get(id));
    if (error) failed.push({ id, key: encodeKey(state.key), error: stringifyJson(storeError(error)) });
  }
  return failed;
}

/** Adds the secrets that these documents had to a sorted list. */
export function withOmitted(
  known: readonly string[],
  states: readonly Pick<DocumentState, 'document'>[],
): readonly string[] {
  const paths = new Set(known);
  for (const { document } of states)
    for (const path of document?.omitted ?? []) if (paths.size < MAX_OMITTED) paths.add(path);
  return paths.size === known.length ? known : [...paths].sort();
}
