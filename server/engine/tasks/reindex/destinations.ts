import { getOrCreate, groupBy } from '../../../common/collections.ts';
import { attempt, isFailure } from '../../../common/errors.ts';
import { newIndexId } from '../../../store/index-storage.ts';
import { type Catalog, type IndexDefinition, UNSAVED } from '../../catalog/catalog.ts';
import { changeCatalog } from '../../catalog/change.ts';
import { givenSettings } from '../../catalog/index-settings.ts';
import { createIndex } from '../../catalog/indexes.ts';
import { customMappingType, fixedMappingTypeOf, withMappingType } from '../../catalog/mapping-type.ts';
import { planIndex } from '../../catalog/new-index.ts';
import { resolveWriteIndex } from '../../catalog/resolve.ts';
import { mayAutoCreate } from '../../catalog/template.ts';
import type { WalkItem } from '../documents/items.ts';
import { requirePinned } from '../documents/pin.ts';
import type { CopiedMapping, CopyAction, WalkRun } from '../documents/request.ts';
import { requireDestinations, type WalkBatch } from '../documents/writer.ts';
import { adoptFields, fieldsToGuess, withHint } from './adopt-fields.ts';
import { mappingOf } from './mapping.ts';
import { mergeMappings, mergeSettings, type SourceMapping } from './source-mapping.ts';
import { sampleValues } from './value-kinds.ts';

/** A new index with the sources' settings under those of its templates, and with no field of theirs yet. */
export function planWithSettings(
  catalog: Catalog,
  name: string,
  copies: readonly CopiedMapping[],
): IndexDefinition {
  const { id, settings: own } = planIndex(catalog, { name }, newIndexId());
  return withHint(() =>
    planIndex(catalog, { name, settings: mergeSettings(copies, givenSettings(own)) }, id),
  );
}

/** The sources of a destination, as the task reads them now. */
export type ReadMappings = (catalog: Catalog) => Promise<readonly CopiedMapping[]>;

interface DestinationPlan {
  /** It is unsaved if it has yet to be created. */
  readonly index: IndexDefinition;
  /** The same change, for an index that others may have changed meanwhile. */
  readonly adopt: (index: IndexDefinition) => IndexDefinition;
}

/**
 * Gives the indexes that a batch writes to the sources' fields, before they could guess any. It looks at each batch,
 * because a source may gain fields, and a script may pick other indexes or change the kind of a value.
 */
export class Destinations {
  readonly #run: WalkRun;
  readonly #action: CopyAction;
  readonly #read: ReadMappings;
  #copies: readonly CopiedMapping[] = [];
  /** By the names of the sources. */
  readonly #merged = new Map<string, SourceMapping>();

  constructor(run: WalkRun, action: CopyAction, read: ReadMappings) {
    this.#run = run;
    this.#action = action;
    this.#read = read;
  }

  /** Creates the indexes and maps their fields. */
  async prepare(batch: WalkBatch): Promise<void> {
    const { context, checkpoint } = this.#run;
    const catalog = await context.catalog.current();
    requireDestinations(catalog, checkpoint);
    for (const { index, adopt } of await this.#plan(catalog, batch)) {
      const { name, type } = index;
      if (index.revision !== UNSAVED) {
        await changeCatalog(context, (latest) =>
          latest.withIndexes([adopt(requirePinned(latest.indexes.get(name), index))]),
        );
        continue;
      }
      try {
        await createIndex(context, { name, type, ...mappingOf(index), isCopy: true }, context.access.write);
      } catch (error) {
        // Another writer, such as the task of another slice, has created it first.
        if (!(await context.catalog.current()).has(name)) throw error;
        return this.prepare(batch);
      }
    }
  }

