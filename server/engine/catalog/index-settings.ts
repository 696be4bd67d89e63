import { parseDuration } from '../../dates/duration.ts';
import { attempt, KalendsError } from '../../errors.ts';
import { JsonReader } from '../../json/reader.ts';
import { isJsonObject, type JsonObject, type JsonValue } from '../../json/value.ts';
import type { MappingLimits } from '../../mapping/mapping.ts';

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

/** Under Elasticsearch's names, less their "index." prefix. */
const SETTINGS = {
  number_of_shards: { ...count(1, 1, 1024), isFixed: true },
  number_of_replicas: count(1, 0),
  refresh_interval: duration('1s'),
  gc_deletes: duration('60s'),
  max_result_window: count(10_000),
  max_terms_count: count(65_536),
  'mapping.total_fields.limit': count(1000),
  'mapping.depth.limit': count(20),
} satisfies Record<string, SettingRule<JsonValue>>;

type SettingName = keyof typeof SETTINGS;
const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

type SettingValues = { readonly [Name in SettingName]: (typeof SETTINGS)[Name]['default'] };
const RULES: { readonly [Name in SettingName]: SettingRule<SettingValues[Name]> } = SETTINGS;

export type IndexSettings = Partial<SettingValues>;

export function settingOf<Name extends SettingName>(
  settings: IndexSettings,
  name: Name,
): SettingValues[Name] {
  const given: SettingValues[Name] | undefined = settings[name];
  return given ?? RULES[name].default;
}

export function mappingLimits(settings: IndexSettings): MappingLimits {
  return {
    maxFields: settingOf(settings, 'mapping.total_fields.limit'),
    maxDepth: settingOf(settings, 'mapping.depth.limit'),
  };
}

/** Every setting, with the defaults filled in. */
export function effectiveSettings(settings: IndexSettings): JsonObject {
  return Object.fromEntries(SETTING_NAMES.map((name) => [name, settingOf(settings, name)]));
}

/** Reads settings, nested or dotted, with or without the "index." prefix. A `null` stands for the default. */
export function readSettings(given: JsonValue): IndexSettings {
  const flat = flatten('', new JsonReader(given, 'settings', 'INVALID_ARGUMENT').object());
  const members = new JsonReader(Object.fromEntries(flat), 'settings', 'INVALID_ARGUMENT').members(
    SETTING_NAMES,
  );
  return Object.fromEntries(
    SETTING_NAMES.flatMap((name) => {
      const reader = members.get(name);
      return reader ? [[name, reader.value === null ? undefined : SETTINGS[name].read(reader)]] : [];
    }),
  );
}

function flatten(prefix: string, object: JsonObject): [string, JsonValue][] {
  return Object.entries(object).flatMap(([key, value]): [string, JsonValue][] =>
    isJsonObject(value)
      ? flatten(`${prefix}${key}.`, value)
      : [[(prefix + key).replace(/^index\./, ''), value]],
  );
}

export function changeSettings(settings: IndexSettings, changes: IndexSettings): IndexSettings {
  const fixed = SETTING_NAMES.find((name) => name in changes && RULES[name].isFixed);
  if (!fixed) return { ...settings, ...changes };
  throw new KalendsError('INVALID_ARGUMENT', `The setting "${fixed}" is fixed when an index is created.`, {
    field: fixed,
    value: changes[fixed],
    hint: 'Copy the documents to a new index that has it.',
  });
}
