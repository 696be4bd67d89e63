import { abandonChange, concludeChange } from '../../mapping/changing/stages.ts';
import type { Field } from '../../mapping/field.ts';
import { BatchTooLarge } from '../../store/failures.ts';
import { buildSortIndexes } from '../../store/index-storage.ts';
import { countRemoval, dropSortIndexes, totalsRemoval } from '../../store/retire.ts';
import { commitAlone, type Rider } from '../../store/transaction.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import type { Engine } from '../engine.ts';
import { clearRow } from './row-edits.ts';
import { commitStride } from './stride.ts';
import { changeIn, changeMapping, findChangeIn, findIndexIn, indexIn, type Subject } from './subject.ts';

export const STRIDE_ROWS = 500;

async function retiredOf(engine: Engine, subject: Subject): Promise<[IndexDefinition, readonly Field[]]> {
  const index = indexIn(await engine.catalog.current(), subject);
  return [index, index.mapping.compile(changeIn(index, subject).retired)];
}

/** Deletes some of the retired entries' counts. Undefined when none are left. */
export async function nextSweep(engine: Engine, subject: Subject): Promise<Rider | undefined> {
  return countRemoval(engine.database, ...(await retiredOf(engine, subject)));
}

/** Removes the last traces of the retired entries, once rows and counts are clear of them. */
export async function conclude(engine: Engine, subject: Subject, rider?: Rider): Promise<void> {
  const { database } = engine;
  const [index, retired] = await retiredOf(engine, subject);
  await dropSortIndexes(database, index, retired);
  // They may have held the last places.
  await buildSortIndexes(database, index);
  await changeMapping(
    engine,
    subject,
    (current) => concludeChange(current.mapping, changeIn(current, subject)),
    async (session) => {
      await rider?.(session);
      await totalsRemoval(database, index, retired)(session);
    },
  );
}

/** Undoes what a cancelled or failed task has begun. It keeps no checkpoint: after a crash it reads all rows again. */
export async function abandon(engine: Engine, subject: Subject): Promise<void> {
  const index = findIndexIn(await engine.catalog.current(), subject);
  if (!index || !findChangeIn(index, subject)) return;
  await changeMapping(engine, subject, (current) =>
    abandonChange(current.mapping, changeIn(current, subject)),
  );

  let limit = STRIDE_ROWS;
  for (let after: string | undefined = ''; after !== undefined;) {
    engine.tasks.signal.throwIfAborted();
    try {
      after = (await commitStride(engine, subject, { after, limit, edit: clearRow }, (_, commit) => commit()))
        .lastId;
    } catch (error) {
      if (!(error instanceof BatchTooLarge) || limit === 1) throw error;
      limit = Math.ceil(limit / 2);
    }
  }
  for (let sweep; (sweep = await nextSweep(engine, subject));) await commitAlone(engine.database, sweep);
  await conclude(engine, subject);
}
