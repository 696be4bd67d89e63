import { groupBy } from '../../common/collections.ts';
import { attempt, isFailure, type KalendsError } from '../../common/errors.ts';
import type { Limits } from '../../common/limits.ts';
import { giveWay, shouldGiveWay } from '../../common/pace.ts';
import type { Database } from '../../store/database.ts';
import { readDocuments, readTombstones } from '../../store/documents.ts';
import { Conflict } from '../../store/failures.ts';
import { type LaneState, readLanes } from '../../store/lanes.ts';
import { laneKey, laneOf } from '../../store/layout.ts';
import type { Receipt } from '../../store/receipts.ts';
import { type Catalog, type IndexDefinition, UNSAVED } from '../catalog/catalog.ts';
import { type NamedIndex, resolveWriteIndex } from '../catalog/resolve.ts';
import { routingFor } from '../documents/routing.ts';
import { applyWrite, type RoutedWrite } from './apply.ts';
import { IdempotencyLog } from './idempotency-log.ts';
import { IndexBatch, type IndexState } from './index-batch.ts';
import type { NewIdGuess } from './new-ids.ts';
import { LargeDocument } from './large-document.ts';
import type { WriteOutcome } from './operation.ts';
import { type PendingWrite, readsSource, type WriteOrRefusal } from './pending.ts';
import { ScriptTime } from './script-time.ts';

/** The sources that one batch's updates may hold in memory. */
const MAX_READ_LENGTH = 32_000_000;

/** Gives a commit the lanes of an index, by key. The commit fails unless they are still like that. */
export type LaneSource = (
  index: IndexDefinition,
  keys: readonly string[],
) => Promise<ReadonlyMap<string, LaneState>>;

/** What a plan takes for granted when it is the start of a commit, which will test it. */
export interface Assumptions {
  readonly lanes: LaneSource;
  readonly newIds?: NewIdGuess;
}

export interface PlanServices {
  readonly database: Database;
  readonly limits: Limits;
}

export interface BatchPlan {
  readonly catalog: Catalog;
  readonly writes: readonly WriteOrRefusal[];
  /** One for each write, in order. */
  readonly outcomes: readonly WriteOutcome[];
  readonly batches: readonly IndexBatch[];
  /** For the writes that have an idempotency key, and were not applied before. */
  readonly receipts: readonly Receipt[];
}

export interface ResolvedWrite extends RoutedWrite {
  readonly index: IndexDefinition;
}

/** Finds the index and the routing value of each write, or its refusal. A run of writes to one name is resolved once. */
export function routerFor(catalog: Catalog): (write: WriteOrRefusal) => ResolvedWrite | KalendsError {
  let last: { write: PendingWrite; named: NamedIndex } | undefined;
  function route(write: PendingWrite): ResolvedWrite {
    const { target, request, id, operation } = write;
    if (target !== last?.write.target || request !== last.write.request)
      last = { write, named: resolveWriteIndex(catalog, target, request.permit) };
    return { write, index: last.named.index, routing: routingFor(last.named, id, operation.routing) };
  }
  return (write) => (isFailure(write) ? write : attempt(() => route(write)));
}

/**
 * Reads what the writes touch, and applies them in order, in memory. Nothing is stored.
 * With assumptions it is the start of a commit, and throws `Conflict` where that could not succeed.
 */
export async function planBatch(
  { database, limits }: PlanServices,
  catalog: Catalog,
  writes: readonly WriteOrRefusal[],
  assumptions?: Assumptions,
): Promise<BatchPlan> {
  const routed = writes.map(routerFor(catalog));
  const byIndex = groupBy(
    routed.filter((item): item is ResolvedWrite => !isFailure(item)),
    ({ index }) => index,
  );
  const reads = [...byIndex].map(async ([index, own]) => {
    const state = await database.primary.acrossTerms(() =>
      readState(
        database,
        index,
        own.map(({ write }) => write),
        assumptions,
      ),
    );
    return [index, new IndexBatch(index, state, limits)] as const;
  });
  const batches = new Map(await Promise.all(reads));

  const log = await IdempotencyLog.read(database, writes);
  // A repeat inserts nothing, and returns the stored document.
  if (assumptions && log.hasRepeats && [...batches.values()].some(({ isGuessed }) => isGuessed))
    return planBatch({ database, limits }, catalog, writes, { lanes: assumptions.lanes });
  const time = new ScriptTime();
  const apply = (item: ResolvedWrite | KalendsError): WriteOutcome => {
    if (isFailure(item)) return item;
    const batch = batches.get(item.index);
    if (!batch) throw new Error('A write was routed to an index that was not read.');
    const work = (): WriteOutcome =>
      batch.underType(item.write.operation.type, () => applyWrite(batch, item));
    return time.apply(item.write, () => log.once(batch, item.write, () => attempt(work)));
  };
  const outcomes: WriteOutcome[] = [];
  for (const item of routed) {
    if (shouldGiveWay()) await giveWay();
    try {
      outcomes.push(apply(item));
    } catch (error) {
      if (!(error instanceof LargeDocument) || isFailure(item)) throw error;
      outcomes.push(apply({ analyzed: await error.analyze(), ...item }));
    }
  }
  return { catalog, writes, outcomes, batches: [...batches.values()], receipts: log.receipts };
}

async function readState(
  database: Database,
  index: IndexDefinition,
  writes: readonly PendingWrite[],
  assumptions: Assumptions | undefined,
): Promise<IndexState> {
  if (index.revision === UNSAVED) return { lanes: new Map(), documents: new Map(), tombstones: new Map() };

  // The lanes are read before the rows. If a lane is unchanged at the commit, then so are its rows.
  const touched = new Set<number>();
  for (const { id } of writes) touched.add(laneOf(id, index.lanes));
  const keys = [...touched].map((lane) => laneKey(index, lane));
  const lanes = await (assumptions ? assumptions.lanes(index, keys) : readLanes(database, keys));
  if (assumptions && keys.some((key) => lanes.get(key)?.revision !== index.revision)) throw new Conflict();

  // A keyed write needs the source too, since a repeat returns the stored document.
  const withSource = writes.some((write) => readsSource(write) || write.request.idempotency);
  const isGuessed = assumptions?.newIds?.holdsFor(index, writes) ?? false;
  const now = Date.now();
  const hasTombstones = keys.some((key) => Number(lanes.get(key)?.tombstonesExpire ?? 0) > now);
  const [documents, tombstones] = await Promise.all([
    readDocuments(database, index, isGuessed ? [] : givenIds(writes), {
      withSource,
      maxLength: MAX_READ_LENGTH,
    }),
    readTombstones(database, index, hasTombstones ? givenIds(writes) : [], now),
  ]);
  return { lanes, documents, tombstones, isGuessed };
}

function givenIds(writes: readonly PendingWrite[]): string[] {
  const ids = new Set<string>();
  for (const { id, isIdNew } of writes) if (!isIdNew) ids.add(id);
  return [...ids];
}
