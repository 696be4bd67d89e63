import { itemAt, sumOf } from '../../common/collections.ts';
import { partitionPoint } from '../../segment/binary-search.ts';
import type { Column } from '../../segment/column.ts';
import type { Dictionary } from '../../segment/dictionary.ts';
import type { DocSet } from '../../segment/doc-set.ts';
import { keyIn } from '../index-reader.ts';
import type { LeafMatches } from '../matches.ts';
import { Assignments } from './assignments.ts';
import type { GroupFinder } from './group-table.ts';
import { groupsByScript, type TupleGrouping } from './grouping.ts';
import { valuesIn } from './leaf-values.ts';
import { encodePart } from './tuple-keys.ts';

// The commonest tuples are of a few keywords that every document has once. For those, a segment's documents are listed
// by key and kept in the cache, as a keyword's postings are. A page then reads its own documents and no key's column.

/** Keywords that could make more combinations than this get no postings. */
const MAX_COMBINATIONS = 2 ** 17;
/** Nor do those whose keys could take more bytes than this. */
const MAX_BYTES = 2 ** 24;
const BYTES_PER_KEY = 40;
/** Postings are read if at least one in this many of a segment's documents matches. */
export const MIN_SHARE = 32;

/** One for all scans: it is filled and handed over with no pause between. */
const BLOCK = new Assignments();
BLOCK.reserve(4096);

interface TuplePostings {
  /** Ascending. */
  readonly keys: readonly string[];
  /** Where each key's documents begin in `docs`, and then the end. */
  readonly starts: Uint32Array;
  readonly docs: Uint32Array;
  readonly byteLength: number;
}

interface Keyword {
  readonly codes: Column['codes'];
  readonly dictionary: Dictionary;
  readonly descends: boolean;
}

/**
 * Hands over the matches in a grouping's window with their groups, in the order of the keys and not of the documents.
 * It returns false, and hands over nothing, if the grouping has no postings in the segment.
 */
export async function forEachPosting(
  leaf: LeafMatches,
  part: number,
  grouping: TupleGrouping,
  table: GroupFinder,
  take: (pairs: Assignments) => void,
): Promise<boolean> {
  const postings = await postingsOf(leaf, part, grouping);
  if (!postings) return false;
  const { keys, starts, docs } = postings;
  const { window = {} } = grouping;
  const { after = '' } = window;
  function flush(): void {
    take(BLOCK);
    BLOCK.size = 0;
  }

  BLOCK.size = 0;
  for (let at = partitionPoint(0, keys.length, (one) => itemAt(keys, one) <= after); at < keys.length; at++) {
    const [key, end] = [itemAt(keys, at), starts[at + 1] ?? 0];
    if (window.last !== undefined && key > window.last) break;
    let from = starts[at] ?? 0;
    while (from < end && !leaf.docs.has(docs[from] ?? 0)) from++;
    const group = from < end ? table.find(0, key) : -1;
    while (group >= 0 && from < end) {
      const to = Math.min(end, from + BLOCK.docs.length - BLOCK.size);
      addMatching(docs, from, (from = to), leaf.docs, group, BLOCK);
      if (from < end) flush();
    }
    if (leaf.pacer.isDue) {
      flush();
      await leaf.pacer.pause();
      BLOCK.size = 0;
    }
  }
  flush();
  return true;
}

/** Adds those of the documents from `from` up to `to` that match. There must be room for them all. */
export function addMatching(
  docs: Uint32Array,
  from: number,
  to: number,
  { words }: DocSet,
  group: number,
  into: Assignments,
): void {
  const added = into.docs;
  let { size } = into;
  for (let at = from; at < to; at++) {
    const doc = docs[at] ?? 0;
    added[size] = doc;
    size += ((words[doc >>> 5] ?? 0) >>> doc) & 1;
  }
  into.groups.fill(group, into.size, size);
  into.size = size;
}

async function postingsOf(
  leaf: LeafMatches,
  part: number,
  { parts, window }: TupleGrouping,
): Promise<TuplePostings | undefined> {
  const isPlain = parts.every(({ grouping }) => !grouping.keyOf && !groupsByScript(grouping));
  // The matches of a page have been narrowed to its keys, and its window spares it the other postings.
  if (!isPlain || (!window?.last && leaf.count * MIN_SHARE < leaf.docs.capacity)) return undefined;
  const keywords: Keyword[] = [];
  let [name, combinations, keyBytes] = ['tuples', 1, BYTES_PER_KEY];
  for (const { grouping, descends = false } of parts) {
    const { field, column } = await valuesIn(leaf, grouping.source, part);
    if (!field || !column?.isDense || !column.dictionary) return undefined;
    combinations *= column.dictionary.size;
    keyBytes += column.dictionary.byteLength / column.dictionary.size;
    if (combinations > MAX_COMBINATIONS || combinations * keyBytes > MAX_BYTES) return undefined;
    keywords.push({ codes: column.codes, dictionary: column.dictionary, descends });
    name += `/${descends ? '-' : '+'}${keyIn(leaf, field)}`;
  }
  return leaf.segment.cached(name, () => Promise.resolve(invert(keywords, combinations, leaf.docs.capacity)));
}

/** A counting sort. Each combination's number has a digit for each keyword, so the numbers ascend as the keys do. */
function invert(keywords: readonly Keyword[], combinations: number, size: number): TuplePostings {
  const numbers = new Uint32Array(size);
  for (const keyword of keywords) appendDigits(numbers, keyword);
  const next = new Uint32Array(combinations);
  for (let doc = 0; doc < size; doc++) next[numbers[doc] ?? 0] = (next[numbers[doc] ?? 0] ?? 0) + 1;

  const keyOf = keyWriter(keywords);
  const [keys, starts]: [string[], number[]] = [[], [0]];
  for (let number = 0, start = 0; number < combinations; number++) {
    const count = next[number] ?? 0;
    if (count === 0) continue;
    next[number] = start;
    keys.push(keyOf(number));
    starts.push((start += count));
  }
  const docs = new Uint32Array(size);
  for (let doc = 0; doc < size; doc++) {
    const number = numbers[doc] ?? 0;
    docs[next[number] ?? 0] = doc;
    next[number] = (next[number] ?? 0) + 1;
  }
  const byteLength = docs.byteLength + sumOf(keys, ({ length }) => BYTES_PER_KEY + length);
  return { keys, starts: Uint32Array.from(starts), docs, byteLength };
}

function appendDigits(numbers: Uint32Array, { codes, dictionary: { size }, descends }: Keyword): void {
  for (let doc = 0; doc < numbers.length; doc++) {
    const ordinal = codes[doc] ?? 0;
    numbers[doc] = (numbers[doc] ?? 0) * size + (descends ? size - 1 - ordinal : ordinal);
  }
}

function keyWriter(keywords: readonly Keyword[]): (number: number) => string {
  const byDigit = keywords.map(({ dictionary, descends }) => {
    const own = Array.from({ length: dictionary.size }, (_, at) =>
      encodePart(dictionary.valueAt(at), { descends }),
    );
    return descends ? own.reverse() : own;
  });
  return (number) => {
    const parts: string[] = [];
    for (let at = byDigit.length - 1, rest = number; at >= 0; at--) {
      const own = itemAt(byDigit, at);
      parts[at] = itemAt(own, rest % own.length);
      rest = Math.floor(rest / own.length);
    }
    return parts.join('');
  };
}
