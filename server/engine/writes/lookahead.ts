import { isFailure } from '../../common/errors.ts';
import { type LaneState, readLanes } from '../../store/lanes.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { WriteOrRefusal } from './pending.ts';
import { type Assumptions, type BatchPlan, type LaneSource, planBatch, type PlanServices } from './plan.ts';

/** Fewer writes than this do better to wait for company. */
const MIN_WRITES = 500;

type LookaheadServices = PlanServices & Pick<Assumptions, 'newIds'>;

interface InFlight {
  readonly services: LookaheadServices;
  readonly plan: BatchPlan;
  next?: { readonly writes: readonly WriteOrRefusal[]; readonly plan: Promise<BatchPlan | undefined> };
}

/**
 * Plans and encodes a writer's next batch while MongoDB stores its last, so that both are at work.
 * That plan takes the lanes as the commit will leave them, and its rows as they are. So it holds only
 * if the commit succeeds, and is made only if the two batches have no document in common.
 */
export class Lookahead {
  #upcoming: (() => readonly WriteOrRefusal[]) | undefined;
  #inFlight: InFlight | undefined;
  #ready: InFlight['next'];

  /** The number of writes that have a plan waiting for them. */
  get size(): number | undefined {
    return this.#ready?.writes.length;
  }

  /** Says what the next commit would take if it began now. */
  expect(upcoming: (() => readonly WriteOrRefusal[]) | undefined): void {
    this.#upcoming = upcoming;
    this.#planNext();
  }

  /** Waits for a plan to be stored, and looks ahead meanwhile. */
  async during(services: LookaheadServices, plan: BatchPlan, storing: Promise<void>): Promise<void> {
    const inFlight: InFlight = { services, plan };
    // A new field changes the catalog, which would undo the next plan.
    if (!plan.batches.some((batch) => batch.isExtended)) this.#inFlight = inFlight;
    try {
      this.#planNext();
      await storing;
      this.#ready = inFlight.next;
    } finally {
      this.#inFlight = undefined;
    }
  }

  /** The plan that was made for exactly these writes under this catalog, if there is one. It is given once. */
  async take(catalog: Catalog, writes: readonly WriteOrRefusal[]): Promise<BatchPlan | undefined> {
    const ready = this.#ready;
    this.#ready = undefined;
    if (ready?.writes.length !== writes.length) return undefined;
    if (ready.writes.some((write, position) => write !== writes[position])) return undefined;
    const plan = await ready.plan;
    return plan?.catalog === catalog ? plan : undefined;
  }

  #planNext(): void {
    const inFlight = this.#inFlight;
    if (!inFlight || inFlight.next) return;
    const writes = this.#upcoming?.() ?? [];
    if (writes.length < MIN_WRITES) return;
    // Whatever went wrong, the commit meets it again when it plans for itself.
    inFlight.next = { writes, plan: planAfter(inFlight, writes).catch(() => undefined) };
  }
}

async function planAfter(
  { services, plan: earlier }: InFlight,
  writes: readonly WriteOrRefusal[],
): Promise<BatchPlan | undefined> {
  if (!mayFollow(earlier.writes, writes)) return undefined;
  const { database } = services;
  const coming = new Map<string, LaneState>(earlier.batches.flatMap((batch) => [...batch.lanesAfter()]));
  const lanes: LaneSource = async (_, keys) => {
    const unknown = keys.filter((key) => !coming.has(key));
    return new Map([...coming, ...(unknown.length > 0 ? await readLanes(database, unknown) : [])]);
  };
  const plan = await planBatch(services, earlier.catalog, writes, { lanes, newIds: services.newIds });
  for (const batch of plan.batches) await batch.encode(database);
  return plan;
}

/** A script is left out because planning it cuts its run short, which a plan that is dropped must not do. */
function mayFollow(earlier: readonly WriteOrRefusal[], later: readonly WriteOrRefusal[]): boolean {
  const [ids, keys] = [new Set<string>(), new Set<string>()];
  for (const write of earlier) {
    if (isFailure(write)) continue;
    ids.add(write.id);
    if (write.request.idempotency) keys.add(write.request.idempotency.key);
  }
  return later.every(
    (write) =>
      isFailure(write) ||
      !(
        write.script ??
        (ids.has(write.id) || (write.request.idempotency && keys.has(write.request.idempotency.key)))
      ),
  );
}
