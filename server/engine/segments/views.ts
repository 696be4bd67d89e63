import { itemAt } from '../../common/collections.ts';
import type { Pacer } from '../../common/pace.ts';
import { SegmentCache } from '../../segment/cache.ts';
import { type LanePosition, LaneView } from '../../segment/lane.ts';
import type { PartSource } from '../../segment/reader.ts';
import { damaged, type Segment } from '../../segment/segment.ts';
import { SnapshotLost } from '../../store/failures.ts';
import { laneKeys } from '../../store/layout.ts';
import { assumePositions, type LanePositions, readPositions } from '../../store/positions.ts';
import { type LaneAdvance, partReader, readArrivals } from '../../store/segments.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import type { Catalog, IndexDefinition } from '../catalog/catalog.ts';
import { openPastViews } from './past-views.ts';

// This folder keeps a server in step with the segments in MongoDB. views.ts brings a lane's view up to a snapshot,
// past-views.ts does so for a point in time, and readers.ts hands the views to searches. maintenance.ts schedules
// what changes the segments in the background: merges.ts and rebuild.ts.

export const DEFAULT_CACHE_SIZE = 256 * 1024 * 1024;
/** How many of this server's commits a lane remembers until its next search. */
const MAX_REMEMBERED_COMMITS = 100;

/** After this many searches in a row have found a lane unchanged, the next assumes that it is. */
const QUIET_SEARCHES = 8;

/** What a view is for. A search has small segments merged in memory, while a merge needs them as they are stored. */
export type Purpose = 'search' | 'merge';

export interface Opening {
  readonly snapshot: Snapshot;
  readonly catalog: Catalog;
  readonly pacer: Pacer;
}

/** One index's lanes as a snapshot sees them. */
export interface IndexView {
  readonly lanes: readonly LaneView[];
  readonly source: PartSource;
}

/** What the cache keeps of a lane: its latest view, and the segments that this server has committed since. */
interface Known {
  readonly view: LaneView;
  /** The view's merges in memory have left out the fields that this catalog no longer has. */
  readonly catalogVersion: number;
  readonly commits: Segment[];
  /** How many searches have found the lane as this view has it. */
  confirmations: number;
  readonly byteLength: number;
}

interface Lane extends LaneAdvance {
  readonly index: IndexDefinition;
  readonly catalogVersion: number;
  readonly known: LaneView;
  readonly source: PartSource;
}

const reaches = (position: LanePosition, view: LanePosition): boolean =>
  view.nextSeqNo <= position.nextSeqNo && view.generation <= position.generation;

const isQuiet = (known: Known | undefined, catalog: Catalog): boolean =>
  known !== undefined &&
  known.confirmations >= QUIET_SEARCHES &&
  known.commits.length === 0 &&
  known.catalogVersion <= catalog.version;

/** Notes for each view, by lane key, whether it was found current. Returns whether all were. */
function confirm(views: ReadonlyMap<string, Known | undefined>, { lanes }: LanePositions): boolean {
  let areCurrent = true;
  for (const [key, known] of views) {
    const position = lanes.get(key);
    const isCurrent = known && position && reaches(position, known.view) && reaches(known.view, position);
    if (known) known.confirmations = isCurrent ? known.confirmations + 1 : 0;
    if (!isCurrent) areCurrent = false;
  }
  return areCurrent;
}

/** This server's views of the lanes. No answer from one is given before MongoDB has confirmed it. */
export class SegmentViews {
  readonly cache: SegmentCache;
  /** Requests that need a lane at the same position share the work. */
  readonly #advancing = new Map<string, Promise<LaneView>>();

  constructor(cacheSize = DEFAULT_CACHE_SIZE) {
    this.cache = new SegmentCache(cacheSize);
  }

