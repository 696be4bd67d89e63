import { itemAt } from '../../../common/collections.ts';
import type { Pacer } from '../../../common/pace.ts';
import { compareValues, type Value } from '../../../mapping/value.ts';
import {
  type BucketScript,
  type BucketVariables,
  computeForBucket,
  computeForWindow,
  testBucket,
} from '../../../script/bucket-context.ts';
import { compileScript, type ScriptContext } from '../../../script/compile.ts';
import type { ResolvedScript, Script } from '../../../script/request.ts';
import { type Bucket, computed, type Result } from '../result.ts';
import { differences, overWindows, runningTotals } from '../series.ts';
import { type Input, type Inputs, type Step, valueIn } from './pipeline.ts';

/** A bucket to which pipelines add their results. */
export interface OpenBucket extends Bucket {
  readonly results: Map<string, Result>;
}

type Buckets = readonly OpenBucket[];

/** Returns the buckets that remain. */
export type RunStep = (buckets: Buckets) => Buckets | Promise<Buckets>;

export interface StepContext {
  readonly pacer: Pacer;
  readonly resolveScript: (script: Script) => ResolvedScript;
}

/** Compiles a step's script, so that a fault in it is found before the buckets are counted. */
export function planStep(step: Step, { pacer, resolveScript }: StepContext): RunStep {
  const { name, gaps } = step;
  const seriesOf = (buckets: Buckets, input: Input): number[] =>
    buckets.map((bucket) => valueIn(bucket, input, gaps) ?? NaN);
  const variablesOf = (bucket: Bucket, inputs: Inputs): BucketVariables =>
    [...inputs].map(([variable, input]) => [variable, valueIn(bucket, input, gaps)]);

  function compile(script: Script, context: ScriptContext): BucketScript {
    const { source, params } = resolveScript(script);
    return { compiled: compileScript(source, context), params };
  }
  /** A bucket whose value is undefined gets no result. */
  function add(buckets: Buckets, values: readonly (number | undefined)[]): Buckets {
    for (const [at, value] of values.entries())
      if (value !== undefined) itemAt(buckets, at).results.set(name, computed({ value }));
    return buckets;
  }

  switch (step.kind) {
    case 'derivative':
      return (buckets) => addDerivatives(step, buckets);
    case 'cumulativeSum':
      return (buckets) => add(buckets, runningTotals(seriesOf(buckets, step.input)));
    case 'serialDifference':
      return (buckets) => {
        const changes = differences(seriesOf(buckets, step.input), step.lag);
        return add(
          buckets,
          changes.map((change) => (Number.isNaN(change) ? undefined : change)),
        );
      };
    case 'movingFunction': {
      const script = compile(step.script, 'window');
      return async (buckets) => {
        // A skipped bucket takes no place in a window.
        const kept = buckets.filter((bucket) => !isGap(valueIn(bucket, step.input, gaps)));
        const summarise = (values: readonly number[]): number => computeForWindow(script, values);
        add(kept, await overWindows(seriesOf(kept, step.input), step.window, summarise, pacer));
        return buckets;
      };
    }
    case 'script': {
      const script = compile(step.script, 'bucket');
      return async (buckets) => {
        const values = await pacer.map(buckets, (bucket) => {
          const variables = variablesOf(bucket, step.inputs);
          const isSkipped = gaps !== 'insert_zeros' && variables.some(([, value]) => isGap(value));
          return isSkipped ? undefined : computeForBucket(script, variables);
        });
        return add(buckets, values);
      };
    }
    case 'selector': {
      const script = compile(step.script, 'bucket');
      return async (buckets) => {
        const stays = await pacer.map(buckets, (one) => testBucket(script, variablesOf(one, step.inputs)));
        return buckets.filter((_, at) => stays[at]);
      };
    }
    case 'sort':
      return (buckets) => sorted(step, buckets).slice(step.from, step.from + (step.size ?? Infinity));
  }
}

const isGap = (value: number | undefined): boolean => value === undefined || Number.isNaN(value);

function addDerivatives(step: Step & { kind: 'derivative' }, buckets: Buckets): Buckets {
  const { name, input, gaps, unit = NaN } = step;
  const values = buckets.map((bucket) => valueIn(bucket, input, gaps));
  const changes = differences(values.map(Number), 1);
  const distances = differences(
    buckets.map(({ key }) => Number(key)),
    1,
  );
  for (const [at, value] of changes.entries()) {
    if (values[at] === undefined || values[at - 1] === undefined) continue;
    const perUnit = value / (itemAt(distances, at) / unit);
    itemAt(buckets, at).results.set(name, computed({ value, perUnit }));
  }
  return buckets;
}

/** A gap comes last. A bucket that has a gap for every key is dropped. Ties keep their order. */
function sorted({ keys, gaps }: Step & { kind: 'sort' }, buckets: Buckets): Buckets {
  if (keys.length === 0) return buckets;
  const valuesOf = (bucket: Bucket): (Value | undefined)[] =>
    keys.map(({ by }) => {
      if (by === 'key') return bucket.key;
      const value = valueIn(bucket, by, gaps);
      return isGap(value) ? undefined : value;
    });
  function compare(left: readonly (Value | undefined)[], right: readonly (Value | undefined)[]): number {
    for (const [at, { direction }] of keys.entries()) {
      const [first, second] = [left[at], right[at]];
      const order =
        first === undefined || second === undefined
          ? Number(first === undefined) - Number(second === undefined)
          : compareValues(first, second) * direction;
      if (order !== 0) return order;
    }
    return 0;
  }
  return buckets
    .map((bucket) => ({ bucket, values: valuesOf(bucket) }))
    .filter(({ values }) => values.some((value) => value !== undefined))
    .sort((left, right) => compare(left.values, right.values))
    .map(({ bucket }) => bucket);
}
