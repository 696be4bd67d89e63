import { LRUCache } from 'lru-cache';
import { attempt, KalendsError } from '../../common/errors.ts';
import { matchesAnyGlob } from '../../common/glob.ts';
import { parseDuration } from '../../dates/duration.ts';
import { type DottedEntry, flatten } from '../../json/dotted.ts';
import { mergeJson } from '../../json/patch.ts';
import { JsonReader } from '../../json/reader.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import {
  isJsonArray,
  isJsonObject,
  jsonEquals,
  type JsonObject,
  type JsonValue,
  objectFrom,
} from '../../json/value.ts';
import type { MappingSettings } from '../../mapping/mapping.ts';
import { ALL_FIELDS, readPattern } from '../../query/text/fields.ts';
import { type Analysis, compileAnalysis } from '../../text/analysis.ts';
import { MAX_SHINGLE_SIZE } from '../../text/filters/shingle.ts';
import { MAX_GRAM } from '../../text/grams.ts';
import { RETENTION_SETTINGS } from '../retention/setting.ts';
import { checkGramsOfAnalysis, type GramLimits } from './settings/gram-limits.ts';
import { IDENTITY_SETTINGS, INDEX_LACKING, INDEX_TUNING } from './settings/index-tables.ts';
import { readByTable } from './settings/table.ts';

interface SettingRule<Value> {
  readonly default: Value;
  read(reader: JsonReader): Value;
  /** Whether it can be set only when the index is created. */
  readonly isFixed?: boolean;
}

const count = (byDefault: number, min = 1, max?: number): SettingRule<number> => ({
  default: byDefault,
  read: (reader) => reader.integer(min, max),
});

const duration = (byDefault: string): SettingRule<string> => ({
  default: byDefault,
  read(reader) {
    const text = reader.value === -1 || reader.value === 0 ? String(reader.value) : reader.string();
    if (text !== '-1' && attempt(() => parseDuration(text)) instanceof KalendsError)
      throw reader.mustBe('a duration such as "30s"');
    return text;
  },
});

/** A parameter of every field that can have it, and does not state it. */
const ofFields = <Value>(read: (reader: JsonReader) => Value): SettingRule<Value | null> => ({
  default: null,
  read,
  isFixed: true,
});

/** The templates of Elastic's shippers list about a thousand. */
const MAX_DEFAULT_FIELDS = 10_000;

const defaultFields: SettingRule<readonly string[]> = {
  default: [ALL_FIELDS],
  read(reader) {
    const patterns = isJsonArray(reader.value)
      ? reader.items().map((item) => item.string())
      : reader.string().split(/\s*,\s*/);
    if (patterns.length === 0 || patterns.length > MAX_DEFAULT_FIELDS || patterns.includes(''))
      throw reader.mustBe(`1 to ${MAX_DEFAULT_FIELDS} names of fields, or wildcards`);
    if (attempt(() => patterns.map(readPattern)) instanceof KalendsError)
      throw reader.mustBe('names with boosts of at least 0, as in "title^2"');
    return patterns;
  },
};

const analysis: SettingRule<JsonObject> = { default: {}, read: (reader) => reader.object() };

