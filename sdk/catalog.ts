import {
  CreateIndexDocument,
  DeleteComponentTemplateDocument,
  DeleteIndexDocument,
  DeleteTemplateDocument,
  ForceMergeDocument,
  GetHealthDocument,
  GetIndexDocument,
  GetIndexSizeDocument,
  GetServerSettingsDocument,
  ListAliasesDocument,
  ListComponentTemplatesDocument,
  ListIndexesDocument,
  ListTemplatesDocument,
  PreviewIndexDocument,
  PreviewRetentionDocument,
  PutComponentTemplateDocument,
  PutTemplateDocument,
  UpdateAliasesDocument,
  UpdateIndexSettingsDocument,
  UpdateMappingDocument,
  UpdateServerSettingsDocument,
} from './generated/admin-operations.ts';
import type {
  AliasActionInput,
  AliasFieldsFragment,
  ComponentTemplateFieldsFragment,
  CreateIndexInput,
  DeleteIndexInput,
  ForceMergeInput,
  GetHealthQuery,
  IndexFieldsFragment,
  PreviewIndexQuery,
  PreviewRetentionQuery,
  PreviewRetentionQueryVariables,
  PutComponentTemplateInput,
  PutTemplateInput,
  ServerSettingsFieldsFragment,
  TemplateFieldsFragment,
  UpdateMappingInput,
  UpdateServerSettingsInput,
} from './generated/operations.ts';
import { datesAsParts } from './query-dates.ts';
import type { Send } from './transport.ts';
import { checkRestrictions } from './undefined-keys.ts';

export type Alias = AliasFieldsFragment;
export type Template = TemplateFieldsFragment;
export type ComponentTemplate = ComponentTemplateFieldsFragment;
export type IndexPreview = PreviewIndexQuery['previewIndex'];
export type Health = GetHealthQuery['health'];
export type ServerSettings = ServerSettingsFieldsFragment;

export interface IndexInfo extends Omit<IndexFieldsFragment, 'createdAt'> {
  readonly createdAt: Date;
}

export interface RetentionPreview extends Omit<PreviewRetentionQuery['previewRetention'], 'cutoff'> {
  /** A document is removed if all its dates lie before this. */
  readonly cutoff: Date;
}

const toIndexInfo = (index: IndexFieldsFragment): IndexInfo => ({
  ...index,
  createdAt: new Date(index.createdAt),
});

function checkFilters(aliases: CreateIndexInput['aliases']): void {
  for (const alias of [aliases].flat()) checkRestrictions(alias, 'filter');
}

/** Checks the filters of the aliases, and gives their dates the form in which they are sent. */
function withFilters<Input extends Pick<CreateIndexInput, 'aliases'>>(input: Input): Input {
  checkFilters(input.aliases);
  return { ...input, aliases: datesAsParts(input.aliases) };
}

export interface IndexAdmin {
  createIndex(options?: Omit<CreateIndexInput, 'name'>): Promise<IndexInfo>;
  /** What a new index of this name would get from templates. A `template` counts as if it were stored. */
  previewIndex(options?: { template?: PutTemplateInput }): Promise<IndexPreview>;
  /** Null when there is no index of this name. */
  getIndex(): Promise<IndexInfo | null>;
  /** What it takes on disk. Null when there is no index of this name. */
  sizeInBytes(): Promise<number | null>;
  /** Adds fields or changes their analyzers and other updatable parameters, in Elasticsearch's mapping syntax. Returns each index that the name stands for. */
  updateMapping(mappings: object, options?: Pick<UpdateMappingInput, 'type'>): Promise<IndexInfo[]>;
  /** Changes to `analysis` merge with its definitions, and stored documents are indexed again where they need it. */
  updateSettings(settings: object): Promise<IndexInfo[]>;
  /** Counts what the setting `retention` would remove now, and removes nothing. By default it tries the index's own. */
  previewRetention(options?: Omit<PreviewRetentionQueryVariables, 'index'>): Promise<RetentionPreview>;
  /** Merges segments now, which removes the terms of deleted and replaced documents. Returns the indexes' names. */
  forceMerge(options?: Omit<ForceMergeInput, 'index'>): Promise<string[]>;
  /** Deletes the index with all its documents. Returns the names of those deleted. */
  deleteIndex(options?: Omit<DeleteIndexInput, 'name'>): Promise<string[]>;
}

