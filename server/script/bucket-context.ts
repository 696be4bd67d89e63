import type { JsonObject } from '../json/value.ts';
import type { CompiledScript } from './compile.ts';
import { run } from './run.ts';
import { asBoolean, asNumeric } from './runtime/casts.ts';
import { mapFromJson } from './runtime/from-json.ts';
import { ScriptArray } from './runtime/list.ts';
import { double, toDouble } from './runtime/numbers.ts';
import type { Value } from './runtime/values.ts';

/** A script of a pipeline aggregation. It sees numbers of buckets, and no documents. */
export interface BucketScript {
  readonly compiled: CompiledScript;
  readonly params: JsonObject;
}

/** What a script finds in `params` beside its own. One that is undefined is null there. */
export type BucketVariables = readonly (readonly [name: string, value: number | undefined])[];

const asOptionalNumber = (value: Value): number | undefined =>
  value === null ? undefined : toDouble(asNumeric(value));

function returning<Result>(
  convert: (value: Value) => Result,
): (script: BucketScript, variables: BucketVariables) => Result {
  return ({ compiled, params }, variables) =>
    run(compiled, 'bucket', () => {
      const all = mapFromJson(params);
      for (const [name, value] of variables) all.put(name, value === undefined ? null : double(value));
      return convert(compiled.main([all]));
    });
}

export const computeForBucket = returning(asOptionalNumber);
export const testBucket = returning(asBoolean);

export function computeForWindow({ compiled, params }: BucketScript, values: readonly number[]): number {
  return run(compiled, 'window', () => {
    const window = new ScriptArray('double', values.map(double));
    return asOptionalNumber(compiled.main([mapFromJson(params), window])) ?? NaN;
  });
}
