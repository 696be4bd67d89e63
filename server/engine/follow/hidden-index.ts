import { createHash } from 'node:crypto';
import { stringifyJson } from '../../json/stringify.ts';
import { createIndexStorage, dropIndexStorage, newIndexId } from '../../store/index-storage.ts';
import { readRunningRequests } from '../../store/tasks.ts';
import { type Catalog, type IndexDefinition, UNSAVED } from '../catalog/catalog.ts';
import { changeCatalog } from '../catalog/change.ts';
import type { StoredFieldChange } from '../fields/job.ts';
import type { Advance } from '../tasks/run.ts';
import { decode } from '../tasks/task.ts';
import { type FollowRun, Overtaken, requireActive } from './run.ts';
import type { FollowCheckpoint, FollowedIndex } from './state.ts';

// A new copy fills a hidden index, while the old one is still searched. Then the hidden one takes its name.

const bases = new WeakMap<IndexDefinition, string>();

/** A digest of all that decides how an index's documents are indexed. */
export function basisOf(index: IndexDefinition): string {
  const { mapping, settings } = index;
  const basis =
    bases.get(index) ??
    createHash('sha256')
      .update(stringifyJson([mapping.state, settings]))
      .digest('base64url');
  bases.set(index, basis);
  return basis;
}

export const hiddenIn = ({ contents }: Catalog, task: string): IndexDefinition[] =>
  contents.indexes.filter(({ followed }) => followed?.isHidden && followed.task === task);

/** A change of field stays with the index that it began on, so no copy may start or be swapped in until it ends. */
export async function isFieldChanging({ context }: FollowRun, index: IndexDefinition): Promise<boolean> {
  const requests = await readRunningRequests(context.database, ['change_field']);
  return (
    index.mapping.changes.length > 0 ||
    requests.some((request) => decode<StoredFieldChange>(request).indexId === index.id)
  );
}

/** Creates an empty hidden index like the served one, in the place of any earlier one, and stores the advance. */
export async function createHidden(
  run: FollowRun,
  served: FollowedIndex,
  advance: Advance<FollowCheckpoint>,
): Promise<void> {
  const { context } = run;
  const id = newIndexId();
  const hidden: IndexDefinition = {
    ...served,
    id,
    // No caller's index can have a name that starts like this.
    name: `_copy-${id}`,
    revision: UNSAVED,
    aliases: [],
    followed: { ...served.followed, isHidden: true },
  };
  const add = (catalog: Catalog): Catalog => {
    requireActive(catalog, run);
    return catalog.withoutIndexes(hiddenIn(catalog, run.lease.id)).withIndexes([hidden]);
  };
  await createIndexStorage(context.database, hidden);
  try {
    await run.saveWith(advance, (hook) => changeCatalog(context, add, hook));
  } catch (error) {
    // After any other failure the commit may have happened.
    if (error instanceof Overtaken) await dropIndexStorage(context.database, hidden);
    throw error;
  }
}

/** Makes the complete copy the index that is served, and its position the follower's, in one transaction. */
export async function serveCopy(run: FollowRun): Promise<void> {
  const { copy, copies } = run.checkpoint;
  const serve = (catalog: Catalog): Catalog => {
    const served = requireActive(catalog, run);
    const followed = { ...served.followed, isCopied: true };
    const [hidden] = hiddenIn(catalog, run.lease.id);
    if (followed.copies !== copies || (hidden && basisOf(served) !== copy?.basis)) throw new Overtaken();
    if (!hidden) return catalog.withIndexes([{ ...served, followed }]);
    const { id, revision, mapping } = hidden;
    return catalog.withoutIndexes([hidden]).withIndexes([{ ...served, id, revision, mapping, followed }]);
  };
  const checkpoint = { ...run.checkpoint, position: copy?.position, copy: undefined };
  await run.saveWith({ checkpoint }, (hook) => changeCatalog(run.context, serve, hook));
}
