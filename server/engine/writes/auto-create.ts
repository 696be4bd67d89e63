import { groupBy } from '../../common/collections.ts';
import { attempt, isFailure, KalendsError } from '../../common/errors.ts';
import { quote } from '../../json/stringify.ts';
import { newIndexId } from '../../store/index-storage.ts';
import type { Permit } from '../access/access.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { createIndex } from '../catalog/indexes.ts';
import { planIndex } from '../catalog/new-index.ts';
import { indexNotFound } from '../catalog/resolve.ts';
import { mayAutoCreate } from '../catalog/template.ts';
import type { Uses } from '../engine.ts';
import { abortOthers } from './commit.ts';
import type { PendingWrite, WriteOrRefusal } from './pending.ts';
import { planBatch } from './plan.ts';

/** Creates the missing indexes that the writes name. Returns the writes, with those refused replaced by their errors. */
export async function createMissingIndexes(
  context: Uses<'access' | 'database' | 'catalog' | 'background' | 'limits'>,
  catalog: Catalog,
  items: readonly WriteOrRefusal[],
  atomic: boolean,
): Promise<readonly WriteOrRefusal[]> {
  const { planned, wanted, checked } = await planMissingIndexes(context, catalog, items);
  if (atomic && checked !== items) {
    const { outcomes } = await planBatch(context, planned, checked);
    if (outcomes.some(isFailure)) return abortOthers(outcomes);
  }
  // Share a creation only among requests of one key, since its error may name what another key must not see.
  for (const name of wanted)
    await context.background.share(`create ${name} ${context.access.owner ?? ''}`, () =>
      createUnlessRaced(context, name),
    );
  return checked;
}

interface CreationPlan {
  /** The catalog with the missing indexes in it, unsaved. */
  readonly planned: Catalog;
  /** Those of them in which a write would succeed. */
  readonly wanted: readonly string[];
  readonly checked: readonly WriteOrRefusal[];
}

/** Tries the writes to missing indexes in memory, so that a refused document leaves no empty index behind. */
export async function planMissingIndexes(
  context: Uses<'access' | 'database' | 'limits'>,
  catalog: Catalog,
  items: readonly WriteOrRefusal[],
): Promise<CreationPlan> {
  const toMissing = items.filter(
    (item): item is PendingWrite => !isFailure(item) && !catalog.has(item.target) && createsIndex(item),
  );
  if (toMissing.length === 0) return { planned: catalog, wanted: [], checked: items };

  const refusals = new Map<WriteOrRefusal, KalendsError>();
  const wanted: string[] = [];
  let planned = catalog;
  for (const [name, writes] of groupBy(toMissing, ({ target }) => target)) {
    const index = attempt(() =>
      mayAutoCreate(catalog, name)
        ? planIndex(planned, { name }, newIndexId())
        : notCreated(catalog, name, context.access.write),
    );
    if (!isFailure(index)) planned = planned.withIndexes([index]);
    const errors = isFailure(index)
      ? writes.map(() => index)
      : await errorsIfAllFail(context, planned, writes);
    if (!errors) wanted.push(name);
    for (const [position, write] of writes.entries())
      if (errors?.[position]) refusals.set(write, errors[position]);
  }
  return { planned, wanted, checked: items.map((item) => refusals.get(item) ?? item) };
}

/**
 * Whether a write creates a missing index. An update does if it is an upsert, and a delete if it must leave a tombstone
 * with an external version.
 */
function createsIndex({ operation }: PendingWrite): boolean {
  switch (operation.action) {
    case 'index':
      return true;
    case 'update':
      return operation.upsert !== undefined || operation.docAsUpsert === true;
    case 'delete':
      return (operation.versionType ?? 'internal') !== 'internal';
  }
}

function notCreated(catalog: Catalog, name: string, permit: Permit): KalendsError {
  const message = `Index ${quote(name)} does not exist, and automatic creation is off${catalog.settings.autoCreateIndex ? ' in its template' : ''}.`;
  return new KalendsError('INDEX_NOT_FOUND', message, indexNotFound(catalog, name, permit).details);
}

async function errorsIfAllFail(
  context: Uses<'database' | 'limits'>,
  catalog: Catalog,
  writes: readonly PendingWrite[],
): Promise<readonly KalendsError[] | undefined> {
  const errors: KalendsError[] = [];
  for (const write of writes) {
    const [outcome] = (await planBatch(context, catalog, [write])).outcomes;
    if (!isFailure(outcome)) return undefined;
    errors.push(outcome);
  }
  return errors;
}

async function createUnlessRaced(
  context: Uses<'access' | 'database' | 'catalog'>,
  name: string,
): Promise<void> {
  try {
    await createIndex(context, { name }, context.access.write);
  } catch (error) {
    if (!(await context.catalog.current()).has(name)) throw error;
  }
}
