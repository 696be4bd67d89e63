import { KalendsError } from '../../common/errors.ts';
import { forEachBlock } from './blocks.ts';
import type { Measured, ValueSource } from './grouping.ts';
import { type LeafValues, valuesIn } from './leaf-values.ts';
import type { WayToValues } from './levels.ts';
import { addToSum } from './moments.ts';

/** Each group's mean, in which a value counts by its document's weight. Null where the weights add up to 0. */
export async function weightedMeansOf(
  ways: AsyncIterable<WayToValues>,
  weights: ValueSource,
  groupCount: number,
): Promise<(group: number) => Measured> {
  // A group has its weighted values at an even place, and its weights at the next.
  const [sums, errors] = [new Float64Array(2 * groupCount), new Float64Array(2 * groupCount)];
  for await (const { root, part, steps, leaf, source } of ways) {
    const { column, missing, when } = await valuesIn(leaf, source, part);
    const weighed = await valuesIn(leaf, weights, part);
    await forEachBlock(root, steps, ({ docs, groups, size }) => {
      for (let at = 0; at < size; at++) {
        const doc = docs[at] ?? 0;
        const place = 2 * (groups[at] ?? 0);
        if (when && !when.has(doc)) continue;
        const start = column?.start(doc) ?? 0;
        const count = (column?.end(doc) ?? 0) - start || Number(missing !== undefined);
        const weight = count === 0 ? undefined : weightOf(weighed, doc);
        if (weight === undefined) continue;
        for (let next = start; next < start + count; next++) {
          const value = column && next < column.end(doc) ? column.valueOf(column.codes[next] ?? 0) : missing;
          addToSum(sums, errors, place, Number(value) * weight);
          addToSum(sums, errors, place + 1, weight);
        }
      }
    });
  }
  const sumAt = (place: number): number => (sums[place] ?? 0) + (errors[place] ?? 0);
  return (group) => (sumAt(2 * group + 1) === 0 ? null : sumAt(2 * group) / sumAt(2 * group + 1));
}

function weightOf({ field, column, missing }: LeafValues, doc: number): number | undefined {
  const start = column?.start(doc) ?? 0;
  const count = (column?.end(doc) ?? 0) - start;
  if (!column || count === 0) return missing === undefined ? undefined : Number(missing);
  if (count === 1) return Number(column.valueOf(column.codes[start] ?? 0));
  throw new KalendsError('INVALID_QUERY', 'A document has several weights for a weighted average.', {
    field: field?.path,
    hint: 'Give a script that makes one weight of them.',
  });
}
