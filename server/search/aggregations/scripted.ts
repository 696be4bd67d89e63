import { KalendsError } from '../../common/errors.ts';
import { compareValues, type Value } from '../../mapping/value.ts';
import { runForValues, type ValueScript } from '../../script/aggregation-context.ts';
import { Column, entriesOf } from '../../segment/column.ts';
import type { LeafMatches } from '../matches.ts';
import type { Weight } from '../scorer.ts';
import { runOnDocs } from '../scripts.ts';
import { scoresOf } from '../top-docs.ts';

/** A script that gives the values of an aggregation in one index. */
export interface CellScript extends ValueScript {
  /** For one that reads `_score`. */
  readonly weigh?: () => Promise<Weight>;
}

/** What a script's values in one segment may come to. A value counts as its characters, and some bytes more. */
const [MAX_BYTES, BYTES_PER_VALUE] = [2 ** 28, 16];

/** A script's values for a segment's matches, as a column. It runs on no other document. */
export async function scriptedColumn(leaf: LeafMatches, script: CellScript): Promise<Column | undefined> {
  const matches = leaf.docs.toArray();
  const scored = script.weigh && (await scoresOf(leaf, await script.weigh()));
  const scores = typeof scored === 'number' ? new Float64Array(matches.length).fill(scored) : scored?.codes;
  const run = runForValues(script);
  const [docs, values]: [number[], Value[]] = [[], []];
  let [rank, bytes] = [0, 0];
  await runOnDocs(leaf, matches, { script, scores }, (own, read, score) => {
    for (const value of run(own, read, score).sort(compareValues)) {
      bytes += BYTES_PER_VALUE + (typeof value === 'string' ? value.length : 0);
      if (bytes > MAX_BYTES) throw tooManyValues();
      docs.push(matches[rank] ?? 0);
      values.push(value);
    }
    rank++;
  });
  return values.length === 0 ? undefined : new Column(entriesOf(docs, values), leaf.docs.capacity);
}

const tooManyValues = (): KalendsError =>
  new KalendsError(
    'LIMIT_EXCEEDED',
    "The values of an aggregation's script take more than 256 MB in one segment.",
    {
      hint: 'Return fewer or shorter values, or narrow the query.',
    },
  );
