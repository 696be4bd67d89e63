import type { Computation, SerialComputation } from '../query/sort.ts';
import { runForOptionalNumber, runForOptionalText } from '../script/search-context.ts';
import { Column, entriesOf } from '../segment/column.ts';
import { DocRanks } from '../segment/doc-set.ts';
import { distancesOf } from './distances.ts';
import type { LeafMatches } from './matches.ts';
import { runOnDocs } from './scripts.ts';

/** Numbers by rank among the matches, with NaN for no value, or a column of texts. It is empty if none has a value. */
export interface ComputedKeys {
  readonly codes?: Float64Array;
  readonly ranks?: DocRanks;
  readonly column?: Column;
}

/** The value of a computed sort key for each match. `scores` are by rank, or the one score that all have. */
export async function computeKeys(
  leaf: LeafMatches,
  computation: Computation,
  scores: Float64Array | number,
): Promise<ComputedKeys> {
  const ranks = new DocRanks(leaf.docs);
  if (computation.kind === 'distance') return { codes: await distancesOf(leaf, computation), ranks };
  if (computation.kind === 'serial') return { codes: await serialsOf(leaf, computation), ranks };
  const docs = leaf.docs.toArray();
  const input = {
    script: computation.script,
    scores: typeof scores === 'number' ? new Float64Array(docs.length).fill(scores) : scores,
  };
  if (!computation.isText)
    return {
      codes: Float64Array.from(await runOnDocs(leaf, docs, input, runForOptionalNumber), finite),
      ranks,
    };
  const texts = await runOnDocs(leaf, docs, input, runForOptionalText);
  const entries = entriesOf(
    docs.filter((_doc, rank) => texts[rank] !== null),
    texts.filter((text) => text !== null),
  );
  return entries.dictionary ? { column: new Column(entries, leaf.docs.capacity) } : {};
}

async function serialsOf(
  { segment, docs }: LeafMatches,
  { lanes, placeOf }: SerialComputation,
): Promise<Float64Array> {
  const [ids, { codes }] = await Promise.all([segment.ids(), segment.seqNos()]);
  // All the documents of a segment are in one lane.
  const place = placeOf(String(ids.valueOf(ids.codes[0] ?? 0)));
  return Float64Array.from(docs.toArray(), (doc) => (codes[doc] ?? 0) * lanes + place);
}

/** A cursor cannot hold an infinity. */
const finite = (value: number | null): number =>
  Math.max(-Number.MAX_VALUE, Math.min(value ?? NaN, Number.MAX_VALUE));
