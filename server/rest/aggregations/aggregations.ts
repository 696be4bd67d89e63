// Elasticsearch's `aggs`. A parser of kinds/ lowers one type of aggregation to the engine's options, and says how to
// render its result (parser.ts). This file walks the tree, on the way in and on the way out.
import { suggest } from '../../common/suggest.ts';
import { aggregate } from '../../engine/aggregations/aggregate.ts';
import { type Aggregation, type AggregationKind, isMetric } from '../../engine/aggregations/aggregation.ts';
import type { Results } from '../../engine/aggregations/result.ts';
import type { Search } from '../../engine/search/search.ts';
import type { JsonReader } from '../../json/reader.ts';
import { quote } from '../../json/stringify.ts';
import { objectFrom } from '../../json/value.ts';
import type { Members } from '../members.ts';
import { filter, filters, missing } from './kinds/filters.ts';
import { geoBounds, geoCentroid, geoDistance, geohashGrid, geotileGrid } from './kinds/geo.ts';
import { autoDateHistogram, dateHistogram, dayOfWeek, histogram, hourOfDay } from './kinds/histograms.ts';
import { nested, reverseNested } from './kinds/nested.ts';
import { dateRange, range } from './kinds/ranges.ts';
import { STATS_PARSERS } from './kinds/stats.ts';
import { asTermsFailure, terms } from './kinds/terms.ts';
import { topHits } from './kinds/top-hits.ts';
import type { NamedAggregation, Parser } from './parser.ts';

/** For each of the engine's kinds, the types of Elasticsearch's that are lowered to it. */
const PARSERS: { readonly [Kind in AggregationKind]: Readonly<Record<string, Parser<Kind>>> } = {
  dateHistogram: { date_histogram: dateHistogram, auto_date_histogram: autoDateHistogram },
  histogram: { histogram },
  hourOfDay: { hour_of_day: hourOfDay },
  dayOfWeek: { day_of_week: dayOfWeek },
  terms: { terms },
  range: { range },
  dateRange: { date_range: dateRange },
  filter: { filter },
  filters: { filters },
  missing: { missing },
  nested: { nested },
  reverseNested: { reverse_nested: reverseNested },
  stats: STATS_PARSERS,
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
export function readAggregationsIn(parent: Pick<Members, 'get'>): NamedAggregation[] {
  const [aggregations, twice] = NESTING.flatMap((key) => parent.get(key) ?? []);
  if (twice) throw twice.error('cannot stand beside "aggs"', 'Keep one of the two.');
  if (!aggregations) return [];
  return [...aggregations.members()].map(([name, given]) => {
    if (/^$|[[\]>]/.test(name))
      throw aggregations.error(
        `cannot have one named ${quote(name)}`,
        'Give a name with no "[", "]" or ">".',
      );
    return readNamed(name, given);
  });
}

function readNamed(name: string, given: JsonReader): NamedAggregation {
  const members = given.members();
  const [own, other] = [...members].filter(([key]) => key !== 'meta' && !NESTING.includes(key));
  if (!own || other) throw given.mustBe('an object with exactly one kind of aggregation');

  const [type, body] = own;
  const parse = parsersByType.get(type);
  if (!parse)
    throw given.error(`does not support the aggregation ${quote(type)}`, suggest(type, parsersByType.keys()));
  const children = readAggregationsIn(members);
  const parsed = parse(body, children);
  if (isMetric(parsed.definition) && children.length > 0)
    throw given.error('is a metric, which has no buckets to aggregate', 'Put its "aggs" beside it.');
  return { ...parsed, name, type, children, meta: members.get('meta')?.object() };
}

/** The `aggregations` of a reply. With `typedKeys`, each name starts with its type, as in `avg#delay`. */
export async function runAggregations(
  search: Search,
  named: readonly NamedAggregation[],
  { typedKeys, totalAsInt }: { readonly typedKeys: boolean; readonly totalAsInt: boolean },
): Promise<object | undefined> {
  if (named.length === 0) return undefined;

  function render(level: readonly NamedAggregation[], results: Results): object {
    return objectFrom(
      level.map((one) => {
        const body = one.render(results, one.name, (bucket) => ({
          doc_count: bucket.count,
          ...render(one.children, bucket.results),
        }));
        const key = typedKeys ? `${one.typedKeyOf?.(results, one.name) ?? one.type}#${one.name}` : one.name;
        return [key, { meta: one.meta, ...body }];
      }),
    );
  }
  try {
    const rendered = render(named, await aggregate(search, named.map(toAggregation)));
    for (const one of named.flatMap(withDescendants)) await one.finish?.(search, totalAsInt);
    return rendered;
  } catch (error) {
    throw asTermsFailure(error);
  }
}

const withDescendants = (one: NamedAggregation): NamedAggregation[] => [
  one,
  ...one.children.flatMap(withDescendants),
];

function toAggregation({ name, definition, children }: NamedAggregation): Aggregation {
  const named = { name, ...definition };
  return isMetric(named) ? named : { aggregations: children.map(toAggregation), ...named };
}