  /**
   * One command if nothing has changed, and otherwise two. For quiet lanes it may leave that command to the snapshot's
   * first read. It throws `SnapshotLost` if the catalog is not the snapshot's.
   */
  async open(
    { snapshot, catalog, pacer }: Opening,
    indexes: readonly IndexDefinition[],
    purpose: Purpose = 'search',
    onlyLane?: number,
  ): Promise<IndexView[]> {
    if (snapshot.isPast) return this.#openPast({ snapshot, catalog, pacer }, indexes);
    const keys = indexes.map((index) => laneKeys(index).filter((_, lane) => lane === (onlyLane ?? lane)));
    // By the time of the reply, another request may have moved a view past this snapshot.
    const earlier = new Map(keys.flat().map((key) => [key, this.#known(key, purpose)]));
    const sources = indexes.map((index) => this.#sourceOf(snapshot, index));
    const areQuiet = [...earlier.values()].every((known) => isQuiet(known, catalog));
    const holdsFor = (actual: LanePositions): boolean =>
      confirm(earlier, actual) && actual.catalogVersion === catalog.version;
    if (areQuiet && assumePositions(snapshot, indexes, holdsFor)) {
      return keys.map((own, at) => ({
        lanes: own.flatMap((key) => earlier.get(key)?.view ?? []),
        source: itemAt(sources, at),
      }));
    }

    const positions = await readPositions(snapshot, indexes);
    const { catalogVersion } = positions;
    if (catalogVersion !== catalog.version) throw new SnapshotLost();
    confirm(earlier, positions);
    const lanes = indexes.map((index, at) =>
      itemAt(keys, at).map((key): Lane => {
        const wanted = positions.lanes.get(key);
        if (!wanted) throw damaged(index.name, 'one of its lanes has lost its row');
        const known = [this.#known(key, purpose), earlier.get(key)].find(
          (one) => one && one.catalogVersion <= catalogVersion && reaches(wanted, one.view),
        );
        return {
          index,
          key,
          wanted,
          catalogVersion,
          known: known?.view ?? LaneView.EMPTY,
          source: itemAt(sources, at),
        };
      }),
    );
    const behind = lanes.flat().filter(({ known, wanted }) => !reaches(known, wanted));
    const own = new Map(behind.map((lane) => [lane, this.#committedHere(lane, purpose)]));
    const unknown = behind.filter((lane) => !own.get(lane));
    let reading: Promise<Map<string, Segment[]>> | undefined;
    const arrivalsOf = async (lane: Lane): Promise<readonly Segment[]> =>
      own.get(lane) ?? (await (reading ??= readArrivals(snapshot, unknown))).get(lane.key) ?? [];

    const views = new Map<Lane, LaneView>();
    for (const lane of behind) {
      const context = {
        source: lane.source,
        pacer,
        compactBy: purpose === 'search' ? lane.index.mapping : undefined,
      };
      views.set(
        lane,
        await this.#advance(lane, purpose, async () =>
          lane.known.advance(lane.wanted, await arrivalsOf(lane), context),
        ),
      );
    }
    return lanes.map((each, at) => ({
      lanes: each.map((lane) => views.get(lane) ?? lane.known),
      source: itemAt(sources, at),
    }));
  }

  /** Remembers a segment that this server has committed, so that its next search need not read it back. */
  noteCommit(key: string, segment: Segment): void {
    const commits = this.#known(key, 'search')?.commits;
    if (commits && commits.length < MAX_REMEMBERED_COMMITS) commits.push(segment);
  }

  #sourceOf(snapshot: Snapshot, index: IndexDefinition): PartSource {
    return { index: index.name, cache: this.cache, read: partReader(snapshot, index) };
  }

  async #openPast(
    { snapshot, catalog, pacer }: Opening,
    indexes: readonly IndexDefinition[],
  ): Promise<IndexView[]> {
    const usableView = (key: string, wanted: LanePosition): LaneView | undefined => {
      const known = this.#known(key, 'search');
      return known && known.catalogVersion <= catalog.version && reaches(wanted, known.view)
        ? known.view
        : undefined;
    };
    const positions = await readPositions(snapshot, indexes);
    const opening = { snapshot, pacer, cache: this.cache, positions, usableView };
    const views: IndexView[] = [];
    for (const index of indexes) {
      const source = this.#sourceOf(snapshot, index);
      views.push({ lanes: await openPastViews(opening, index, source), source });
    }
    return views;
  }

  #known(key: string, purpose: Purpose): Known | undefined {
    return this.cache.get(`${key}/${purpose}`) as Known | undefined;
  }

  /** The segments that bring a lane up to date, if this server's own commits are all that has happened to it. */
  #committedHere({ key, known, wanted }: Lane, purpose: Purpose): Segment[] | undefined {
    const all = known.generation === wanted.generation ? (this.#known(key, purpose)?.commits ?? []) : [];
    const commits = all.filter(({ from, to }) => from >= known.nextSeqNo && to <= wanted.nextSeqNo);
    const isWhole = commits.every(({ from }, at) => from === (commits[at - 1]?.to ?? known.nextSeqNo));
    return isWhole && commits.at(-1)?.to === wanted.nextSeqNo ? commits : undefined;
  }

  async #advance(lane: Lane, purpose: Purpose, advance: () => Promise<LaneView>): Promise<LaneView> {
    const { key, wanted, catalogVersion } = lane;
    const name = `${key}/${purpose}/${catalogVersion}/${wanted.nextSeqNo}/${wanted.generation}`;
    // Share another request's work, but repeat it if that fails: the cause may be that request's own, such as its
    // timeout.
    const shared = this.#advancing.get(name);
    const theirs = shared && (await shared.catch(() => undefined));
    if (theirs) return theirs;
    const advancing = advance();
    this.#advancing.set(name, advancing);
    try {
      const view = await advancing;
      this.#keep(lane, purpose, view);
      return view;
    } finally {
      this.#advancing.delete(name);
    }
  }

  #keep({ key, catalogVersion }: Lane, purpose: Purpose, view: LaneView): void {
    const before = this.#known(key, purpose);
    if (before && !reaches(view, before.view)) return;
    const commits = before?.commits.filter(({ from }) => from >= view.nextSeqNo) ?? [];
    const known: Known = { view, catalogVersion, commits, confirmations: 0, byteLength: view.byteLength };
    this.cache.set(`${key}/${purpose}`, known);
    const kept = new Set(view.segments.map(({ segment }) => segment.id));
    for (const { segment } of before?.view.segments ?? [])
      if (!kept.has(segment.id)) this.cache.forget(segment.id);
  }
}
