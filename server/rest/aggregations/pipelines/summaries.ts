import type { Summary } from '../../../engine/aggregations/pipelines/pipeline.ts';
import { type ComputedResult, metricIn } from '../../../engine/aggregations/result.ts';
import type { JsonReader } from '../../../json/reader.ts';
import { objectFrom } from '../../../json/value.ts';
import { doubleText } from '../../../text/number-format.ts';
import { Members } from '../../members.ts';
import { DEVIATION_BOUNDS, EXTENDED_NUMBERS, EXTENDED_STATS, STATS } from '../kinds/stats.ts';
import type { NumberNames, ParsedSummary, PipelineParser } from '../parser.ts';
import { numbersRenderer, pathIn, readGaps } from './options.ts';
import type { SeriesPath } from './path.ts';

const COMMON = ['buckets_path', 'gap_policy', 'format'];
const DEFAULT_PERCENTS = [1, 5, 25, 50, 75, 95, 99];
const MAX_PERCENTS = 100;

function summary(
  members: Members,
  typedKey: string | undefined,
  numbers: NumberNames,
  options?: Pick<Summary, 'sigma' | 'percents'>,
): ParsedSummary {
  const [path, render] = [pathIn(members), numbersRenderer(members)];
  return {
    gaps: readGaps(members),
    numbers,
    typedKey,
    toSummary: (around) => ({ ...path.toSeries(around), ...options }),
    render: (results, name) => render(metricIn(results, name).values, numbers),
  };
}

const plain =
  (numbers: NumberNames, typedKey?: string): PipelineParser =>
  (body) =>
    summary(new Members(body, COMMON), typedKey, numbers);

/** Its reply has the keys of the buckets that hold the value. */
const extreme =
  (locates: 'min' | 'max'): PipelineParser =>
  (body) => {
    const members = new Members(body, COMMON);
    const parsed = summary(members, 'bucket_metric_value', { value: locates });
    let series: SeriesPath | undefined;
    return {
      ...parsed,
      toSummary: (around) => ({ ...(series = pathIn(members).toSeries(around)), locates }),
      render(results, name) {
        const { located = [] }: ComputedResult = metricIn(results, name);
        const keys = series?.keysIn(results);
        return { ...parsed.render?.(results, name), keys: located.map((bucket) => keys?.get(bucket)) };
      },
    };
  };

const extendedStats: PipelineParser = (body) => {
  const members = new Members(body, [...COMMON, 'sigma']);
  const render = numbersRenderer(members);
  return {
    ...summary(members, 'extended_stats_bucket', EXTENDED_NUMBERS, {
      sigma: members.get('sigma')?.number(0),
    }),
    render(results, name) {
      const { values } = metricIn(results, name);
      const bounds = Object.entries(render(values, DEVIATION_BOUNDS));
      const texts = bounds.flatMap(([key, text]) =>
        typeof text === 'string' ? [[key.replace('_as_string', ''), text] as const] : [],
      );
      return {
        ...render(values, EXTENDED_STATS),
        std_deviation_bounds: objectFrom(bounds.filter(([key]) => Object.hasOwn(DEVIATION_BOUNDS, key))),
        std_deviation_bounds_as_string: texts.length > 0 ? objectFrom(texts) : undefined,
      };
    },
  };
};

function readPercents(given: JsonReader): number[] {
  const percents = given.items().map((item) => {
    if (item.number() >= 0 && item.number() <= 100) return item.number();
    throw item.mustBe('a number from 0 to 100');
  });
  if (percents.length > 0 && percents.length <= MAX_PERCENTS) return percents;
  throw given.mustBe(`a list of 1 to ${MAX_PERCENTS} percents`);
}

const percentiles: PipelineParser = (body) => {
  const members = new Members(body, [...COMMON, 'percents', 'keyed']);
  const percents = members.read('percents', readPercents) ?? DEFAULT_PERCENTS;
  const isKeyed = members.get('keyed')?.boolean() ?? true;
  const numbers = objectFrom(percents.map((percent) => [doubleText(percent), String(percent)]));
  const render = numbersRenderer(members);
  return {
    ...summary(members, 'percentiles_bucket', numbers, { percents }),
    render(results, name) {
      const { values } = metricIn(results, name);
      if (isKeyed) return { values: render(values, numbers) };
      return { values: percents.map((key) => ({ key, ...render(values, { value: String(key) }) })) };
    },
  };
};

export const SUMMARY_PARSERS: Readonly<Record<string, PipelineParser>> = {
  avg_bucket: plain({ value: 'avg' }),
  sum_bucket: plain({ value: 'sum' }),
  min_bucket: extreme('min'),
  max_bucket: extreme('max'),
  stats_bucket: plain(STATS, 'stats_bucket'),
  extended_stats_bucket: extendedStats,
  percentiles_bucket: percentiles,
};
