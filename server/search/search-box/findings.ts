import { getOrCreate, itemAt } from '../../common/collections.ts';
import type { Reading, SearchBox, Slot } from '../../query/search-box/box.ts';
import { DocSet } from '../../segment/doc-set.ts';
import type { SegmentReader } from '../../segment/reader.ts';
import type { Leaf } from '../index-reader.ts';
import { type Candidates, candidatesOf, CompactDocs } from './compact-docs.ts';
import { ascending, docOf, FieldWords, type Run } from './field-words.ts';

// Carries out a search box in one segment. vocabulary.ts finds the words that fit, and field-words.ts their documents
// and positions. This file gathers those as findings, from which score.ts ranks, and best-words.ts tells what to drop.

/** The documents that have one reading in one field, all equally well. It includes deleted and hidden ones. */
export interface Finding extends Pick<Reading, 'first' | 'last' | 'isExact'> {
  readonly words: FieldWords;
  readonly rank: number;
  readonly typos: number;
  readonly docs: CompactDocs;
  addOccurrences(candidates: Candidates, into: number[]): Promise<void>;
}

/** For each word of a box, the findings that stand for it. */
export type Findings = readonly (readonly Finding[])[];

/** What a box has found in one segment so far. Matching and scoring share it. */
interface Progress {
  readonly sources: Promise<Source[]>;
  readonly byWord: Map<number, Promise<Finding[]>>;
  /** The lookup that was begun last. A request's count and page may ask at once, and take turns. */
  latest?: Promise<Finding[]>;
}

/** One of a box's fields in one segment. */
interface Source extends Pick<Finding, 'words' | 'rank'> {
  readonly readings: readonly Reading[];
  /** Where documents are gathered. Readings are looked up one at a time, so all share it. */
  readonly scratch: DocSet;
  /** A reading may stand for several words, and is looked up once. */
  readonly byReading: Map<Reading, Promise<Finding[]>>;
}

const progresses = new WeakMap<SegmentReader, WeakMap<SearchBox, Progress>>();

export async function findingsIn(leaf: Leaf, box: SearchBox): Promise<Findings> {
  const findings: Finding[][] = [];
  for (const word of box.words.keys()) findings.push(await findingsOf(leaf, box, word));
  return findings;
}

export function docsOfAny(findings: readonly Finding[], capacity: number): DocSet {
  return findings.reduce((any, { docs }) => docs.addTo(any), DocSet.none(capacity));
}

/** Removes from `docs` those that lack a required word. Long words are rare, and often spare it the others. */
export async function keepWithWords(leaf: Leaf, box: SearchBox, docs: DocSet): Promise<void> {
  const lengthOf = (word: number): number => itemAt(box.words, word).text.length;
  for (const word of box.required.toSorted((left, right) => lengthOf(right) - lengthOf(left))) {
    if (docs.isEmpty) return;
    docs.intersect(docsOfAny(await findingsOf(leaf, box, word), docs.capacity));
  }
}

function findingsOf(leaf: Leaf, box: SearchBox, word: number): Promise<Finding[]> {
  const known = getOrCreate(progresses, leaf.segment, () => new WeakMap<SearchBox, Progress>());
  const progress = getOrCreate(known, box, (): Progress => ({
    sources: openSources(leaf, box),
    byWord: new Map(),
  }));
  return getOrCreate(progress.byWord, word, () => {
    const sources = progress.latest?.then(() => progress.sources) ?? progress.sources;
    return (progress.latest = sources.then((opened) => lookUp(leaf, opened, word)));
  });
}

async function lookUp({ pacer }: Leaf, sources: readonly Source[], word: number): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const source of sources) {
    for (const reading of source.readings) {
      if (word < reading.first || word > reading.last) continue;
      if (pacer.isDue) await pacer.pause();
      const find = reading.slots.length === 1 ? findWord : findSequence;
      findings.push(...(await getOrCreate(source.byReading, reading, () => find(source, reading))));
    }
  }
  return findings;
}

async function openSources(leaf: Leaf, { fields }: SearchBox): Promise<Source[]> {
  const sources: Source[] = [];
  const scratch = DocSet.none(leaf.segment.segment.size);
  for (const { field, rank, readings } of fields) {
    const words = await FieldWords.open(leaf, field);
    if (words) sources.push({ words, rank, readings, scratch, byReading: new Map() });
  }
  return sources;
}

/** The entries that fit a slot, by twice their typos, plus 1 if only their start fits. */
function entriesByFit({ vocabulary }: FieldWords, { patterns }: Slot): Map<number, Run[]> {
  const byFit = new Map<number, Run[]>();
  for (const pattern of patterns) {
    vocabulary.find(pattern, (from, to, typos, isWhole) => {
      const entries = getOrCreate(byFit, 2 * typos + Number(!isWhole), () => []);
      const last = entries.at(-1);
      if (last?.[1] === from) entries[entries.length - 1] = [last[0], to];
      else entries.push([from, to]);
    });
  }
  return byFit;
}

async function findWord({ words, rank, scratch }: Source, reading: Reading): Promise<Finding[]> {
  const { first, last, slots, isExact } = reading;
  const findings: Finding[] = [];
  for (const [fit, entries] of entriesByFit(words, itemAt(slots, 0))) {
    findings.push({
      first,
      last,
      words,
      rank,
      typos: fit >> 1,
      isExact: isExact && fit % 2 === 0,
      docs: new CompactDocs(await words.addDocs(entries, scratch.clear())),
      addOccurrences: (candidates, into) => words.addOccurrences(entries, candidates, into),
    });
  }
  return findings;
}

async function findSequence({ words, rank, scratch }: Source, reading: Reading): Promise<Finding[]> {
  const { first, last, slots, isExact } = reading;
  const steps: { entries: Run[]; offset: number }[] = [];
  for (const slot of slots) {
    const byFit = entriesByFit(words, slot);
    if (byFit.size === 0) return [];
    steps.push({ entries: [...byFit.values()].flat(), offset: slot.offset });
  }
  const docs = DocSet.all(scratch.capacity);
  for (const { entries } of steps)
    if (docs.intersect(await words.addDocs(entries, scratch.clear())).isEmpty) return [];

  const candidates = candidatesOf(docs);
  let starts: number[] | undefined;
  for (const { entries, offset } of steps) {
    const occurrences: number[] = [];
    await words.addOccurrences(entries, candidates, occurrences);
    starts = starts ? followedAt(starts, offset, ascending(occurrences)) : Array.from(ascending(occurrences));
  }
  if (!starts?.length) return [];
  docs.clear();
  for (const start of starts) docs.add(docOf(start));
  const width = itemAt(slots, -1).offset;
  const addOccurrences = (wanted: Candidates, into: number[]): Promise<void> => {
    for (const start of starts) if (wanted.docs.has(docOf(start))) into.push(start, start + width);
    return Promise.resolve();
  };
  return [{ first, last, words, rank, typos: 0, isExact, docs: new CompactDocs(docs), addOccurrences }];
}

/** The starts that have one of the occurrences at an offset from them. Both lists ascend. */
function followedAt(starts: readonly number[], offset: number, occurrences: ArrayLike<number>): number[] {
  let at = 0;
  return starts.filter((start) => {
    while ((occurrences[at] ?? Infinity) < start + offset) at++;
    return occurrences[at] === start + offset;
  });
}
