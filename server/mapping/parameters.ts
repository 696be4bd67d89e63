import type { JsonReader } from '../json/reader.ts';
import { quote } from '../json/stringify.ts';
import { isJsonNumber, type JsonObject, type JsonValue } from '../json/value.ts';
import { type LevelName, readWidths } from './accuracy-levels.ts';
import { DEFAULT_INDEX_MODE, readIndexMode } from './index-mode.ts';

// Every parameter that a field can have, and how it is read. A type's descriptor says which of them it takes.

export type Dynamic = 'true' | 'false' | 'strict';

/** How a `dense_vector` measures nearness. */
export const SIMILARITIES = ['cosine', 'dot_product', 'l2_norm', 'max_inner_product'] as const;
export type Similarity = (typeof SIMILARITIES)[number];

/** Elasticsearch's limit. */
const MAX_DIMS = 4096;

const INDEX_OPTIONS = ['docs', 'freqs', 'positions', 'offsets'] as const;
const TERM_VECTORS = [
  'no',
  'yes',
  'with_positions',
  'with_offsets',
  'with_positions_offsets',
  'with_positions_payloads',
  'with_positions_offsets_payloads',
] as const;

/** A field's parameters under the names that mappings use: Elasticsearch's, then Xapiand's, then ours. */
export type FieldParameters = Readonly<{
  analyzer?: string;
  /** 1e20 is stored with all its digits, and read back as a wide integer. */
  boost?: number | bigint;
  coerce?: boolean;
  dims?: number;
  copy_to?: readonly string[];
  doc_values?: boolean;
  dynamic?: Dynamic;
  eager_global_ordinals?: boolean;
  element_type?: 'float';
  enabled?: boolean;
  fielddata?: boolean;
  format?: string;
  ignore_above?: number;
  ignore_malformed?: boolean;
  ignore_z_value?: boolean;
  include_in_parent?: boolean;
  include_in_root?: boolean;
  index?: boolean;
  /** A vector's are an object, which has no effect. */
  index_options?: (typeof INDEX_OPTIONS)[number] | JsonObject;
  index_phrases?: boolean;
  index_prefixes?: JsonObject;
  index_terms?: boolean;
  locale?: string;
  meta?: JsonObject;
  normalizer?: string;
  normalizer_skip_store_original_value?: boolean;
  norms?: boolean;
  null_value?: JsonValue;
  path?: string;
  position_increment_gap?: number;
  scaling_factor?: number | bigint;
  search_analyzer?: string;
  search_quote_analyzer?: string;
  similarity?: 'BM25' | Similarity;
  skip_list?: boolean;
  store?: boolean;
  synthetic_source_keep?: 'none' | 'arrays' | 'all';
  term_vector?: (typeof TERM_VECTORS)[number];
  time_series_dimension?: boolean;
  time_series_metric?: 'counter' | 'gauge' | 'position';
  value?: string;
  _accuracy?: readonly LevelName[];
  _index?: string;
  _prefix?: string;
  _slot?: number;
  _weight?: number | readonly number[];
  index_sort?: boolean;
  list?: boolean;
  required?: boolean;
  widen?: boolean;
}>;

export type ParameterName = keyof FieldParameters;

export type ParameterReaders = {
  readonly [Name in ParameterName]-?: (reader: JsonReader) => FieldParameters[Name];
};

interface ParameterRule<Name extends ParameterName> {
  readonly read: ParameterReaders[Name];
  /** Stated for the parameters that cannot change, so that spelling out a default does not count as a change. */
  readonly default?: FieldParameters[Name];
  /** Whether it may change on an existing field. With "byRequest" only a mapping update may, and no document or reindex. */
  readonly updatable?: true | 'byRequest' | 'ifUnset';
}

const flag = (reader: JsonReader): boolean => reader.boolean();
const text = (reader: JsonReader): string => reader.string();

export const readDynamic = (reader: JsonReader): Dynamic => reader.choice(['true', 'false', 'strict']);

