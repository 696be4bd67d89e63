import { detectClock } from '../dates/clock.ts';
import { detectDate } from '../dates/detect.ts';
import { isJsonNumber, isJsonObject, type JsonObject, type JsonValue } from '../json/value.ts';
import { declareField, namesType } from './declaration.ts';
import { applyDynamicTemplates, widenIn } from './dynamic-templates.ts';
import type { FieldDeclaration, FieldEntry } from './entry.ts';
import type { FieldLookup } from './mapping.ts';
import type { MappingOptions } from './options.ts';
import type { Dynamic } from './parameters.ts';
import { ancestorsOf } from './paths.ts';
import type { ValueKind } from './types/descriptor.ts';
import { DECIMAL } from './types/numbers.ts';
import { isDateParts, isWrapper, wrapperDefinition } from './wrapper.ts';

interface Detection {
  readonly kind: ValueKind;
  readonly definition: JsonObject & { readonly type: string };
}

const LONG: Detection = { kind: 'long', definition: { type: 'long' } };
const DOUBLE: Detection = { kind: 'double', definition: { type: 'double' } };

/** A string can be searched by word, and sorted or grouped as a whole. */
export const TEXT_WITH_KEYWORD = {
  type: 'text',
  fields: { keyword: { type: 'keyword', ignore_above: 256 } },
};
const TEXT: Detection = { kind: 'string', definition: TEXT_WITH_KEYWORD };

/** A list of objects keeps its items apart, and its fields can still be searched as those of an object. */
export const NESTED_LIST = { type: 'nested', include_in_parent: true };

/** The mapped entries above a path, nearest first. */
export const parentsOf = (lookup: FieldLookup, path: string): FieldEntry[] =>
  [...ancestorsOf(path)].flatMap((parent) => lookup.entry(parent) ?? []);

/** The `dynamic` setting that applies to a new field under these objects. */
export function dynamicUnder(parents: readonly FieldEntry[], options: MappingOptions): Dynamic {
  if (options.enabled === false || parents.some(({ parameters }) => parameters.enabled === false))
    return 'false';
  return (
    parents.find(({ parameters }) => parameters.dynamic)?.parameters.dynamic ?? options.dynamic ?? 'true'
  );
}

/** Maps a new field by its first value. Returns nothing while there is only `null` to go by. */
export function detectField(
  path: string,
  values: readonly JsonValue[],
  options: MappingOptions,
  isList = false,
): FieldDeclaration[] {
  const first = values.find((value) => value !== null);
  if (first === undefined) return [];
  const wrapper = isWrapper(first) ? wrapperDefinition(first) : undefined;
  if (wrapper && namesType(wrapper)) return declareField(path, wrapper);

  const samples = isWrapper(first) ? [first._value].flat().filter((value) => value !== null) : values;
  const sample = samples.find((value) => value !== null);
  if (sample === undefined) return [];
  const detected = detect(sample, options);
  // A list such as [1, 2.5] counts as doubles, though its first number is whole.
  const { kind, definition } =
    detected === LONG && samples.some((value) => isJsonNumber(value) && !isWhole(String(value)))
      ? DOUBLE
      : detected;

  if (wrapper) return declareField(path, { ...definition, ...widenIn(wrapper, definition.type), ...wrapper });
  const templated = applyDynamicTemplates(options.dynamic_templates ?? [], path, {
    kind,
    type: definition.type,
  });
  if (isList && kind === 'object' && templated === undefined) return declareField(path, NESTED_LIST);
  // If a template keeps a detected date's type, the field also keeps the detected format, or it could not read the value.
  const keepsFormat = isJsonObject(templated) && kind === 'date' && templated.type === definition.type;
  return declareField(
    path,
    keepsFormat
      ? { ...definition, ...templated }
      : (templated ?? { ...definition, ...widenIn({}, definition.type) }),
  );
}

const isWhole = (text: string): boolean => /^[+-]?\d+$/.test(text);

function detect(value: JsonValue, options: MappingOptions): Detection {
  if (typeof value === 'string') return detectString(value, options);
  if (typeof value === 'boolean') return { kind: 'boolean', definition: { type: 'boolean' } };
  if (isJsonNumber(value)) return isWhole(String(value)) ? LONG : DOUBLE;
  if (isDateParts(value)) return { kind: 'date', definition: { type: 'datetime' } };
  return { kind: 'object', definition: { type: 'object' } };
}

function detectString(text: string, options: MappingOptions): Detection {
  if (DECIMAL.test(text)) {
    if (!options.numeric_detection) return TEXT;
    return isWhole(text) ? LONG : DOUBLE;
  }
  const date = options.date_detection === false ? undefined : detectDate(text, options.dynamic_date_formats);
  if (date)
    return { kind: 'date', definition: { type: date.kind, ...(date.format && { format: date.format }) } };
  const clock = options.time_detection ? detectClock(text) : undefined;
  return clock ? { kind: 'string', definition: { type: clock } } : TEXT;
}
