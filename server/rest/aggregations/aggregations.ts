// Elasticsearch's `aggs`. A parser of kinds/ lowers one type of aggregation to the engine's options, and says how to
// render its result (parser.ts). This file reads the tree of a request, and run.ts runs it and renders the reply.
import { suggest } from '../../common/suggest.ts';
import { type AggregationKind, isMetric } from '../../engine/aggregations/aggregation.ts';
import type { JsonReader } from '../../json/reader.ts';
import { quote } from '../../json/stringify.ts';
import type { Members } from '../members.ts';
import { composite } from './kinds/composite.ts';
import { filter, filters, global, missing } from './kinds/filters.ts';
import { geoBounds, geoCentroid, geoDistance, geohashGrid, geotileGrid } from './kinds/geo.ts';
import { autoDateHistogram, dateHistogram, dayOfWeek, histogram, hourOfDay } from './kinds/histograms.ts';
import { ipRange } from './kinds/ip-range.ts';
import { multiTerms } from './kinds/multi-terms.ts';
import { nested, reverseNested } from './kinds/nested.ts';
import { dateRange, range } from './kinds/ranges.ts';
import { medianAbsoluteDeviation, percentileRanks, percentiles } from './kinds/percentiles.ts';
import { STATS_PARSERS } from './kinds/stats.ts';
import { terms } from './kinds/terms.ts';
import { topHits } from './kinds/top-hits.ts';
import { weightedAvg } from './kinds/weighted-avg.ts';
import type { Contents, NamedAggregation, NamedPipeline, Parser } from './parser.ts';
import { PIPELINE_PARSERS } from './pipelines/pipelines.ts';

/** For each of the engine's kinds, the types of Elasticsearch's that are lowered to it. */
const PARSERS: { readonly [Kind in AggregationKind]: Readonly<Record<string, Parser<Kind>>> } = {
  dateHistogram: { date_histogram: dateHistogram, auto_date_histogram: autoDateHistogram },
  histogram: { histogram },
  hourOfDay: { hour_of_day: hourOfDay },
  dayOfWeek: { day_of_week: dayOfWeek },
  terms: { terms },
  multiTerms: { multi_terms: multiTerms },
  composite: { composite },
  range: { range },
  dateRange: { date_range: dateRange },
  ipRange: { ip_range: ipRange },
  global: { global },
  filter: { filter },
  filters: { filters },
  missing: { missing },
  nested: { nested },
  reverseNested: { reverse_nested: reverseNested },
  stats: STATS_PARSERS,
  percentiles: { percentiles },
  percentileRanks: { percentile_ranks: percentileRanks },
  medianAbsoluteDeviation: { median_absolute_deviation: medianAbsoluteDeviation },
  weightedAvg: { weighted_avg: weightedAvg },
  topHits: { top_hits: topHits },
  geoDistance: { geo_distance: geoDistance },
  geohashGrid: { geohash_grid: geohashGrid },
  geotileGrid: { geotile_grid: geotileGrid },
  geoBounds: { geo_bounds: geoBounds },
  geoCentroid: { geo_centroid: geoCentroid },
};

const parsersByType = new Map(Object.values(PARSERS).flatMap((parsers) => Object.entries<Parser>(parsers)));
const NESTING = ['aggs', 'aggregations'];

/** Reads the `aggs` of a search, or of an aggregation. Any unknown key in them is an error. */
export function readAggregationsIn(parent: Pick<Members, 'get'>): Contents {
  const [aggregations, twice] = NESTING.flatMap((key) => parent.get(key) ?? []);
  if (twice) throw twice.error('cannot stand beside "aggs"', 'Keep one of the two.');
  if (!aggregations) return { children: [], pipelines: [] };
  const all = [...aggregations.members()].map(([name, given]) => {
    if (/^$|[[\]>]/.test(name))
      throw aggregations.error(
        `cannot have one named ${quote(name)}`,
        'Give a name with no "[", "]" or ">".',
      );
    return readNamed(name, given);
  });
  return {
    children: all.filter((one) => 'definition' in one),
    pipelines: all.filter((one) => 'gaps' in one),
  };
}

function readNamed(name: string, given: JsonReader): NamedAggregation | NamedPipeline {
  const members = given.members();
  const [own, other] = [...members].filter(([key]) => key !== 'meta' && !NESTING.includes(key));
  if (!own || other) throw given.mustBe('an object with exactly one kind of aggregation');

  const [type, body] = own;
  const meta = members.get('meta')?.object();
  const contents = readAggregationsIn(members);
  const parsed = parsersByType.get(type)?.(body, contents.children) ?? PIPELINE_PARSERS.get(type)?.(body);
  if (!parsed) {
    const known = [...parsersByType.keys(), ...PIPELINE_PARSERS.keys()];
    throw given.error(`does not support the aggregation ${quote(type)}`, suggest(type, known));
  }
  const isPipeline = 'gaps' in parsed;
  if ((isPipeline || isMetric(parsed.definition)) && !isEmpty(contents)) {
    const what = isPipeline ? 'pipeline' : 'metric';
    throw given.error(`is a ${what}, which has no buckets to aggregate`, 'Put its "aggs" beside it.');
  }
  return isPipeline ? { ...parsed, name, body, meta } : { ...parsed, ...contents, name, type, meta };
}

export const isEmpty = ({ children, pipelines }: Contents): boolean =>
  children.length + pipelines.length === 0;