/** Under Elasticsearch's names, less their "index." prefix. */
const SETTINGS = {
  number_of_shards: { ...count(1, 1, 1024), isFixed: true },
  analysis,
  number_of_replicas: count(1, 0),
  refresh_interval: duration('1s'),
  gc_deletes: duration('60s'),
  max_result_window: count(10_000),
  max_docvalue_fields_search: count(100, 0),
  max_terms_count: count(65_536),
  max_inner_result_window: count(100),
  max_script_fields: count(32, 0),
  max_regex_length: count(1000),
  // Elasticsearch's defaults are 1 and 3. These allow any sizes that a part can have.
  max_ngram_diff: count(MAX_GRAM - 1, 0),
  max_shingle_diff: count(MAX_SHINGLE_SIZE - 1, 0),
  'query.default_field': defaultFields,
  'analyze.max_token_count': count(10_000),
  'highlight.max_analyzed_offset': count(1_000_000),
  'mapping.total_fields.limit': count(1000),
  'mapping.depth.limit': count(20),
  'mapping.nested_fields.limit': count(1000, 0),
  'mapping.nested_objects.limit': count(10_000),
  'mapping.field_name_length.limit': count(2 ** 31 - 1, 1, Number.MAX_VALUE),
  'mapping.coerce': ofFields((reader) => reader.boolean()),
  'mapping.ignore_above': ofFields((reader) => reader.integer(0)),
  'mapping.ignore_malformed': ofFields((reader) => reader.boolean()),
} satisfies Record<string, SettingRule<JsonValue>>;

type SettingName = keyof typeof SETTINGS;
const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

type SettingValues = { readonly [Name in SettingName]: (typeof SETTINGS)[Name]['default'] };
const RULES: { readonly [Name in SettingName]: SettingRule<SettingValues[Name]> } = SETTINGS;

const READERS = new Map<string, (reader: JsonReader) => JsonValue>([
  ...SETTING_NAMES.map((name) => [name, (reader: JsonReader) => SETTINGS[name].read(reader)] as const),
  ...Object.entries(RETENTION_SETTINGS),
]);
const KEPT_SETTINGS = { ...INDEX_TUNING, ...INDEX_LACKING };

/** It also has the settings of `KEPT_SETTINGS` that were given, which nothing reads. */
export type IndexSettings = Partial<SettingValues & Record<keyof typeof RETENTION_SETTINGS, string>>;

export function settingOf<Name extends SettingName>(
  settings: IndexSettings,
  name: Name,
): SettingValues[Name] {
  const effective: Partial<SettingValues> = settings;
  const given: SettingValues[Name] | undefined = effective[name];
  return given ?? RULES[name].default;
}

/** By their JSON. An index is compiled again for each new field, and a long list of synonyms takes half a second. */
const analyses = new LRUCache<string, Analysis, JsonValue>({
  max: 64,
  maxSize: 4_000_000,
  sizeCalculation: (_, text) => text.length,
  memoMethod: (_, __, { context }) => compileAnalysis(context),
});

export function mappingSettings(settings: IndexSettings): MappingSettings {
  return {
    analysis: analyses.memo(stringifyJson(settings.analysis ?? null), { context: settings.analysis ?? {} }),
    maxFields: settingOf(settings, 'mapping.total_fields.limit'),
    maxDepth: settingOf(settings, 'mapping.depth.limit'),
    maxNameLength: settingOf(settings, 'mapping.field_name_length.limit'),
    maxNestedLists: settingOf(settings, 'mapping.nested_fields.limit'),
    maxItems: settingOf(settings, 'mapping.nested_objects.limit'),
    fieldDefaults: {
      coerce: settings['mapping.coerce'] ?? undefined,
      ignore_above: settings['mapping.ignore_above'] ?? undefined,
      ignore_malformed: settings['mapping.ignore_malformed'] ?? undefined,
    },
  };
}

export const gramLimitsOf = (settings: IndexSettings): GramLimits => ({
  max_ngram_diff: settingOf(settings, 'max_ngram_diff'),
  max_shingle_diff: settingOf(settings, 'max_shingle_diff'),
});

/** Throws if one of an index's settings breaks another. */
export function checkSettings(settings: IndexSettings): void {
  checkGramsOfAnalysis(settingOf(settings, 'analysis'), gramLimitsOf(settings));
}

/** Every setting, with the defaults filled in. */
export function effectiveSettings(settings: IndexSettings): JsonObject {
  const defaults = Object.fromEntries(SETTING_NAMES.map((name) => [name, RULES[name].default]));
  return { ...defaults, ...givenSettings(settings) };
}

