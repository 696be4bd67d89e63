import { dateCodec } from '../dates/date-codec.ts';
import type { JsonReader } from '../json/reader.ts';
import type { JsonObject } from '../json/value.ts';
import { type DynamicTemplates, readDynamicTemplates } from './dynamic-templates.ts';
import { type Dynamic, readDynamic } from './parameters.ts';

type Switch = Readonly<{ enabled: boolean }>;

/** What a mapping says beside its `properties`. */
export type MappingOptions = Readonly<{
  dynamic?: Dynamic;
  date_detection?: boolean;
  dynamic_date_formats?: readonly string[];
  dynamic_templates?: DynamicTemplates;
  /** With false, documents are stored, and nothing in them is read or indexed. */
  enabled?: boolean;
  numeric_detection?: boolean;
  time_detection?: boolean;
  /** With false, a strict mapping lets a document make any field a list. */
  strict_lists?: boolean;
  /** It has no effect, and neither has `_field_names`. */
  _data_stream_timestamp?: Switch;
  _field_names?: Switch;
  _main_date?: string;
  _meta?: JsonObject;
  _routing?: Readonly<{ required: boolean }>;
  /** A list that would be empty is left out. `mode` has no effect. */
  _source?: Readonly<{
    enabled: boolean;
    mode?: 'stored' | 'synthetic';
    includes?: readonly string[];
    excludes?: readonly string[];
  }>;
}>;

const READERS: { readonly [Name in keyof MappingOptions]-?: (reader: JsonReader) => MappingOptions[Name] } = {
  dynamic: readDynamic,
  date_detection: (reader) => reader.boolean(),
  dynamic_date_formats: (reader) => reader.items().map(readDateFormat),
  dynamic_templates: readDynamicTemplates,
  enabled: (reader) => reader.boolean(),
  numeric_detection: (reader) => reader.boolean(),
  time_detection: (reader) => reader.boolean(),
  strict_lists: (reader) => reader.boolean(),
  _data_stream_timestamp: readSwitch,
  _field_names: readSwitch,
  _main_date: (reader) => reader.string(),
  _meta: (reader) => reader.object(),
  _routing: (reader) => ({ required: reader.members(['required']).get('required')?.boolean() ?? false }),
  _source: readSource,
};

export const OPTION_NAMES = Object.keys(READERS) as (keyof MappingOptions)[];

export function readOptions(members: ReadonlyMap<string, JsonReader>): MappingOptions {
  return Object.fromEntries(
    OPTION_NAMES.flatMap((name) => {
      const reader = members.get(name);
      return reader ? [[name, READERS[name](reader)]] : [];
    }),
  );
}

function readSwitch(reader: JsonReader): Switch {
  return { enabled: reader.members(['enabled']).get('enabled')?.boolean() ?? true };
}

/** Each is tested against every member of each source that is shown. */
const MAX_SOURCE_PATTERNS = 1000;

function readSource(reader: JsonReader): MappingOptions['_source'] {
  const members = reader.members(['enabled', 'includes', 'excludes', 'mode']);
  const mode = members.get('mode')?.choice(['stored', 'synthetic', 'disabled'] as const);
  const [includes = [], excludes = []] = ['includes', 'excludes'].map((name) => {
    const list = members.get(name);
    if (list && list.items().length > MAX_SOURCE_PATTERNS)
      throw list.error(`has more than ${MAX_SOURCE_PATTERNS} paths`, 'Name objects, or use wildcards.');
    return list?.items().map((item) => item.string());
  });
  return {
    enabled: (members.get('enabled')?.boolean() ?? true) && mode !== 'disabled',
    ...(mode && mode !== 'disabled' && { mode }),
    ...(includes.length > 0 && { includes }),
    ...(excludes.length > 0 && { excludes }),
  };
}

function readDateFormat(reader: JsonReader): string {
  const format = reader.string();
  if (format.includes('epoch_'))
    throw reader.error('cannot detect epoch numbers', 'Map such a field yourself.');
  dateCodec('date', format);
  return format;
}
