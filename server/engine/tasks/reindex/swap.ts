import { setTimeout as sleep } from 'node:timers/promises';
import { KalendsError } from '../../../common/errors.ts';
import { writeCatalog } from '../../../store/catalog.ts';
import { Conflict } from '../../../store/failures.ts';
import { withFairLock } from '../../../store/fair-lock.ts';
import { raiseSeqNo, readLanes, requireLanesAt } from '../../../store/lanes.ts';
import { laneKeys } from '../../../store/layout.ts';
import { readRunningRequests } from '../../../store/tasks.ts';
import { inTransaction } from '../../../store/transaction.ts';
import type { Permit } from '../../access/access.ts';
import { checkAliases, requireAliases, withAliases } from '../../catalog/alias-rules.ts';
import type { Alias, Catalog, IndexDefinition } from '../../catalog/catalog.ts';
import { followUp } from '../../catalog/change.ts';
import { differenceOf } from '../../catalog/entries.ts';
import type { Uses } from '../../engine.ts';
import type { StoredFieldChange } from '../../fields/job.ts';
import { requirePinned } from '../documents/pin.ts';
import type { LiveOptions, PinnedIndex, WalkRequest, WalkRun } from '../documents/request.ts';
import { decode } from '../task.ts';
import { isMappingFollowed } from './follow-mapping.ts';
import { copyWarnings } from './mapping.ts';

const BUSY_PAUSE_MILLIS = 250;
/** More writes than one lane of the source takes during a reindex. */
const SEQ_NO_GAP = 2 ** 32;

export function aliasOn(index: IndexDefinition, name: string): Alias {
  const alias = index.aliases.find((known) => known.name === name);
  if (alias) return alias;
  throw new KalendsError('ALIAS_NOT_FOUND', `Index "${index.name}" has no alias "${name}".`, {
    field: 'live.alias',
    value: name,
    hint: 'Add it, and have every writer use it, before the live reindex starts.',
  });
}

/** Starts the destination's sequence numbers past the source's, so that none read before the move fits a copy after it. */
export async function skipSeqNos(
  { database }: Uses<'database'>,
  source: PinnedIndex,
  destination: IndexDefinition,
): Promise<void> {
  const first = Math.max(...source.seqNos) + SEQ_NO_GAP;
  await Promise.all(
    Array.from({ length: destination.lanes }, (_, lane) => raiseSeqNo(database, destination, lane, first)),
  );
}

/**
 * Moves the alias and ends the task in one transaction, provided that the source has had no write since `catchUp`
 * began. After a first miss it holds the fair lock on the source's lanes, so writers wait and then find the alias at
 * the destination. While another task changes the source, it only pauses.
 */
export async function swapAlias(
  run: WalkRun,
  source: PinnedIndex,
  live: LiveOptions,
  catchUp: () => Promise<boolean>,
): Promise<void> {
  const { context } = run;
  const { database } = context;
  const keys = laneKeys({ id: source.id, lanes: source.seqNos.length });
  // Following a change of field takes long, and must not happen while writers wait.
  if (await isChangedByTask(run, source)) return sleep(BUSY_PAUSE_MILLIS);
  await withFairLock(database, async (lock) => {
    run.signal.throwIfAborted();
    await lock.claim(keys);
    const lanes = await readLanes(database, keys);
    const isCaughtUp = await catchUp();
    if (run.status !== 'running') return;
    // Read the catalog before looking for tasks. One that starts afterwards raises its version, which fails the swap.
    const before = await context.catalog.current();
    if (await isChangedByTask(run, source)) return;
    if (!isCaughtUp || !isMappingFollowed(run, requirePinned(before.indexes.get(source.name), source)))
      throw new Conflict();

    const after = withAliasMoved(before, source, live, context.access.admin);
    const write = differenceOf(before, after);
    if (!write) throw new Error('Moving an alias changed nothing.');
    const warnings = copyWarnings(before, run.request);
    await run.saveWith({ checkpoint: run.checkpoint, warnings, end: 'succeeded' }, (hook) =>
      inTransaction(database, async (session) => {
        await hook(session);
        await writeCatalog(database, session, { ...write, expectedVersion: before.version });
        await requireLanesAt(database, session, lanes);
      }),
    );
    await followUp(context, write, after);
  });
  if (run.status === 'running') await sleep(BUSY_PAUSE_MILLIS);
}

/**
 * Whether a running task changes this index. Such a task stays with the old index, so the swap would lose its later
 * changes.
 */
async function isChangedByTask({ context }: WalkRun, index: PinnedIndex): Promise<boolean> {
  const requests = await readRunningRequests(context.database, [
    'update_by_query',
    'delete_by_query',
    'change_field',
  ]);
  return requests
    .map((request) => decode<WalkRequest | StoredFieldChange>(request))
    .some((request) => !request.dryRun && indexIdsIn(request).includes(index.id));
}

function indexIdsIn(request: WalkRequest | StoredFieldChange): string[] {
  if ('indexId' in request) return [request.indexId];
  return request.source.kind === 'local' ? request.source.indexes.map(({ id }) => id) : [];
}

function withAliasMoved(catalog: Catalog, source: PinnedIndex, live: LiveOptions, admin: Permit): Catalog {
  const from = requirePinned(catalog.indexes.get(source.name), source);
  const to = requirePinned(catalog.indexes.get(live.destination.name), live.destination);
  const alias = aliasOn(from, live.alias);
  requireAliases(catalog, [alias], admin);
  const aliases = from.aliases.filter((other) => other !== alias);
  return checkAliases(catalog.withIndexes([{ ...from, aliases }, withAliases(to, [alias])]), admin);
}
