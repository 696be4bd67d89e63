import { dateCodec } from '../dates/date-codec.ts';
import type { JsonReader } from '../json/reader.ts';
import type { JsonObject } from '../json/value.ts';
import { type DynamicTemplates, readDynamicTemplates } from './dynamic-templates.ts';
import { type Dynamic, readDynamic } from './parameters.ts';

/** What a mapping says beside its `properties`. */
export type MappingOptions = Readonly<{
  dynamic?: Dynamic;
  date_detection?: boolean;
  dynamic_date_formats?: readonly string[];
  dynamic_templates?: DynamicTemplates;
  numeric_detection?: boolean;
  time_detection?: boolean;
  /** With false, a strict mapping lets a document make any field a list. */
  strict_lists?: boolean;
  _main_date?: string;
  _meta?: JsonObject;
  _routing?: Readonly<{ required: boolean }>;
  _source?: Readonly<{ enabled: boolean }>;
}>;

const READERS: { readonly [Name in keyof MappingOptions]-?: (reader: JsonReader) => MappingOptions[Name] } = {
  dynamic: readDynamic,
  date_detection: (reader) => reader.boolean(),
  dynamic_date_formats: (reader) => reader.items().map(readDateFormat),
  dynamic_templates: readDynamicTemplates,
  numeric_detection: (reader) => reader.boolean(),
  time_detection: (reader) => reader.boolean(),
  strict_lists: (reader) => reader.boolean(),
  _main_date: (reader) => reader.string(),
  _meta: (reader) => reader.object(),
  _routing: (reader) => ({ required: reader.members(['required']).get('required')?.boolean() ?? false }),
  _source: (reader) => ({ enabled: reader.members(['enabled']).get('enabled')?.boolean() ?? true }),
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

function readDateFormat(reader: JsonReader): string {
  const format = reader.string();
  if (format.includes('epoch_'))
    throw reader.error('cannot detect epoch numbers', 'Map such a field yourself.');
  dateCodec('date', format);
  return format;
}
