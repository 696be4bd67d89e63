import { DEFAULT_LIMITS, type Limits } from '../../common/limits.ts';
import { parseDuration } from '../../dates/duration.ts';
import type { ValuesWithItems } from '../../mapping/items.ts';
import type { Mapping } from '../../mapping/mapping.ts';
import { SegmentWriter } from '../../segment/writer.ts';
import type { Database } from '../../store/database.ts';
import { type DocumentChange, encodeChanges, type EncodedChanges } from '../../store/encode.ts';
import type { LaneState } from '../../store/lanes.ts';
import { laneKey, laneOf } from '../../store/layout.ts';
import type { StoredDocument } from '../../store/rows.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { settingOf } from '../catalog/index-settings.ts';
import { checkMappingType, DEFAULT_MAPPING_TYPE, withMappingType } from '../catalog/mapping-type.ts';

type Version = number | bigint;

/** What was read from MongoDB for one index, before a batch is applied. */
export interface IndexState {
  /** By lane key. */
  readonly lanes: ReadonlyMap<string, LaneState>;
  readonly documents: ReadonlyMap<string, StoredDocument>;
  readonly tombstones: ReadonlyMap<string, Version>;
  /** The ids were taken to be new, and were not looked up. */
  readonly isGuessed?: boolean;
}

interface LaneBatch {
  readonly lane: number;
  readonly before: LaneState;
  readonly after: LaneState;
  readonly changes: Map<string, Change>;
  readonly writer: SegmentWriter;
}

interface Change extends DocumentChange {
  /** The number that the lane's writer gave to `after`. */
  readonly doc: number | undefined;
}

/** One index while a batch is applied to it in memory. Each operation sees what those before it did. */
export class IndexBatch {
  /** The index as it was before the batch. */
  readonly original: IndexDefinition;
  readonly limits: Limits;
  #index: IndexDefinition;
  readonly #state: IndexState;
  readonly #lanes = new Map<number, LaneBatch>();
  /** The mapping's epoch when the first document was indexed. A later document may have raised it. */
  #firstEpoch: number | undefined;
  #encoded: Promise<EncodedChanges> | undefined;

  constructor(index: IndexDefinition, state: IndexState, limits = DEFAULT_LIMITS) {
    this.limits = limits;
    this.original = index;
    this.#index = index;
    this.#state = state;
  }

  /** With the fields that the batch has added so far. */
  get index(): IndexDefinition {
    return this.#index;
  }

  /** Whether the batch has changed the index's entry in the catalog. */
  get isExtended(): boolean {
    return this.#index !== this.original;
  }

  get isGuessed(): boolean {
    return this.#state.isGuessed ?? false;
  }

  get hasMetStored(): boolean {
    return this.#state.documents.size > 0;
  }

  laneOf(id: string): number {
    return laneOf(id, this.original.lanes);
  }

  document(id: string): StoredDocument | undefined {
    const change = this.#changeTo(id);
    return change ? change.after : this.#state.documents.get(id);
  }

  deletedAt(id: string): Version | undefined {
    const change = this.#changeTo(id);
    return change ? change.tombstone?.version : this.#state.tombstones.get(id);
  }

  /** The sequence number that the next change to this id gets. */
  nextSeqNo(id: string): number {
    return this.#lane(id).after.nextSeqNo;
  }

  /** Applies a write that may name the index's mapping type. The index remembers it only if the write succeeds. */
  underType<Result>(type: string | undefined, apply: () => Result): Result {
    if (type === undefined || type === DEFAULT_MAPPING_TYPE) return apply();
    checkMappingType(this.#index, type);
    const result = apply();
    this.#index = withMappingType(this.#index, type);
    return result;
  }

  put(document: StoredDocument, values: ValuesWithItems, mapping: Mapping): void {
    this.#firstEpoch ??= mapping.epoch;
    if (mapping !== this.#index.mapping) this.#index = { ...this.#index, mapping };
    const doc = this.#lane(document.id).writer.add(document, values);
    this.#record(document.id, { after: document, doc });
  }

  delete(id: string, version: Version): void {
    const retention = settingOf(this.original.settings, 'gc_deletes');
    const expires = new Date(Date.now() + (retention === '-1' ? 0 : parseDuration(retention)));
    const { after } = this.#lane(id);
    if (!after.tombstonesExpire || after.tombstonesExpire < expires) after.tombstonesExpire = expires;
    this.#record(id, { after: undefined, doc: undefined, tombstone: { version, expires } });
  }

  /** By key, the lanes in which something changed, as a commit leaves them. */
  lanesAfter(): Map<string, LaneState> {
    return new Map(this.#changedLanes().map(({ lane, after }) => [laneKey(this.original, lane), after]));
  }

  /** Encodes the batch for MongoDB, once however often it is called. Nothing may be added afterwards. */
  encode(database: Database): Promise<EncodedChanges> {
    const { mapping } = this.#index;
    const epoch = this.#firstEpoch ?? mapping.epoch;
    return (this.#encoded ??= encodeChanges(
      database,
      epoch === mapping.epoch ? this.#index : { ...this.#index, mapping: mapping.with({ epoch }) },
      this.#changedLanes().map((lane) => ({ ...lane, changes: [...lane.changes.values()] })),
    ));
  }

  #changedLanes(): LaneBatch[] {
    return [...this.#lanes.values()].filter(({ changes }) => changes.size > 0);
  }

  #record(id: string, { after, doc, tombstone }: Pick<Change, 'after' | 'doc' | 'tombstone'>): void {
    const lane = this.#lane(id);
    const replaced = lane.changes.get(id)?.doc;
    if (replaced !== undefined) lane.writer.remove(replaced);
    lane.after.nextSeqNo++;
    lane.changes.set(id, {
      id,
      before: this.#state.documents.get(id),
      after,
      doc,
      tombstone,
      hadTombstone: this.#state.tombstones.has(id),
    });
  }

  #changeTo(id: string): DocumentChange | undefined {
    return this.#lane(id).changes.get(id);
  }

  #lane(id: string): LaneBatch {
    const lane = this.laneOf(id);
    return this.#lanes.get(lane) ?? this.#openLane(lane);
  }

  #openLane(lane: number): LaneBatch {
    // An index that is not yet saved has no lanes.
    const before = this.#state.lanes.get(laneKey(this.original, lane)) ?? {
      revision: this.original.revision,
      nextSeqNo: 0,
    };
    const opened = {
      lane,
      before,
      after: { ...before },
      changes: new Map<string, Change>(),
      writer: new SegmentWriter(),
    };
    this.#lanes.set(lane, opened);
    return opened;
  }
}
