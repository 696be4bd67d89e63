// Aggregations are the fields of `Aggregatable`, which searches and buckets implement. The engine plans a whole tree
// at once, so the fields of a search read ahead through all that is selected under them, and run it together. Those of
// a bucket only look their results up. Each module of kinds/ has the types and arguments of its fields (field.ts).
import type { GraphQLResolveInfo } from 'graphql';
import { aggregate } from '../../../engine/aggregations/aggregate.ts';
import {
  type Aggregation,
  type AggregationKind,
  isMetric,
} from '../../../engine/aggregations/aggregation.ts';
import { checkAggregationCount } from '../../../engine/aggregations/limits.ts';
import type { Results } from '../../../engine/aggregations/result.ts';
import type { Search } from '../../../engine/search/search.ts';
import { builder } from '../../builder.ts';
import { readAhead, type Selected } from '../../selection.ts';
import { AggregatableRef } from './buckets.ts';
import { type AggregationField, selectedInBuckets } from './field.ts';
// schema.graphql lists their types in this order.
import { autoDateHistogram, dateHistogram } from './kinds/date-histogram.ts';
import { terms, topTerms } from './kinds/terms.ts';
import { multiTerms } from './kinds/multi-terms.ts';
import { composite } from './kinds/composite.ts';
import { histogram } from './kinds/histogram.ts';
import { dayOfWeek, hourOfDay } from './kinds/cycles.ts';
import { dateRange, range } from './kinds/ranges.ts';
import { ipRange } from './kinds/ip-range.ts';
import { filter, filters, global, missing } from './kinds/filters.ts';
import { nested, reverseNested } from './kinds/nested.ts';
import { cardinality, stats } from './kinds/stats.ts';
import { median, medianAbsoluteDeviation, percentileRanks, percentiles } from './kinds/percentiles.ts';
import { weightedAvg } from './kinds/weighted-avg.ts';
import { topHits } from './kinds/top-hits.ts';
import { geoBounds, geoCentroid, geoDistance, geohashGrid, geotileGrid } from './kinds/geo.ts';
import { toContents } from './trends.ts';

/** Each of the engine's kinds has a field of its name. A kind may have more, as `stats` has `cardinality`. */
const FIELDS = {
  dateHistogram,
  autoDateHistogram,
  histogram,
  terms,
  topTerms,
  multiTerms,
  composite,
  hourOfDay,
  dayOfWeek,
  range,
  dateRange,
  ipRange,
  global,
  filter,
  filters,
  missing,
  nested,
  reverseNested,
  stats,
  cardinality,
  percentiles,
  percentileRanks,
  median,
  medianAbsoluteDeviation,
  weightedAvg,
  topHits,
  geoDistance,
  geohashGrid,
  geotileGrid,
  geoBounds,
  geoCentroid,
} satisfies { [Kind in AggregationKind]: AggregationField<Kind> } & Record<string, AggregationField>;

export type AggregationFieldName = keyof typeof FIELDS;

const fieldsByName = new Map<string, AggregationField>(Object.entries(FIELDS));

for (const [name, { description, args, output }] of fieldsByName) {
  builder.interfaceField(AggregatableRef, name, (t) =>
    t.field({
      type: output.type,
      nullable: output.isNullable,
      description,
      args,
      resolve(parent, _args, context, info) {
        const read = (results: Results): unknown => output.read(results, String(info.path.key), context);
        // Under a bucket the results are at hand, and a promise for each would cost as much as computing them.
        const value = 'results' in parent ? read(parent.results) : joinBatch(parent.search, info).then(read);
        // field.ts has checked each `read` against its own type, which Pothos cannot tell from here.
        return value as never;
      },
    }),
  );
}

/** The aggregations that one search's fields have asked for, and their results to come. */
interface Batch {
  readonly selected: Selected[];
  readonly results: Promise<Results>;
}

const batches = new WeakMap<Search, Batch>();

/** GraphQL calls the resolvers of sibling fields without a pause, so a batch that starts just after has them all. */
function joinBatch(search: Search, info: GraphQLResolveInfo): Promise<Results> {
  let batch = batches.get(search);
  if (!batch) {
    const selected: Selected[] = [];
    const results = Promise.resolve().then(() => {
      batches.delete(search);
      return aggregate(search, toAggregations(selected, { aggregations: 0 }));
    });
    batches.set(search, (batch = { selected, results }));
  }
  batch.selected.push(readAhead(info));
  return batch.results;
}

/** It counts them as it goes, because a few fragments can expand to an enormous tree. */
function toAggregations(selection: readonly Selected[], counter: { aggregations: number }): Aggregation[] {
  const count = (): void => checkAggregationCount(++counter.aggregations);
  return selection.flatMap((selected): Aggregation | [] => {
    const field = fieldsByName.get(selected.name);
    if (!field) return [];
    count();
    const named = { name: selected.key, ...field.lower(selected) };
    return isMetric(named)
      ? named
      : {
          ...toContents(selectedInBuckets(field, selected), (inner) => toAggregations(inner, counter), count),
          ...named,
        };
  });
}
