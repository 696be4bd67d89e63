import { type JsonObject, type JsonValue, objectFrom } from '../json/value.ts';
import type { CompiledScript } from './compile.ts';
import { DocMap, type DocFields, type DocReader } from './library/doc-values.ts';
import { run } from './run.ts';
import { asBoolean, asNumeric } from './runtime/casts.ts';
import { mapFromJson } from './runtime/from-json.ts';
import { double, toDouble } from './runtime/numbers.ts';
import { jsonFrom } from './runtime/to-json.ts';
import { toText, type Value } from './runtime/values.ts';

/** A script of a search, bound to one index. Each run gets its own `params`, so no document affects another. */
export interface SearchScript {
  readonly compiled: CompiledScript;
  readonly params: JsonObject;
  readonly fields: DocFields;
}

/** Runs a script on one document. A script of the context `filter` cannot see the score. */
export type RunScript<Result> = (script: SearchScript, read: DocReader, score: number) => Result;

function returning<Result>(convert: (value: Value) => Result): RunScript<Result> {
  return ({ compiled, params, fields }, read, score) =>
    run(compiled, compiled.context, () => {
      const variables: Value[] = [mapFromJson(params), new DocMap(fields, read)];
      if (compiled.context === 'score') variables.push(double(score));
      return convert(compiled.main(variables));
    });
}

export const runForBoolean = returning(asBoolean);
export const runForNumber = returning((value) => toDouble(asNumeric(value)));

/** For a sort, in which null is a missing value. */
export const runForOptionalNumber = returning((value) =>
  value === null ? null : toDouble(asNumeric(value)),
);
export const runForOptionalText = returning((value) => (value === null ? null : toText(value)));

/** For a script field, which may also read the document's source as `params._source`. */
export function runForJson(
  script: SearchScript,
  read: DocReader,
  score: number,
  source: JsonObject,
): JsonValue {
  const params = objectFrom([...Object.entries(script.params), ['_source', source]]);
  return returning(jsonFrom)({ ...script, params }, read, score);
}
