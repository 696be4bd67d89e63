import { isFailure, KalendsError } from '../../common/errors.ts';
import { mapPaced } from '../../common/pace.ts';
import { jsonEquals, type JsonObject, type JsonValue } from '../../json/value.ts';
import { declareGivenMapping, declareMapping } from '../../mapping/declaration.ts';
import { extendMapping } from '../../mapping/draft.ts';
import { reanalyzed } from '../../mapping/reindexing.ts';
import { countIn } from '../../search/count.ts';
import {
  countRowsAt,
  createIndexStorage,
  dropIndexStorage,
  newIndexId,
  readIndexSize,
} from '../../store/index-storage.ts';
import { keyCondition } from '../access/filter.ts';
import type { Uses } from '../engine.ts';
import { afterRetentionChange, checkRetentionReach, withCopyForRetention } from '../retention/change.ts';
import { openReader } from '../segments/readers.ts';
import { checkAliases, requireAliases } from './alias-rules.ts';
import type { Catalog, IndexDefinition } from './catalog.ts';
import { changeCatalog } from './change.ts';
import { resolveDatedName } from './dated-names.ts';
import { changeSettings, checkSettings, mappingSettings, readSettings, settingOf } from './index-settings.ts';
import { checkMappingType, withMappingType } from './mapping-type.ts';
import { type NewIndex, planIndex } from './new-index.ts';
import {
  type Reached,
  resolveIndexes,
  resolveOneIndex,
  type ResolveOptions,
  resolveToDelete,
} from './resolve.ts';
import { readWithCatalog } from './version-check.ts';
import { requireName, withVisibleAliases } from './visibility.ts';

interface Origin {
  /** The mappings are those of another index, so they are not checked for what an index may already have. */
  readonly isCopy?: boolean;
}

/** Needs the admin right, unless a write that creates its index passes its own permit. */
export async function createIndex(
  context: Uses<'access' | 'database' | 'catalog'>,
  { isCopy, ...given }: NewIndex & Origin,
  permit = context.access.admin,
): Promise<IndexDefinition> {
  const request = { ...given, name: resolveDatedName(given.name) };
  const id = newIndexId();
  const add = (catalog: Catalog): Catalog => {
    permit.require(request.name);
    requireAliases(catalog, request.aliases ?? [], permit);
    return checkAliases(catalog.withIndexes([planIndex(catalog, request, id)]), permit);
  };
  const { index } = resolveOneIndex(add(await context.catalog.current()), request.name, permit);
  if (!isCopy) declareGivenMapping(request.mappings ?? {});

  // The collections come first, so that no write ever meets an index without them.
  await createIndexStorage(context.database, index);
  try {
    return withVisibleAliases(
      resolveOneIndex(await changeCatalog(context, add), request.name, permit).index,
      permit,
    );
  } catch (error) {
    // Drop the collections only after a refusal. After a server-side failure the commit may have happened.
    if (error instanceof KalendsError && error.status < 500) await dropIndexStorage(context.database, index);
    throw error;
  }
}

/** Takes the name of an index, or an alias of one. */
export async function findIndex(
  context: Uses<'access' | 'catalog'>,
  given: string,
): Promise<IndexDefinition | undefined> {
  const name = resolveDatedName(given);
  const [catalog, { read }] = [await context.catalog.current(), context.access];
  requireName(catalog, name, read);
  return catalog.has(name) ? withVisibleAliases(resolveOneIndex(catalog, name, read).index, read) : undefined;
}

export async function listIndexes(
  context: Uses<'access' | 'catalog'>,
  expressions: readonly string[],
  options?: ResolveOptions,
): Promise<IndexDefinition[]> {
  const [catalog, { read }] = [await context.catalog.current(), context.access];
  return resolveIndexes(catalog, expressions, read, options).map(({ index }) =>
    withVisibleAliases(index, read),
  );
}