export function givenSettings(settings: IndexSettings): JsonObject {
  const entries: [string, JsonValue | undefined][] = Object.entries(settings);
  return Object.fromEntries(entries.flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])));
}

/** Reads settings, nested or dotted, with or without the "index." prefix. A `null` stands for the default. */
export function readSettings(given: JsonValue): IndexSettings {
  const reader = new JsonReader(given, 'settings', 'INVALID_ARGUMENT');
  const flat = flatten(reader.object())
    .map(([name, value]) => [name.replace(/^index\./, ''), value] as const)
    .filter(([name]) => !matchesAnyGlob(IDENTITY_SETTINGS, name));
  const members = reader.with(Object.fromEntries(gatherAnalysis(flat))).members();
  return Object.fromEntries(
    [...members].map(([name, member]) => {
      const read = READERS.get(name);
      if (!read) return [name, readByTable(KEPT_SETTINGS, reader, [name, member], [...READERS.keys()])];
      return [name, member.value === null ? undefined : read(member)];
    }),
  );
}

/** Lays one set over another, as a request over a template. Their analysis definitions merge. */
export function overlaySettings(base: IndexSettings, top: IndexSettings): IndexSettings {
  const merged = base.analysis && top.analysis && { analysis: mergeJson(base.analysis, top.analysis) };
  return { ...base, ...top, ...merged };
}

export function changeSettings(settings: IndexSettings, changes: IndexSettings): IndexSettings {
  const fixed = SETTING_NAMES.find(
    (name) =>
      name in changes &&
      RULES[name].isFixed &&
      !jsonEquals(settingOf(changes, name), settingOf(settings, name)),
  );
  const merged = changes.analysis && { analysis: changeAnalysis(settings.analysis ?? {}, changes.analysis) };
  if (!fixed) return { ...settings, ...changes, ...merged };
  throw new KalendsError('INVALID_ARGUMENT', `The setting "${fixed}" is fixed when an index is created.`, {
    field: fixed,
    value: changes[fixed],
    hint: 'Copy the documents to a new index that has it.',
  });
}

/** Gathers dotted settings such as `analysis.filter.short.max` into one nested setting, `analysis`. */
function gatherAnalysis(flat: readonly DottedEntry[]): DottedEntry[] {
  const parts = flat
    .filter(([name]) => name.startsWith('analysis.'))
    .map(([name, value]) => nested(name, value));
  const others = flat.filter(([name]) => !name.startsWith('analysis.'));
  return parts.length === 0 ? others : [...others, ['analysis', parts.reduce(mergeJson)]];
}

function nested(setting: string, value: JsonValue): JsonObject {
  const [, section = '', ...name] = setting.split('.');
  if (value === null && name.length === 1) return objectFrom([[section, objectFrom([[name.join(), null]])]]);
  const parameter = name.pop();
  if (parameter === undefined || name.length === 0) {
    throw new KalendsError('INVALID_ARGUMENT', `The setting ${quote(setting)} defines nothing.`, {
      field: setting,
      value,
      hint: 'Give a section, a name and parameters: {"analyzer": {"titles": {"type": "english"}}}.',
    });
  }
  return objectFrom([[section, objectFrom([[name.join('.'), objectFrom([[parameter, value]])]])]]);
}

/** Merges changes into the definitions. A `null` removes a parameter, or a whole definition. */
export const changeAnalysis = (current: JsonObject, changes: JsonObject): JsonObject =>
  withoutNulls(mergeJson(current, changes));

/** Removes nulls, and any object that is then empty. */
function withoutNulls(object: JsonObject): JsonObject {
  return objectFrom(
    Object.entries(object).flatMap(([key, value]): [string, JsonValue][] => {
      const kept = isJsonObject(value) ? withoutNulls(value) : value;
      return kept === null || (isJsonObject(kept) && Object.keys(kept).length === 0) ? [] : [[key, kept]];
    }),
  );
}
