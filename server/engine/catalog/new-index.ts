import { KalendsError } from '../../common/errors.ts';
import type { JsonValue } from '../../json/value.ts';
import { compose } from '../../mapping/compose.ts';
import { declareMapping, overlay } from '../../mapping/declaration.ts';
import { extendMapping } from '../../mapping/draft.ts';
import { checkIndexName } from '../../mapping/index-names.ts';
import { Mapping } from '../../mapping/mapping.ts';
import { newIndexId } from '../../store/index-storage.ts';
import { withRetentionField } from '../retention/policy.ts';
import { withAliases } from './alias-rules.ts';
import {
  type Alias,
  type Catalog,
  type ComponentTemplate,
  type IndexDefinition,
  type Template,
  UNSAVED,
} from './catalog.ts';
import {
  checkSettings,
  type IndexSettings,
  mappingSettings,
  overlaySettings,
  readSettings,
  settingOf,
} from './index-settings.ts';
import { checkMappingTypeName } from './mapping-type.ts';
import { layersOf, templatesFor } from './template.ts';

export interface NewIndex {
  readonly name: string;
  /** The one mapping type. */
  readonly type?: string;
  /** In Elasticsearch's syntax. */
  readonly mappings?: JsonValue;
  readonly settings?: JsonValue;
  readonly aliases?: readonly Alias[];
}

/**
 * The definition that a new index gets: that of its templates, and then the request.
 * `complete` may add further fields, before the settings and aliases that could name them are checked.
 */
export function planIndex(
  catalog: Catalog,
  request: NewIndex,
  id: string,
  complete?: (mapping: Mapping) => Mapping,
): IndexDefinition {
  const { name } = request;
  checkIndexName(name);
  checkNameIsFree(catalog, name);
  return planFrom(catalog, templatesFor(catalog, name), request, id, complete);
}

export const TRIAL_NAME = 'new-index';

/** The index that one template would give, with its components. It throws if they do not make a sound one. */
export const tryTemplate = (catalog: Catalog, template: Template): IndexDefinition =>
  planFrom(catalog, [template], { name: TRIAL_NAME }, newIndexId());

export const aliasesFor = (index: string, layers: readonly ComponentTemplate[]): Alias[] =>
  layers
    .flatMap(({ aliases }) => aliases)
    .map((alias) => ({ ...alias, name: alias.name.replaceAll('{index}', index) }));

/** They were checked when the template was stored. */
const settingsIn = ({ settings }: ComponentTemplate): IndexSettings =>
  Object.fromEntries(Object.entries(settings).map(([name, value]) => [name, value ?? undefined]));

function planFrom(
  catalog: Catalog,
  templates: readonly Template[],
  request: NewIndex,
  id: string,
  complete?: (mapping: Mapping) => Mapping,
): IndexDefinition {
  const { name } = request;
  if (request.type !== undefined) checkMappingTypeName(request.type);
  const layers = templates.flatMap((template) => layersOf(catalog, template));
  let inherited = layers.map(settingsIn).reduce(overlaySettings, {});
  // A template's retention goes by the template's own date, whatever other dates the index is given.
  const addsFields = request.mappings !== undefined || complete !== undefined;
  if (addsFields && inherited.retention !== undefined && inherited.retention_field === undefined)
    inherited = planFrom(catalog, templates, { name }, id).settings;
  const settings = overlaySettings(inherited, readSettings(request.settings ?? {}));
  checkSettings(settings);
  const declaration = [...layers, request]
    .map(({ mappings }) => declareMapping(mappings ?? {}))
    .reduce(templates[0]?.composition ? compose : overlay);
  const mapping = extendMapping(new Mapping(mappingSettings(settings)), declaration, { contracts: 'keep' });
  // As in Elasticsearch, mappings that name no type make the index typeless.
  const inheritedType =
    request.mappings === undefined ? templates.findLast(({ type }) => type)?.type : undefined;

  const index: IndexDefinition = {
    id,
    name,
    revision: UNSAVED,
    createdAt: Date.now(),
    type: request.type ?? inheritedType,
    settings,
    lanes: settingOf(settings, 'number_of_shards'),
    mapping: complete?.(mapping) ?? mapping,
    aliases: [],
  };
  return withAliases(withRetentionField(index), [...aliasesFor(name, layers), ...(request.aliases ?? [])]);
}

function checkNameIsFree(catalog: Catalog, name: string): void {
  const details = { index: name, value: name, hint: 'Choose another name.' };
  if (catalog.indexes.has(name))
    throw new KalendsError('INDEX_ALREADY_EXISTS', `Index "${name}" already exists.`, details);
  if (catalog.aliases.has(name))
    throw new KalendsError('INVALID_INDEX_NAME', `"${name}" is the name of an alias.`, details);
}