  /** The indexes that `prepare` would create or change. */
  async preview(catalog: Catalog, batch: WalkBatch): Promise<IndexDefinition[]> {
    return (await this.#plan(catalog, batch)).map(({ index }) => index);
  }

  async #plan(catalog: Catalog, { items, checkpoint, walk }: WalkBatch): Promise<DestinationPlan[]> {
    const { copiesFields, destination } = this.#action;
    if (!copiesFields) return [];
    const copies = await this.#read(catalog);
    if (copies.length !== this.#copies.length || copies.some((copy, at) => copy !== this.#copies[at]))
      this.#merged.clear();
    this.#copies = copies;

    const byTarget = groupBy(items, ({ write }) =>
      write && !isFailure(write) && write.operation.action === 'index' ? write.target : undefined,
    );
    if (catalog.has(destination.index) && !byTarget.has(destination.index))
      byTarget.set(destination.index, []);
    const isLast = walk?.isLast === true || checkpoint.isCopied === true;
    const plans: DestinationPlan[] = [];
    for (const [name, own] of byTarget) {
      const plan = name === undefined ? undefined : await this.#planOne(catalog, name, own, isLast);
      if (plan) plans.push(plan);
    }
    return plans;
  }

  async #planOne(
    catalog: Catalog,
    name: string,
    items: readonly WalkItem[],
    isLast: boolean,
  ): Promise<DestinationPlan | undefined> {
    const { context, request, progress } = this.#run;
    const { copiesFields, destination, live } = this.#action;
    const isNamed = name === destination.index;
    const origins = new Set(items.map(({ found }) => found.index));
    const copies = this.#copies.filter(({ index = '' }) => isNamed || origins.has(index));
    const isNew = !catalog.has(name);
    // The writes themselves report an index that cannot be written to, or created.
    const found = attempt(() => {
      context.access.write.require(name);
      return isNew
        ? planIndex(catalog, { name, type: typeIn(items) }, newIndexId())
        : resolveWriteIndex(catalog, name, context.access.write).index;
    });
    if (isFailure(found) || (isNew && !mayAutoCreate(catalog, name))) return undefined;

    const index = isNew ? planWithSettings(catalog, name, copies) : found;
    const source = this.#merge(copies);
    const isScripted = request.script !== undefined;
    // Under a script, a field waits for its first value, or for the end: that value may be of another kind.
    const withUnused = isNamed ? copiesFields !== 'used' && (!isScripted || isLast) : isNew;
    const paths = new Set(fieldsToGuess(index.mapping, source).map(({ path }) => path));
    const adoption = {
      withOptions:
        isNew || (isNamed && copiesFields === 'withOptions' && context.access.admin.covers(index.name)),
      withUnused,
      isScripted,
      // A live reindex starts on an empty destination.
      keepsContracts: !isScripted && (isNew || (live !== undefined && progress.processed === 0)),
      samples: await sampleValues(paths.size > 0 && (isScripted || !withUnused) ? items : [], paths),
    };
    const adopt = (before: IndexDefinition): IndexDefinition => {
      const mapping = adoptFields(before.mapping, source, adoption);
      if (mapping === before.mapping) return before;
      // An index that has a mapping takes no other type.
      const isOpen = isNew || fixedMappingTypeOf(before) === undefined;
      return withMappingType({ ...before, mapping }, isOpen ? typeIn(items) : undefined);
    };
    const adopted = adopt(index);
    return isNew || adopted !== index ? { index: adopted, adopt } : undefined;
  }

  #merge(copies: readonly CopiedMapping[]): SourceMapping {
    const { filter, destination } = this.#action;
    return getOrCreate(this.#merged, copies.map(({ index }) => index).join(), () => {
      const { options, fields } = withHint(() => mergeMappings(copies, filter));
      const { _routing, ...others } = options;
      return { options: destination.routing === null ? others : options, fields };
    });
  }
}

/** The mapping type that the first of the writes names. */
function typeIn([item]: readonly WalkItem[]): string | undefined {
  const type = item?.write && !isFailure(item.write) ? item.write.operation.type : undefined;
  return customMappingType(type);
}
