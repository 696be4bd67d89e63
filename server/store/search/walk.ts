import { decodeEach } from '../decode.ts';
import { StoredDocument } from '../rows.ts';
import { toFilter } from './filter.ts';
import type { Matches } from './scan.ts';

export interface Stride {
  /** The id at which the last stride ended. */
  readonly after?: string;
  /** Looks only among these. */
  readonly ids?: readonly string[];
  readonly limit: number;
  /** The stride ends with the source that takes their sum past this. */
  readonly maxLength: number;
  /** False leaves each source empty. */
  readonly withSource: boolean;
  /** Passes over every id once, rather than finding and sorting all the matches for each stride. */
  readonly scansIds: boolean;
}

/** The next matches, in order of id, without their terms and values. */
export async function walkMatches(
  { snapshot, index, condition }: Matches,
  { after, ids, limit, maxLength, withSource, scansIds }: Stride,
): Promise<{ documents: StoredDocument[]; hasMore: boolean }> {
  if (condition.kind === 'none') return { documents: [], hasMore: false };
  const filter = { $and: [toFilter(condition), { _id: { $gt: after ?? '', $in: ids } }] };
  const settings = {
    sort: { _id: 1 },
    limit: limit + 1,
    batchSize: limit + 1,
    hint: scansIds ? { _id: 1 } : undefined,
    projection: { ver: 1, seq: 1, born: 1, routing: 1, ...(withSource && { src: 1 }) },
    allowDiskUse: true,
  } as const;
  return snapshot.read(async (database, options) => {
    const documents: StoredDocument[] = [];
    let [length, hasMore] = [0, false];
    await decodeEach(
      (raw) => database.documents(index).find(filter, { ...options, ...settings, ...raw }),
      (row) => {
        hasMore = documents.length === limit || length > maxLength;
        if (hasMore) return false;
        if (!withSource) row.src = '';
        length += row.src.length;
        documents.push(new StoredDocument(row));
        return true;
      },
    );
    return { documents, hasMore };
  });
}
