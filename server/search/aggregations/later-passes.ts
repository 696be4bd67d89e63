import { groupBy, itemAt } from '../../common/collections.ts';
import { isRunning } from '../../query/statistic.ts';
import { forEachBlock } from './blocks.ts';
import { countDistinct } from './distinct.ts';
import { TooManyKeys } from './group-table.ts';
import type { GroupScan, Measure, Measured, ValueSource } from './grouping.ts';
import { valuesIn } from './leaf-values.ts';
import { type Level, waysToValues } from './levels.ts';
import { addNumbers, NumberBlock, type NumberPass } from './numbers.ts';
import { type AtPoints, medianDeviationsOf, percentileRanksOf, percentilesOf } from './percentiles.ts';
import { weightedMeansOf } from './weighted.ts';

/** A scan whose groups have more results than this together divides them among several passes. */
const MAX_RESULTS = 2_000_000;

/** Computes the measures that are no running sums, once the groups are known. `counts` has the size of each group. */
export async function measureInLaterPasses(
  scan: GroupScan,
  levels: readonly Level[],
  counts: Float64Array,
): Promise<Map<Measure, (group: number) => Measured>> {
  const results = new Map<Measure, (group: number) => Measured>();
  const measures = (scan.measures ?? []).filter(({ statistic }) => !isRunning(statistic));
  if (measures.length === 0) return results;
  const groupCount = levels.at(-1)?.table.size ?? 1;
  if (groupCount * measures.length > MAX_RESULTS && groupCount > 4 * (scan.parents?.length ?? 1))
    throw new TooManyKeys();
  for (const ofSource of groupBy(measures, ({ source }) => source).values()) {
    for (const alike of groupBy(ofSource, ({ statistic }) => statistic).values()) {
      const read = await measureAlike(scan, levels, counts.subarray(0, groupCount), alike);
      alike.forEach((measure, point) => results.set(measure, (group) => read(group, point)));
    }
  }
  return results;
}

/** For measures that differ only in their points. */
async function measureAlike(
  { sources }: GroupScan,
  levels: readonly Level[],
  counts: Float64Array,
  measures: readonly Measure[],
): Promise<AtPoints> {
  const { source, statistic, maxBytes = Infinity } = itemAt(measures, 0);
  const expected = counts.reduce((sum, count) => sum + count, 0);
  if (expected === 0) return () => null;
  if (statistic === 'cardinality') {
    const distinct = await countDistinct(sources, levels, source);
    return (group) => distinct[group] ?? 0;
  }
  if (source.weights)
    return weightedMeansOf(waysToValues(sources, levels, source), source.weights, counts.length);

  const pass = passOver(sources, levels, source);
  const space = { groupCount: counts.length, maxBytes, expected, pacer: itemAt(sources, 0).reader.pacer };
  const points = measures.map(({ point = 0 }) => point);
  if (statistic === 'percentileRank') return percentileRanksOf(pass, points, space);
  if (statistic === 'percentile') return percentilesOf(pass, points.map(Number), space);
  const deviationOf = await medianDeviationsOf(pass, space);
  return (group) => deviationOf(group, 0);
}

const passOver =
  (sources: GroupScan['sources'], levels: readonly Level[], given: ValueSource): NumberPass =>
  async (take) => {
    const block = new NumberBlock(take);
    for await (const { root, part, steps, leaf, source } of waysToValues(sources, levels, given)) {
      const values = await valuesIn(leaf, source, part);
      await forEachBlock(root, steps, (pairs) => addNumbers(values, pairs, block));
    }
    block.flush();
  };
