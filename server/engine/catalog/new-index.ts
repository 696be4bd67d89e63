import { KalendsError } from '../../common/errors.ts';
import { matchesAnyGlob } from '../../common/glob.ts';
import type { JsonValue } from '../../json/value.ts';
import { declareMapping, overlay } from '../../mapping/declaration.ts';
import { extendMapping } from '../../mapping/draft.ts';
import { checkIndexName } from '../../mapping/index-names.ts';
import { Mapping } from '../../mapping/mapping.ts';
import { withRetentionField } from '../retention/policy.ts';
import { withAliases } from './alias-rules.ts';
import { type Alias, type Catalog, type IndexDefinition, UNSAVED } from './catalog.ts';
import { mappingSettings, overlaySettings, readSettings, settingOf } from './index-settings.ts';
import { checkMappingTypeName } from './mapping-type.ts';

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
 * The definition that a new index gets: the matching templates in order, and then the request.
 * `complete` may add further fields, before the settings and aliases that could name them are checked.
 */
export function planIndex(
  catalog: Catalog,
  request: NewIndex,
  id: string,
  complete = (mapping: Mapping): Mapping => mapping,
): IndexDefinition {
  const { name } = request;
  checkIndexName(name);
  checkNameIsFree(catalog, name);
  if (request.type !== undefined) checkMappingTypeName(request.type);

  const templates = [...catalog.templates.values()]
    .filter(({ patterns }) => matchesAnyGlob(patterns, name))
    .sort((left, right) => left.order - right.order);
  const settings = [
    ...templates.map((template) => template.settings),
    readSettings(request.settings ?? {}),
  ].reduce(overlaySettings);
  const declaration = [...templates, request]
    .map(({ mappings }) => declareMapping(mappings ?? {}))
    .reduce(overlay);
  const inherited = templates
    .flatMap(({ aliases }) => aliases)
    .map((alias) => ({ ...alias, name: alias.name.replaceAll('{index}', name) }));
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
    mapping: complete(
      extendMapping(new Mapping(mappingSettings(settings)), declaration, { contracts: 'keep' }),
    ),
    aliases: [],
  };
  return withAliases(withRetentionField(index), [...inherited, ...(request.aliases ?? [])]);
}

function checkNameIsFree(catalog: Catalog, name: string): void {
  const details = { index: name, value: name, hint: 'Choose another name.' };
  if (catalog.indexes.has(name))
    throw new KalendsError('INDEX_ALREADY_EXISTS', `Index "${name}" already exists.`, details);
  if (catalog.aliases.has(name))
    throw new KalendsError('INVALID_INDEX_NAME', `"${name}" is the name of an alias.`, details);
}
