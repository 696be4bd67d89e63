import { detectClock } from '../dates/clock.ts';
import { detectDate } from '../dates/detect.ts';
import { isJsonNumber, isJsonObject, type JsonObject, type JsonValue } from '../json/value.ts';
import { declareField, type FieldDeclaration } from './declaration.ts';
import { applyDynamicTemplates, type ValueKind } from './dynamic-templates.ts';
import type { MappingOptions } from './options.ts';
import { DECIMAL } from './values/integer.ts';
import { isDateParts, isWrapper, wrapperDefinition } from './wrapper.ts';

interface Detection {
  readonly kind: ValueKind;
  readonly definition: JsonObject & { readonly type: string };
}

const LONG: Detection = { kind: 'long', definition: { type: 'long' } };
const FLOAT: Detection = { kind: 'double', definition: { type: 'float' } };
const TEXT: Detection = {
  kind: 'string',
  definition: { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 256 } } },
};

/** Maps a new field by its first value. Returns nothing while there is only `null` to go by. */
export function detectField(
  path: string,
  values: readonly JsonValue[],
  options: MappingOptions,
): FieldDeclaration[] {
  const first = values.find((value) => value !== null);
  if (first === undefined) return [];
  const wrapper = isWrapper(first) ? wrapperDefinition(first) : undefined;
  if (wrapper && ('_type' in wrapper || 'type' in wrapper)) return declareField(path, wrapper);

  const samples = isWrapper(first) ? [first._value].flat().filter((value) => value !== null) : values;
  const sample = samples.find((value) => value !== null);
  if (sample === undefined) return [];
  const detected = detect(sample, options);
  // In [1, 2.5] the first number alone would make a long, and the second would be cut short.
  const { kind, definition } =
    detected === LONG && samples.some((value) => isJsonNumber(value) && !isWhole(String(value)))
      ? FLOAT
      : detected;

  if (wrapper) return declareField(path, { ...definition, ...wrapper });
  const templated = applyDynamicTemplates(options.dynamic_templates ?? [], path, {
    kind,
    type: definition.type,
  });
  // A template that leaves a detected date a date must still be able to read it.
  const keepsFormat = isJsonObject(templated) && kind === 'date' && templated.type === definition.type;
  return declareField(path, keepsFormat ? { ...definition, ...templated } : (templated ?? definition));
}

const isWhole = (text: string): boolean => /^[+-]?\d+$/.test(text);

function detect(value: JsonValue, options: MappingOptions): Detection {
  if (typeof value === 'string') return detectString(value, options);
  if (typeof value === 'boolean') return { kind: 'boolean', definition: { type: 'boolean' } };
  if (isJsonNumber(value)) return isWhole(String(value)) ? LONG : FLOAT;
  if (isDateParts(value)) return { kind: 'date', definition: { type: 'datetime' } };
  return { kind: 'object', definition: { type: 'object' } };
}

function detectString(text: string, options: MappingOptions): Detection {
  if (DECIMAL.test(text)) {
    if (!options.numeric_detection) return TEXT;
    return isWhole(text) ? LONG : FLOAT;
  }
  const date = options.date_detection === false ? undefined : detectDate(text, options.dynamic_date_formats);
  if (date)
    return { kind: 'date', definition: { type: date.kind, ...(date.format && { format: date.format }) } };
  const clock = options.time_detection ? detectClock(text) : undefined;
  return clock ? { kind: 'string', definition: { type: clock } } : TEXT;
}
