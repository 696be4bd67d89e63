import { JsonReader } from '../../../json/reader.ts';
import { declareMapping } from '../../../mapping/declaration.ts';
import { extendMapping } from '../../../mapping/draft.ts';
import { renderForCopy } from '../../../mapping/render.ts';
import { filtersSource } from '../../../mapping/shown-source.ts';
import { newIndexId } from '../../../store/index-storage.ts';
import type { Permit } from '../../access/access.ts';
import type { Catalog, IndexDefinition } from '../../catalog/catalog.ts';
import { givenSettings } from '../../catalog/index-settings.ts';
import { planIndex } from '../../catalog/new-index.ts';
import { resolveWriteIndex } from '../../catalog/resolve.ts';
import type { CopiedMapping, WalkRequest } from '../documents/request.ts';
import { mergeSettings } from './source-mapping.ts';

const MAX_NAMED_FIELDS = 20;
const USE_COPY_MAPPING = 'Leave out "copyMapping" to have them copied.';

// An index's definition is immutable, and a task asks for its mapping with each batch.
const rendered = new WeakMap<IndexDefinition, CopiedMapping>();

export function mappingOf(index: IndexDefinition): CopiedMapping {
  const copy = rendered.get(index) ?? render(index);
  rendered.set(index, copy);
  return copy;
}

function render({ name, mapping, settings }: IndexDefinition): CopiedMapping {
  // Fields are rendered in order of name, and the first date would become the main one.
  const main = mapping.fields.find(({ isMainDate }) => isMainDate);
  const dates = mapping.fields.filter(({ traits }) => traits.isDate);
  const mappings = { ...renderForCopy(mapping), ...(main && dates.length > 1 && { _main_date: main.path }) };
  return { index: name, mappings, settings: givenSettings(settings) };
}

/** The destination with all these mappings in it. A new one has the settings of the first. It throws if they conflict. */
export function planDestination(
  catalog: Catalog,
  name: string,
  copies: readonly CopiedMapping[],
  permit: Permit,
): IndexDefinition {
  const index = catalog.has(name)
    ? resolveWriteIndex(catalog, name, permit).index
    : planIndex(
        catalog,
        { name, mappings: copies[0]?.mappings, settings: mergeSettings(copies) },
        newIndexId(),
      );
  const mapping = copies.reduce((merged, { mappings }) => {
    const { _main_date, ...others } = new JsonReader(mappings, 'mappings', 'INVALID_MAPPING').object();
    const { options, fields } = declareMapping(others);
    // A source that indexes its fields conflicts with a destination that would index nothing.
    const enabled = merged.options.enabled === false && { enabled: options.enabled ?? true };
    return extendMapping(merged, { options: { ...options, ...enabled }, fields });
  }, index.mapping);
  return { ...index, mapping };
}

/** What a finished copy tells its caller about its destination. */
export const copyWarnings = (catalog: Catalog, request: WalkRequest): string[] => [
  ...guessWarnings(catalog, request),
  ...retentionWarnings(catalog, request),
  ...hiddenFieldWarnings(catalog, request),
];

/** A remote sends only what its `_source` shows, and the destination has taken that rule from it. */
function hiddenFieldWarnings({ indexes }: Catalog, { source, action }: WalkRequest): string[] {
  if (action.kind !== 'copy' || source.kind !== 'remote') return [];
  const destination = indexes.get(action.destination.index);
  if (!destination || !filtersSource(destination.mapping)) return [];
  return [
    `The copies in "${destination.name}" lack any field that the remote's "_source" hides. Write such documents again from where they came from.`,
  ];
}

function retentionWarnings({ indexes }: Catalog, { source, action }: WalkRequest): string[] {
  if (action.kind !== 'copy' || source.kind !== 'local') return [];
  const destination = indexes.get(action.destination.index);
  const limited = source.indexes.find(({ name }) => indexes.get(name)?.settings.retention !== undefined);
  if (!limited || !destination || destination.settings.retention !== undefined) return [];
  return [
    `The retention of "${limited.name}" was not copied. Set it on "${destination.name}" if you want it.`,
  ];
}

/** Says which fields have another type in a destination that was mapped from the documents alone. */
function guessWarnings(catalog: Catalog, { source, action }: WalkRequest): string[] {
  if (action.kind !== 'copy' || !action.isGuessed) return [];
  const destination = catalog.indexes.get(action.destination.index);
  if (!destination) return [];
  if (source.kind === 'remote')
    return [`The field types of "${destination.name}" were guessed. ${USE_COPY_MAPPING}`];

  const changes = source.indexes
    .flatMap(({ name }) => catalog.indexes.get(name)?.mapping.fields ?? [])
    .flatMap(({ path, type }) => {
      const guessed = destination.mapping.field(path)?.type ?? type;
      return guessed === type ? [] : [`"${path}" from ${type} to ${guessed}`];
    });
  const distinct = [...new Set(changes)];
  if (distinct.length === 0) return [];
  const named =
    distinct.slice(0, MAX_NAMED_FIELDS).join(', ') + (distinct.length > MAX_NAMED_FIELDS ? ', …' : '');
  return [
    `The field types of "${destination.name}" were guessed, which changed ${named}. ${USE_COPY_MAPPING}`,
  ];
}
