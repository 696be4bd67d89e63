import { getOrCreate, groupBy, sumOf } from '../common/collections.ts';
import type { Field } from '../mapping/field.ts';
import { termsToCount } from '../query/bm25.ts';
import { ALL } from '../query/condition.ts';
import { fieldOfKey } from '../query/leaves.ts';
import type { FieldTotals, Score, Statistics, TermScore } from '../query/resolved.ts';
import { termScoresOf } from '../query/score.ts';
import { DocSet } from '../segment/doc-set.ts';
import type { SegmentReader } from '../segment/reader.ts';
import { keyIn, type Leaf, leavesOf, type Matches } from './index-reader.ts';
import { itemsOfDocs, openItems } from './items.ts';
import { findMatches } from './matches.ts';
import { termsUnder, textsByPrefix } from './terms.ts';

// Statistics count the documents that the caller may see, and no deleted one. So neither a merge nor a hidden
// document changes a score.

/** A segment and the documents that count in it. Without `docs`, all do. */
export interface Counted extends Leaf {
  readonly docs: DocSet | undefined;
}

export async function countedLeaves(visible: Matches): Promise<readonly Counted[]> {
  if (visible.condition.kind !== 'all') return findMatches(visible);
  return leavesOf(visible.reader).map((leaf) => ({ docs: leaf.segment.live, ...leaf }));
}

/** What a score needs to know of its index. */
export async function statisticsFor(visible: Matches, score: Score): Promise<Statistics> {
  const byList = groupBy(termScoresOf(score), ({ nestedPath }) => nestedPath);
  const ofItems = new Map<string, Statistics>();
  for (const [path, parts] of byList)
    if (path !== undefined) ofItems.set(path, await countFor(await itemsIn(visible, path), parts));
  return { ofItems, ...(await countFor(visible, byList.get(undefined) ?? [])) };
}

/** The items of the documents that count, as the documents of an index. */
export async function itemsIn(visible: Matches, path: string): Promise<Matches> {
  const segments: SegmentReader[] = [];
  for (const leaf of await countedLeaves(visible)) {
    const items = await openItems(leaf, { from: '', path });
    if (items) segments.push(itemsOfDocs(items, leaf.docs));
  }
  return { reader: { ...visible.reader, segments }, condition: ALL };
}

async function countFor(visible: Matches, parts: readonly TermScore[]): Promise<Statistics> {
  const terms = [...termsToCount({ kind: 'sum', parts })];
  const counts = await countTerms(visible, terms, false);
  const fields = parts.flatMap(({ field, idf }) => {
    if (!idf) return [];
    return idf.kind === 'acrossFields' ? [field, ...idf.peers.map((peer) => peer.field)] : [field];
  });
  return {
    ...(await countFields(visible, fields)),
    documentsWith: (term) => counts.get(term)?.documents ?? 0,
  };
}

export interface TermCounts {
  readonly documents: number;
  /** In all those documents together. It is 0 unless it was asked for. */
  readonly occurrences: number;
}

/** By term key. A term that no document has is left out. */
export async function countTerms(
  visible: Matches,
  keys: readonly string[],
  withOccurrences: boolean,
): Promise<Map<string, TermCounts>> {
  const counts = new Map<string, { documents: number; occurrences: number }>();
  const { mapping, pacer } = visible.reader;
  for (const leaf of keys.length === 0 ? [] : await countedLeaves(visible)) {
    const { segment, docs } = leaf;
    for (const [prefix, texts] of textsByPrefix(mapping, keys)) {
      const terms = await termsUnder(leaf, prefix);
      const field = fieldOfKey(mapping, prefix);
      const text = field?.traits.isText ? await segment.terms(field) : undefined;
      for (const one of new Set(texts)) {
        const ordinal = terms?.dictionary.locate(one) ?? NaN;
        if (!terms || !Number.isInteger(ordinal)) continue;
        if (pacer.isDue) await pacer.pause();
        const entry = text?.entryAt(ordinal);
        const all = entry && !docs ? undefined : await terms.docsOf(ordinal);
        const documents = all ? (docs?.countAmong(all) ?? all.length) : (entry?.documents ?? 0);
        if (documents === 0) continue;
        const count = getOrCreate(counts, prefix + one, () => ({ documents: 0, occurrences: 0 }));
        count.documents += documents;
        if (!withOccurrences) continue;
        const postings = field && entry && (await segment.postings(field, entry));
        count.occurrences += postings
          ? postings.docs.reduce(
              (sum, doc, at) => sum + (docs?.has(doc) === false ? 0 : (postings.frequencies[at] ?? 0)),
              0,
            )
          : documents;
      }
    }
  }
  return counts;
}

const NO_TOTALS: FieldTotals = { documents: 0, documentsWithTerms: 0, terms: 0, postings: 0 };

export async function countFields(
  visible: Matches,
  fields: readonly Field[],
): Promise<Pick<Statistics, 'totalsOf'>> {
  const totals = new Map<number, FieldTotals>();
  const leaves = fields.length === 0 ? [] : await countedLeaves(visible);
  for (const field of new Set(fields)) {
    const each: FieldTotals[] = [];
    for (const leaf of leaves) each.push(await totalsIn(leaf, field));
    totals.set(
      field.number,
      combine((total) => sumOf(each, (own) => own[total])),
    );
  }
  return { totalsOf: ({ number }) => totals.get(number) ?? NO_TOTALS };
}

const combine = (valueOf: (total: keyof FieldTotals) => number): FieldTotals => ({
  documents: valueOf('documents'),
  documentsWithTerms: valueOf('documentsWithTerms'),
  terms: valueOf('terms'),
  postings: valueOf('postings'),
});

/** A segment's set of live documents lasts until the next delete, and so do these. */
const known = new WeakMap<DocSet, Map<number, FieldTotals>>();

/** The directory's totals, less the share of the documents that do not count. */
async function totalsIn(leaf: Counted, field: Field): Promise<FieldTotals> {
  const { segment, docs, pacer } = leaf;
  const key = keyIn(leaf, field);
  const all = segment.segment.fields.get(key);
  if (!all || !docs) return all ?? NO_TOTALS;
  const remembered = known.get(docs) ?? new Map<number, FieldTotals>();
  const cached = remembered.get(field.number);
  if (cached) return cached;

  if (pacer.isDue) await pacer.pause();
  const { isText } = field.traits;
  const [values, distinct] = [
    await segment.column(key, isText ? 'occurrences' : 'values'),
    await segment.column(key, 'distinct'),
  ];
  const others = { ...NO_TOTALS };
  for (const doc of values ? DocSet.all(docs.capacity).subtract(docs).toArray() : []) {
    const size = (values?.end(doc) ?? 0) - (values?.start(doc) ?? 0);
    if (size === 0) continue;
    const terms = isText ? (values?.codes[doc] ?? 0) : size;
    others.documents++;
    others.documentsWithTerms += Math.sign(terms);
    others.terms += terms;
    others.postings += distinct?.codes[doc] ?? size;
  }
  const totals = combine((total) => all[total] - others[total]);
  known.set(docs, remembered.set(field.number, totals));
  return totals;
}
