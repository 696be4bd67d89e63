import type {
  InputFieldMap,
  InputShapeFromFields,
  ObjectRef,
  OutputShape,
  OutputType,
  TypeParam,
} from '@pothos/core';
import { getOrCreate, itemAt } from '../../../common/collections.ts';
import { KalendsError } from '../../../common/errors.ts';
import { giveWay } from '../../../common/pace.ts';
import type {
  AggregationKind,
  AggregationDefinition,
  OptionsOf,
} from '../../../engine/aggregations/aggregation.ts';
import {
  bucketsIn,
  type BucketsResult,
  metricIn,
  type MetricValues,
  type Results,
} from '../../../engine/aggregations/result.ts';
import type { SchemaTypes } from '../../builder.ts';
import type { Selected } from '../../selection.ts';
import type { ShownBucket } from './buckets.ts';
import { type ValuesArgs, toValuesOptions } from './values.ts';

type Types = PothosSchemaTypes.ExtendDefaultTypes<SchemaTypes>;

/** A field's type, and how to take its value from the engine's results. */
interface Output {
  readonly type: TypeParam<Types>;
  readonly isNullable?: true;
  /** Whether the buckets are under its field `buckets`. */
  readonly holdsBuckets?: true;
  read(results: Results, name: string, context: object): unknown;
}

/** A field of `Aggregatable`. */
export interface AggregationField<Kind extends AggregationKind = AggregationKind> {
  readonly description: string;
  readonly args: InputFieldMap;
  readonly output: Output;
  /** What to ask the engine when an operation selects the field. */
  lower(selected: Selected): AggregationDefinition<Kind>;
}

/** An argument that is no option of the engine's would be ignored, so this makes it a compile error. */
type OnlyOptions<Args, Kind extends AggregationKind> = Record<
  Exclude<keyof Args, keyof OptionsOf<Kind>>,
  never
>;

/** Describes a field, and has the compiler check that its arguments make the options of an engine's kind. */
export function aggregationField<Kind extends AggregationKind, Args extends InputFieldMap>(
  kind: Kind,
  field: {
    readonly description: string;
    readonly args: Args & NoInfer<OnlyOptions<Args, Kind>>;
    readonly output: Output;
    readonly toOptions: (args: ValuesArgs<InputShapeFromFields<Args>>, selected: Selected) => OptionsOf<Kind>;
  },
): AggregationField<Kind> {
  const { description, args, output, toOptions } = field;
  return {
    description,
    args,
    output,
    lower(selected) {
      // GraphQL has coerced them by `args`, exactly as it does for a resolver.
      const given = selected.args as InputShapeFromFields<Args>;
      return { kind, options: toOptions(toValuesOptions(given), selected) };
    },
  };
}

export const bucketList = (type: ObjectRef<Types, ShownBucket>): Output => ({
  type: [type],
  read: pacedBuckets,
});

export const singleBucket = (type: ObjectRef<Types, ShownBucket>): Output => ({
  type,
  read: (...call) => itemAt(pacedBuckets(...call), 0),
});

/** The result of an aggregation that tells more than its buckets. */
export interface ShownBuckets extends BucketsResult {
  shown(): (ShownBucket | Promise<ShownBucket>)[];
}

export const bucketHolder = (type: ObjectRef<Types, ShownBuckets>): Output => ({
  type,
  holdsBuckets: true,
  read: (results, name, context): ShownBuckets => ({
    shown: () => pacedBuckets(results, name, context),
    ...bucketsIn(results, name),
  }),
});

/** What is selected in each bucket of an aggregation. */
export function selectedInBuckets({ output }: AggregationField, selected: Selected): Selected[] {
  if (!output.holdsBuckets) return selected.children();
  const [buckets, again] = selected.children().filter(({ name }) => name === 'buckets');
  if (!again) return buckets?.children() ?? [];
  throw new KalendsError('INVALID_QUERY', `The buckets of "${selected.key}" are selected under two names.`, {
    field: again.key,
    hint: 'Select them once, with all that you need of each.',
  });
}

export const metric = <Type extends OutputType<Types>>(
  type: Type,
  read: (values: MetricValues) => OutputShape<Types, Type>,
): Output => ({ type, read: (results, name) => read(metricIn(results, name).values) });

export const optionalMetric = <Type extends OutputType<Types>>(
  type: Type,
  read: (values: MetricValues) => OutputShape<Types, Type> | undefined,
): Output => ({ type, isNullable: true, read: (results, name) => read(metricIn(results, name).values) });

/** GraphQL completes a list without a pause, so a request's buckets are handed to it this many at a time. */
const BUCKETS_AT_ONCE = 256;

interface Pace {
  /** How many the request has been handed. */
  buckets: number;
  /** What the latest of them wait for. */
  pause?: Promise<void>;
}

const paces = new WeakMap<object, Pace>();

function pacedBuckets(
  results: Results,
  name: string,
  context: object,
): (ShownBucket | Promise<ShownBucket>)[] {
  const { buckets, display } = bucketsIn(results, name);
  const pace = getOrCreate(paces, context, (): Pace => ({ buckets: 0 }));
  return buckets.map((bucket) => {
    const shown = { display, ...bucket };
    if (++pace.buckets % BUCKETS_AT_ONCE === 0) pace.pause = giveWay();
    return pace.pause?.then(() => shown) ?? shown;
  });
}