export function indexAdmin(send: Send, name: string): IndexAdmin {
  const index = [name];
  return {
    async createIndex(options) {
      const input = withFilters({ ...options, name });
      return toIndexInfo((await send(CreateIndexDocument, { input })).createIndex.index);
    },
    previewIndex: async ({ template } = {}) =>
      (await send(PreviewIndexDocument, { name, template: template && withFilters(template) })).previewIndex,
    async getIndex() {
      const found = (await send(GetIndexDocument, { name })).index;
      return found && toIndexInfo(found);
    },
    sizeInBytes: async () => (await send(GetIndexSizeDocument, { name })).index?.sizeInBytes ?? null,
    updateMapping: async (mappings, options) =>
      (
        await send(UpdateMappingDocument, { input: { ...options, index, mappings } })
      ).updateMapping.indexes.map(toIndexInfo),
    async updateSettings(settings) {
      const { updateIndexSettings } = await send(UpdateIndexSettingsDocument, { input: { index, settings } });
      return updateIndexSettings.indexes.map(toIndexInfo);
    },
    async previewRetention(options) {
      const { previewRetention } = await send(PreviewRetentionDocument, { ...options, index: name });
      return { ...previewRetention, cutoff: new Date(previewRetention.cutoff) };
    },
    async forceMerge(options) {
      const { forceMerge } = await send(ForceMergeDocument, { input: { ...options, index } });
      return forceMerge.indexes.map((merged) => merged.name);
    },
    deleteIndex: async (options) =>
      (await send(DeleteIndexDocument, { input: { ...options, name: index } })).deleteIndex.deleted,
  };
}

/** Each `pattern` is a name or a wildcard, and matches everything when it is left out. */
export interface CatalogAdmin {
  listIndexes(pattern?: string): Promise<IndexInfo[]>;
  listAliases(pattern?: string): Promise<Alias[]>;
  /** Applies all the actions at one moment. Returns every alias as it then is. */
  updateAliases(actions: readonly AliasActionInput[]): Promise<Alias[]>;
  listTemplates(pattern?: string): Promise<Template[]>;
  /** With a `priority` or components it is composable, and only the highest that matches a name applies. */
  putTemplate(template: PutTemplateInput): Promise<Template>;
  /** Returns the names of those deleted. */
  deleteTemplate(pattern: string): Promise<string[]>;
  listComponentTemplates(pattern?: string): Promise<ComponentTemplate[]>;
  /** Stores a part that templates share, by naming it in `composedOf`. */
  putComponentTemplate(component: PutComponentTemplateInput): Promise<ComponentTemplate>;
  /** Returns the names of those deleted. If a template needs one of them, none is. */
  deleteComponentTemplate(pattern: string): Promise<string[]>;
  getHealth(): Promise<Health>;
  getServerSettings(): Promise<ServerSettings>;
  updateServerSettings(changes: UpdateServerSettingsInput): Promise<ServerSettings>;
}

export function catalogAdmin(send: Send): CatalogAdmin {
  return {
    listIndexes: async (pattern) => (await send(ListIndexesDocument, { pattern })).indexes.map(toIndexInfo),
    listAliases: async (pattern) => (await send(ListAliasesDocument, { pattern })).aliases,
    async updateAliases(actions) {
      checkFilters(actions.flatMap(({ add }) => add?.alias ?? []));
      const input = { actions: datesAsParts([...actions]) };
      return (await send(UpdateAliasesDocument, { input })).updateAliases.aliases;
    },
    listTemplates: async (pattern) => (await send(ListTemplatesDocument, { pattern })).templates,
    putTemplate: async (template) =>
      (await send(PutTemplateDocument, { input: withFilters(template) })).putTemplate.template,
    deleteTemplate: async (name) =>
      (await send(DeleteTemplateDocument, { input: { name } })).deleteTemplate.deleted,
    listComponentTemplates: async (pattern) =>
      (await send(ListComponentTemplatesDocument, { pattern })).componentTemplates,
    putComponentTemplate: async (component) =>
      (await send(PutComponentTemplateDocument, { input: withFilters(component) })).putComponentTemplate
        .component,
    deleteComponentTemplate: async (name) =>
      (await send(DeleteComponentTemplateDocument, { input: { name } })).deleteComponentTemplate.deleted,
    getHealth: async () => (await send(GetHealthDocument, {})).health,
    getServerSettings: async () => (await send(GetServerSettingsDocument, {})).serverSettings,
    updateServerSettings: async (input) =>
      (await send(UpdateServerSettingsDocument, { input })).updateServerSettings.settings,
  };
}