export const PARAMETERS: { readonly [Name in ParameterName]: ParameterRule<Name> } = {
  analyzer: { read: text, default: 'default', updatable: 'byRequest' },
  boost: { read: (reader) => reader.number(0), updatable: true },
  coerce: { read: flag, updatable: true },
  dims: { read: (reader) => reader.integer(1, MAX_DIMS) },
  copy_to: { read: readCopyTo, default: [], updatable: 'byRequest' },
  doc_values: { read: flag, default: true },
  dynamic: { read: readDynamic, updatable: true },
  eager_global_ordinals: { read: flag, updatable: true },
  element_type: { read: (reader) => reader.choice(['float'] as const), default: 'float' },
  enabled: { read: flag, default: true },
  fielddata: { read: flag, default: false, updatable: true },
  format: { read: text },
  ignore_above: { read: (reader) => reader.integer(0), updatable: true },
  ignore_malformed: { read: flag, updatable: true },
  include_in_parent: { read: flag, default: false },
  include_in_root: { read: flag, default: false },
  ignore_z_value: { read: flag, default: true, updatable: true },
  index: { read: flag, default: true },
  index_options: { read: (reader) => reader.choice(INDEX_OPTIONS) },
  index_phrases: { read: flag, updatable: true },
  index_prefixes: { read: readIndexPrefixes, updatable: true },
  index_terms: { read: flag, updatable: true },
  locale: { read: text },
  meta: { read: readMeta, updatable: true },
  normalizer: { read: text, updatable: 'byRequest' },
  normalizer_skip_store_original_value: { read: flag, updatable: true },
  norms: { read: flag, updatable: true },
  null_value: { read: ({ value }) => value ?? undefined },
  path: { read: text, updatable: 'byRequest' },
  position_increment_gap: { read: (reader) => reader.integer(0, 2 ** 31 - 1), default: 100 },
  scaling_factor: { read: readScalingFactor },
  search_analyzer: { read: text, updatable: true },
  search_quote_analyzer: { read: text, updatable: true },
  similarity: { read: readSimilarity, default: 'BM25' },
  skip_list: { read: flag, updatable: true },
  store: { read: flag, default: false },
  synthetic_source_keep: {
    read: (reader) => reader.choice(['none', 'arrays', 'all'] as const),
    updatable: true,
  },
  term_vector: { read: (reader) => reader.choice(TERM_VECTORS), default: 'no' },
  time_series_dimension: { read: flag, updatable: true },
  time_series_metric: {
    read: (reader) => reader.choice(['counter', 'gauge', 'position'] as const),
    updatable: true,
  },
  value: { read: readConstant, updatable: 'ifUnset' },
  _accuracy: { read: readWidths, default: [] },
  _index: { read: readIndexMode, default: DEFAULT_INDEX_MODE },
  _prefix: { read: readPrefix },
  _slot: { read: (reader) => reader.integer(0, 2 ** 32 - 1) },
  _weight: { read: readWeight, default: 1 },
  index_sort: { read: flag, updatable: true },
  list: { read: flag },
  required: { read: flag, default: false },
  widen: { read: flag },
};

export const PARAMETER_NAMES = Object.keys(PARAMETERS) as ParameterName[];

/** For a feature that we lack. Mappings that were written for Elasticsearch often spell out that it is off. */
export function mustBeFalse(reader: JsonReader, hint: string): false {
  if (reader.boolean()) throw reader.error('cannot be true on this field', hint);
  return false;
}

const MAX_COPY_TARGETS = 16;

function readCopyTo(reader: JsonReader): string[] {
  const targets = new Set(reader.items().map(text));
  if (targets.size > MAX_COPY_TARGETS) throw reader.mustBe(`a list of at most ${MAX_COPY_TARGETS} fields`);
  return [...targets];
}

function readConstant(reader: JsonReader): string {
  return isJsonNumber(reader.value) ? String(reader.value) : reader.string().toWellFormed();
}

function readScalingFactor(reader: JsonReader): number {
  if (reader.number() > 0) return reader.number();
  throw reader.mustBe('a number above 0');
}

function readSimilarity(reader: JsonReader): 'BM25' {
  if (reader.value === 'BM25') return 'BM25';
  throw reader.error(
    `must be "BM25", not ${quote(reader.value)}`,
    'To score every match alike, map the field as match_only_text, or use a constant_score query.',
  );
}

function readIndexPrefixes(reader: JsonReader): JsonObject {
  for (const length of reader.members(['min_chars', 'max_chars']).values()) length.integer(1, 19);
  return reader.object();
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
