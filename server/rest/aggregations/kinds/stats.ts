import { isInRange } from '../../../dates/instant.ts';
import type { DeviationBound } from '../../../engine/aggregations/kinds/stats.ts';
import type { ValuesOptions } from '../../../engine/aggregations/options.ts';
import { metricIn } from '../../../engine/aggregations/result.ts';
import { objectFrom } from '../../../json/value.ts';
import { traitsOf } from '../../../mapping/field-types.ts';
import { needsNumbers, type Statistic } from '../../../query/statistic.ts';
import { asString, type NumberNames, type ParsedAggregation, type Parser, readValues } from '../parser.ts';

/** Elasticsearch's name for each number of a reply, and the statistic that it is. */
type Names = Readonly<Record<string, Statistic>>;

export const STATS: Names = { count: 'valueCount', min: 'min', max: 'max', avg: 'avg', sum: 'sum' };
export const EXTENDED_STATS: Names = {
  ...STATS,
  sum_of_squares: 'sumOfSquares',
  variance: 'variance',
  variance_population: 'variance',
  variance_sampling: 'sampleVariance',
  std_deviation: 'stdDeviation',
  std_deviation_population: 'stdDeviation',
  std_deviation_sampling: 'sampleStdDeviation',
};
export const DEVIATION_BOUNDS: Readonly<Record<string, DeviationBound>> = {
  upper: 'upperBound',
  lower: 'lowerBound',
  upper_population: 'upperBound',
  lower_population: 'lowerBound',
  upper_sampling: 'sampleUpperBound',
  lower_sampling: 'sampleLowerBound',
};
/** A path names a bound as `std_upper`, `std_lower_sampling` and so on. */
export const EXTENDED_NUMBERS: NumberNames = {
  ...EXTENDED_STATS,
  ...Object.fromEntries(Object.entries(DEVIATION_BOUNDS).map(([name, bound]) => [`std_${name}`, bound])),
};

function metric(values: ValuesOptions, names: Names): ParsedAggregation<'stats'> {
  const entries = Object.entries(names);
  return {
    definition: { kind: 'stats', options: { ...values, statistics: Object.values(names) } },
    numbers: names,
    render(results, own) {
      const { values: numbers, display } = metricIn(results, own);
      const texts = entries.map(([name, statistic]) => {
        const number = numbers[statistic] ?? null;
        const isShown = number !== null && needsNumbers(statistic) && numbers.valueCount !== 0;
        // A sum of dates may lie past the last date that can be printed.
        const canPrint = isShown && (traitsOf(display.type).isNumber || isInRange(number));
        return [`${name}_as_string`, canPrint ? asString(number, display, values) : undefined] as const;
      });
      return objectFrom<unknown>([
        ...entries.map(([name, statistic]) => [name, numbers[statistic]] as const),
        ...texts,
      ]);
    },
    measureOf(value = 'value') {
      const [, by] = entries.find(([name]) => name === value) ?? [];
      return by && { ...values, by };
    },
  };
}

const simple =
  (names: Names): Parser<'stats'> =>
  (body) =>
    metric(readValues(body, [])[0], names);

/** OpenSearch's two, and then Elasticsearch's others. */
const CARDINALITY_HINTS = [
  'direct',
  'ordinals',
  'global_ordinals',
  'segment_ordinals',
  'save_memory_heuristic',
  'save_time_heuristic',
];

const cardinality: Parser<'stats'> = (body) => {
  // The count is exact, so there is no precision or method to choose.
  const [values, members] = readValues(body, ['precision_threshold', 'execution_hint']);
  members.get('execution_hint')?.choice(CARDINALITY_HINTS);
  members.get('precision_threshold')?.integer(0);
  return metric(values, { value: 'cardinality' });
};

const extendedStats: Parser<'stats'> = (body) => {
  const [values, members] = readValues(body, ['sigma']);
  const sigma = members.get('sigma')?.number(0);
  const statistics = [...Object.values(EXTENDED_STATS), ...Object.values(DEVIATION_BOUNDS)];
  const plain = metric(values, EXTENDED_STATS);
  return {
    ...plain,
    numbers: EXTENDED_NUMBERS,
    definition: { kind: 'stats', options: { ...values, statistics, sigma } },
    render(results, name, contents) {
      const numbers = metricIn(results, name).values;
      const bounds = Object.entries(DEVIATION_BOUNDS).map(([key, bound]) => [key, numbers[bound]] as const);
      return {
        ...plain.render(results, name, contents),
        // With no values, Elasticsearch has null here, although its `sum` is 0.
        sum_of_squares: numbers.valueCount === 0 ? null : numbers.sumOfSquares,
        std_deviation_bounds: objectFrom(bounds),
      };
    },
  };
};

export const STATS_PARSERS: Readonly<Record<string, Parser<'stats'>>> = {
  min: simple({ value: 'min' }),
  max: simple({ value: 'max' }),
  sum: simple({ value: 'sum' }),
  avg: simple({ value: 'avg' }),
  value_count: simple({ value: 'valueCount' }),
  stats: simple(STATS),
  extended_stats: extendedStats,
  cardinality,
};
