import { LRUCache } from 'lru-cache';
import { getOrCreate } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { parseStoredJson } from '../../json/parse.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { isJsonObject } from '../../json/value.ts';
import type { Mapping } from '../../mapping/mapping.ts';
import { pathProblem } from '../../mapping/paths.ts';
import { ReadableFields } from '../../mapping/readable-fields.ts';
import { ALL_FIELDS, matchingIn, readPattern } from '../../query/text/fields.ts';
import type { Alias, IndexDefinition } from '../catalog/catalog.ts';
import type { IndexSettings } from '../catalog/index-settings.ts';
import { RETENTION_SETTINGS } from '../retention/setting.ts';
import type { Permit } from './access.ts';

// A key that names its fields never gets an index's own definition. catalog/resolve.ts gives it a **view**, whose
// mapping lacks the other fields, and through which store/documents.ts reads sources without them. So to every feature
// a hidden field is one that does not exist. Only the segments and the filters of keys and aliases use `wholeOf`.

const MAX_PATTERNS = 1000;
const MAX_VIEWS_OF_INDEX = 64;

/** By the list of fields, which the keys of many tenants usually share. */
const views = new WeakMap<IndexDefinition, LRUCache<string, IndexDefinition>>();

/** An index as the permit's holder sees it. */
export function viewOf(index: IndexDefinition, { fields, fieldsId }: Permit): IndexDefinition {
  if (!fields || index.whole) return index;
  const known = getOrCreate(views, index, () => new LRUCache({ max: MAX_VIEWS_OF_INDEX }));
  const view = known.get(fieldsId) ?? newView(index, fields);
  known.set(fieldsId, view);
  return view;
}

/** The index with all its fields. Nothing that is read through it may reach the caller. */
export const wholeOf = (index: IndexDefinition): IndexDefinition => index.whole ?? index;

/** For showing an alias to a key that names its fields. The filter may be about any field. */
export const withoutFilter = ({ filter: _filter, ...alias }: Alias): Alias => alias;

function newView(whole: IndexDefinition, patterns: readonly string[]): IndexDefinition {
  const readable = new ReadableFields(whole.mapping, patterns);
  const { mapping } = readable;
  return {
    ...whole,
    whole,
    mapping,
    settings: settingsInView(whole.settings, mapping),
    aliases: whole.aliases.map(withoutFilter),
    filterSource(text) {
      const source = parseStoredJson(text);
      return stringifyJson(isJsonObject(source) ? readable.filter(source) : {});
    },
  };
}

/** The settings without the names of hidden fields. */
function settingsInView(settings: IndexSettings, mapping: Mapping): IndexSettings {
  const { retention_field: retentionField, 'query.default_field': defaultFields } = settings;
  const hidesRetention = retentionField !== undefined && !mapping.field(retentionField);
  const isHidden = (name: string): boolean =>
    name.startsWith('sort.') || (hidesRetention && name in RETENTION_SETTINGS);
  const isShown = (pattern: string): boolean =>
    pattern === ALL_FIELDS || matchingIn(mapping, readPattern(pattern).name, 'equality').length > 0;
  return {
    ...Object.fromEntries(Object.entries(settings).filter(([name]) => !isHidden(name))),
    'query.default_field': defaultFields?.filter(isShown),
  };
}

/** Throws unless a key can have this list, and could read each field that it names in these indexes. */
export function checkKeyFields(patterns: readonly string[], indexes: readonly IndexDefinition[]): void {
  if (patterns.length === 0 || patterns.length > MAX_PATTERNS) {
    throw unfit(
      `A key may name 1 to ${MAX_PATTERNS} fields, and this one names ${patterns.length}.`,
      'Use objects and wildcards for many, or leave "fields" out for a key that reads them all.',
    );
  }
  for (const pattern of patterns) {
    if (pattern.startsWith('-'))
      throw unfit(`${quote(pattern)} cannot take a field out.`, 'List the fields that the key may read.');
    if (/^\*+$/.test(pattern))
      throw unfit(`${quote(pattern)} hides no field.`, 'Leave "fields" out for a key that reads them all.');
    const fault = pathProblem(pattern);
    if (fault)
      throw unfit(`The name ${quote(pattern)} ${fault.problem}.`, 'Give paths such as "supplier.name".');
  }
  for (const { name, mapping } of indexes) {
    const readable = new ReadableFields(mapping, patterns);
    for (const entry of patterns.flatMap((path) => mapping.entry(path) ?? [])) {
      const hidden = readable.hiddenInputOf(entry);
      if (hidden === undefined) continue;
      throw unfit(
        `Field "${entry.path}" of index "${name}" has the values of "${hidden}", which the key may not read.`,
        `Add "${hidden}", or take "${entry.path}" out.`,
      );
    }
  }
}

const unfit = (message: string, hint: string): KalendsError =>
  new KalendsError('INVALID_ARGUMENT', message, { field: 'fields', hint });