/** Counts the documents of an index that the caller's key can see. */
export function countDocuments(
  context: Uses<'access' | 'database' | 'catalog' | 'segments'>,
  index: IndexDefinition,
): Promise<number> {
  return readWithCatalog(context, async (catalog, snapshot) => {
    const current = catalog.indexes.get(index.name);
    if (current?.id !== index.id) return 0;
    const condition = keyCondition(context.access, current, Date.now());
    try {
      const reader = await openReader({ segments: context.segments, snapshot, catalog }, current);
      return await countIn({ reader, condition });
    } catch (error) {
      // One damaged index must not keep all of them from being listed.
      if (!isFailure(error) || error.code !== 'INDEX_DAMAGED' || condition.kind !== 'all') throw error;
      return countRowsAt(snapshot, current);
    }
  });
}

export const measureIndex = (context: Uses<'database'>, index: IndexDefinition): Promise<number> =>
  readIndexSize(context.database, index);

/** Returns what was deleted. */
export async function deleteIndexes(
  context: Uses<'access' | 'database' | 'catalog'>,
  expressions: readonly string[],
  options?: ResolveOptions,
): Promise<IndexDefinition[]> {
  let deleted: IndexDefinition[] = [];
  await changeCatalog(context, (catalog) => {
    deleted = resolveToDelete(catalog, expressions, context.access.admin, options);
    return catalog.withoutIndexes(deleted);
  });
  return deleted;
}

/** Adds fields to the mappings of all the indexes, or of none. */
export function updateMappings(
  context: Uses<'access' | 'database' | 'catalog'>,
  expressions: readonly string[],
  mappings: JsonValue,
  { type, isCopy, ...options }: ResolveOptions & Origin & { readonly type?: string } = {},
): Promise<IndexDefinition[]> {
  const declaration = isCopy ? declareMapping(mappings) : declareGivenMapping(mappings);
  return changeIndexes(context, expressions, options, (index) => {
    if (type !== undefined) checkMappingType(index, type);
    const mapping = extendMapping(index.mapping, declaration, { isRequest: true });
    return withMappingType(mapping === index.mapping ? index : { ...index, mapping }, type);
  });
}

export function updateIndexSettings(
  context: Uses<'access' | 'database' | 'catalog'>,
  expressions: readonly string[],
  settings: JsonValue,
  options: ResolveOptions = {},
): Promise<IndexDefinition[]> {
  const changes = readSettings(settings);
  const check: ReachCheck = (catalog, reached) => checkRetentionReach(catalog, changes, expressions, reached);
  return changeIndexes(context, expressions, { ...options, check }, (index) => {
    const { analysis = {}, ...others } = changeSettings(index.settings, changes);
    checkSettings({ analysis, ...others });
    const changed = { ...index, settings: { ...index.settings, ...others } };
    return withAnalysis(withCopyForRetention(index, afterRetentionChange(changed, changes)), analysis);
  });
}

/** Stored documents are indexed again for the fields whose terms the new definitions change. */
export function withAnalysis(index: IndexDefinition, after: JsonObject): IndexDefinition {
  const before = settingOf(index.settings, 'analysis');
  if (jsonEquals(before, after)) return index;
  const settings = { ...index.settings, analysis: Object.keys(after).length > 0 ? after : undefined };
  return {
    ...index,
    settings,
    mapping: reanalyzed(index.mapping, mappingSettings(settings), { before, after }),
  };
}

/** Throws if a change may not reach its indexes in these ways. */
type ReachCheck = (catalog: Catalog, reached: readonly Reached[]) => void;

async function changeIndexes(
  context: Uses<'access' | 'database' | 'catalog'>,
  expressions: readonly string[],
  { check, ...options }: ResolveOptions & { readonly check?: ReachCheck },
  change: (index: IndexDefinition) => IndexDefinition,
): Promise<IndexDefinition[]> {
  let changed: IndexDefinition[] = [];
  await changeCatalog(context, async (catalog) => {
    const reached = resolveIndexes(catalog, expressions, context.access.admin, {
      ...options,
      allowNoIndexes: options.allowNoIndexes ?? false,
    });
    check?.(catalog, reached);
    changed = await mapPaced(reached, ({ index }) => change(index));
    return catalog.withIndexes(changed);
  });
  return changed.map((index) => withVisibleAliases(index, context.access.read));
}
