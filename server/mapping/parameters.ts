import type { JsonReader } from '../json/reader.ts';
import type { JsonObject, JsonValue } from '../json/value.ts';
import { defaultAccuracy, type LevelName, readAccuracy } from './accuracy-levels.ts';
import {
  CLOCK_TYPES,
  DATE_TYPES,
  FIELD_TYPES,
  type FieldType,
  type MappingType,
  NUMBER_TYPES,
} from './field-types.ts';
import { DEFAULT_INDEX_MODE, readIndexMode } from './index-mode.ts';

export type Dynamic = 'true' | 'false' | 'strict';

/** A field's parameters under the names that mappings use: Elasticsearch's, then Xapiand's, then ours. */
export type Parameters = Readonly<{
  boost?: number;
  coerce?: boolean;
  doc_values?: boolean;
  dynamic?: Dynamic;
  enabled?: boolean;
  format?: string;
  ignore_above?: number;
  ignore_malformed?: boolean;
  index?: boolean;
  locale?: string;
  meta?: JsonObject;
  null_value?: JsonValue;
  store?: boolean;
  _accuracy?: readonly LevelName[];
  _index?: string;
  _prefix?: string;
  _slot?: number;
  _weight?: number | readonly number[];
  index_sort?: boolean;
}>;

export type ParameterName = keyof Parameters;

interface ParameterRule<Name extends ParameterName> {
  readonly types: readonly MappingType[];
  read(reader: JsonReader, type: MappingType): Parameters[Name];
  /** Stated where a fixed parameter has one, so that spelling out a default is no change. */
  defaultFor?(type: MappingType): Parameters[Name];
  /** Whether it may change on an existing field: true when what is stored stays right. */
  readonly updatable?: boolean;
}

const except = (...types: FieldType[]): FieldType[] => FIELD_TYPES.filter((type) => !types.includes(type));
const ORDERED = [...DATE_TYPES, ...CLOCK_TYPES, ...NUMBER_TYPES];
const flag = (reader: JsonReader): boolean => reader.boolean();
const text = (reader: JsonReader): string => reader.string();

export const readDynamic = (reader: JsonReader): Dynamic => reader.choice(['true', 'false', 'strict']);

export const PARAMETERS: { readonly [Name in ParameterName]-?: ParameterRule<Name> } = {
  boost: { types: except('binary'), read: (reader) => reader.number(0), updatable: true },
  coerce: { types: NUMBER_TYPES, read: flag, updatable: true },
  doc_values: { types: except('text'), read: flag, defaultFor: (type) => type !== 'binary' },
  dynamic: { types: ['object'], read: readDynamic, updatable: true },
  enabled: { types: ['object'], read: flag, defaultFor: () => true },
  format: {
    types: DATE_TYPES,
    read: text,
    defaultFor: (type) => (type === 'date' ? 'strict_date_optional_time||epoch_millis' : undefined),
  },
  ignore_above: { types: ['keyword'], read: (reader) => reader.integer(0), updatable: true },
  ignore_malformed: { types: [...ORDERED, 'ip', 'boolean'], read: flag, updatable: true },
  index: { types: except('binary'), read: flag, defaultFor: () => true },
  locale: { types: DATE_TYPES, read: text },
  meta: { types: FIELD_TYPES, read: readMeta, updatable: true },
  null_value: { types: except('text', 'binary'), read: ({ value }) => value ?? undefined },
  store: { types: FIELD_TYPES, read: flag, defaultFor: () => false },
  _accuracy: { types: ORDERED, read: readAccuracy, defaultFor: defaultAccuracy },
  _index: {
    types: [...except('binary'), 'object'],
    read: readIndexMode,
    defaultFor: () => DEFAULT_INDEX_MODE,
  },
  _prefix: { types: except('binary'), read: readPrefix },
  _slot: { types: FIELD_TYPES, read: (reader) => reader.integer(0, 2 ** 32 - 1) },
  _weight: { types: [...except('binary'), 'object'], read: readWeight, defaultFor: () => 1 },
  index_sort: { types: except('text', 'binary'), read: flag, updatable: true },
};

export const PARAMETER_NAMES = Object.keys(PARAMETERS) as ParameterName[];

export function parameterNamesOf(type: MappingType): ParameterName[] {
  return PARAMETER_NAMES.filter((name) => PARAMETERS[name].types.includes(type));
}

export function readParameters(members: ReadonlyMap<string, JsonReader>, type: MappingType): Parameters {
  const entries = PARAMETER_NAMES.map((name) => {
    const reader = members.get(name);
    return [name, reader && PARAMETERS[name].read(reader, type)] as const;
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** Elasticsearch's limits. */
const META = { entries: 5, keyLength: 20, valueLength: 50 };

function readMeta(reader: JsonReader): JsonObject {
  const members = [...reader.members()];
  const fits = ([key, value]: [string, JsonReader]): boolean =>
    key.length <= META.keyLength && value.string().length <= META.valueLength;
  if (members.length <= META.entries && members.every(fits)) return reader.object();
  throw reader.mustBe(
    `at most ${META.entries} entries, with keys of up to ${META.keyLength} characters and values of up to ${META.valueLength}`,
  );
}

const MAX_PREFIX_LENGTH = 64;

function readPrefix(reader: JsonReader): string {
  const prefix = reader.string();
  if (prefix.length > 0 && prefix.length <= MAX_PREFIX_LENGTH) return prefix;
  throw reader.mustBe(`a string of 1 to ${MAX_PREFIX_LENGTH} characters`);
}

const MAX_WEIGHT = 1_000_000;

function readWeight(reader: JsonReader): number | number[] {
  const weights = reader.items().map((item) => item.integer(1, MAX_WEIGHT));
  if (weights.length === 0) throw reader.mustBe('a weight, or a list of at least one');
  return weights.length === 1 ? (weights[0] ?? 1) : weights;
}
