import { sumOf } from '../collections.ts';
import type { Field } from '../mapping/field.ts';
import type { FieldTotals } from '../query/bm25.ts';
import type { Database } from './database.ts';
import { type FieldCounters, type IndexStorage, laneKeys, type LaneRow } from './layout.ts';
import type { Snapshot } from './snapshot.ts';

export type LaneState = Pick<LaneRow, 'revision' | 'nextSeqNo'>;

/** By lane key. The lanes of a deleted index are absent. */
export async function readLanes(
  database: Database,
  keys: readonly string[],
): Promise<Map<string, LaneState>> {
  const rows = await database.lanes.find({ _id: { $in: keys } }, { projection: { totals: 0 } }).toArray();
  return new Map(rows.map((row) => [row._id, row]));
}

/** What the lanes of an index have counted, added up. */
export interface IndexTotals {
  readonly documents: number;
  totalsOf(field: Field): FieldTotals;
}

export async function readIndexTotals(snapshot: Snapshot, index: IndexStorage): Promise<IndexTotals> {
  const lanes = await snapshot.read((database, options) =>
    database.lanes.find({ _id: { $in: laneKeys(index) } }, options).toArray(),
  );
  return {
    documents: sumOf(lanes, (lane) => Number(lane.documents)),
    totalsOf({ slot }) {
      const total = (counter: keyof FieldCounters): number =>
        sumOf(lanes, (lane) => Number(lane.totals?.[slot]?.[counter] ?? 0));
      const [documents, terms] = [total('documents'), total('terms')];
      return {
        documents,
        documentsWithTerms: documents - total('blanks'),
        terms,
        postings: terms - total('repeats'),
      };
    },
  };
}
