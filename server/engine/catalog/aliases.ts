import { getOrCreate } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { isGlob, matchesGlob } from '../../common/glob.ts';
import { giveWay, mapPaced, shouldGiveWay } from '../../common/pace.ts';
import { suggest } from '../../common/suggest.ts';
import { checkNameCount } from '../../mapping/index-names.ts';
import type { Permit } from '../access/access.ts';
import { viewOf, withoutFilter } from '../access/fields.ts';
import type { Uses } from '../engine.ts';
import { aliasFor, checkAliasChanges, checkAliases, requireAliases } from './alias-rules.ts';
import { type Alias, type AliasTarget, byName, type Catalog, type IndexDefinition } from './catalog.ts';
import { changeCatalog } from './change.ts';
import { resolveDatedName } from './dated-names.ts';
import { indexNotFound, resolveIndexes, resolveToDelete } from './resolve.ts';

/** `index` takes names and wildcards, and so does `aliases`. */
export type AliasAction = { readonly index: readonly string[] } & (
  | { readonly action: 'add'; readonly alias: Alias }
  | { readonly action: 'remove'; readonly aliases: readonly string[] }
  | { readonly action: 'removeIndex' }
);

/** Applies all the actions at one moment, so that a swap leaves no gap. Returns every alias as it then is. */
export async function updateAliases(
  context: Uses<'access' | 'database' | 'catalog'>,
  actions: readonly AliasAction[],
): Promise<AliasTarget[]> {
  if (actions.length === 0)
    throw new KalendsError('INVALID_REQUEST', 'There are no alias actions.', { hint: 'Give at least one.' });
  checkAliasChanges(actions.length);
  const { admin, read } = context.access;
  const changed = await changeCatalog(context, async (catalog) => {
    const draft = new AliasDraft(catalog);
    let changes = 0;
    for (const action of actions) {
      if (shouldGiveWay()) await giveWay();
      const indexes = indexesOf(draft, action, admin);
      checkAliasChanges((changes += indexes.length));
      await applyAction(draft, action, indexes, admin);
    }
    return checkAliases(draft.finish(), admin);
  });
  return aliasesIn(changed, ['*'], read);
}

export async function listAliases(
  context: Uses<'access' | 'catalog'>,
  patterns: readonly string[],
): Promise<AliasTarget[]> {
  return aliasesIn(await context.catalog.current(), patterns, context.access.read);
}

/** Takes names, wildcards and `_all`. A leading `-` takes names out again, and the last pattern that matches decides. */
export function selectsAlias(patterns: readonly string[], name: string): boolean {
  const last = patterns.findLast(
    (pattern) => pattern === '_all' || matchesGlob(resolveDatedName(pattern.replace(/^-/, '')), name),
  );
  return last !== undefined && !last.startsWith('-');
}

function aliasesIn(catalog: Catalog, patterns: readonly string[], read: Permit): AliasTarget[] {
  return [...catalog.aliases]
    .flatMap(([name, targets]) => (selectsAlias(patterns, name) && read.covers(name) ? targets : []))
    .filter(({ index }) => read.covers(index.name))
    .map(({ index, alias }) => ({
      index: viewOf(index, read),
      alias: read.fields ? withoutFilter(alias) : alias,
    }));
}

/**
 * The indexes that an action names. If an earlier action deleted one, naming it is an error, and a wildcard skips it.
 */
function indexesOf({ base, deleted }: AliasDraft, action: AliasAction, admin: Permit): IndexDefinition[] {
  const options = { withoutAliases: true, allowNoIndexes: false };
  const reached =
    action.action === 'removeIndex'
      ? resolveToDelete(base, action.index, admin, options)
      : resolveIndexes(base, action.index, admin, options).map(({ index }) => index);
  const left = reached.filter((index) => !deleted.has(index));
  const gone = reached.find(
    (index) => deleted.has(index) && (left.length === 0 || action.index.includes(index.name)),
  );
  if (gone) throw indexNotFound(base.withoutIndexes([...deleted]), gone.name, admin);
  return left;
}

async function applyAction(
  draft: AliasDraft,
  action: AliasAction,
  indexes: readonly IndexDefinition[],
  admin: Permit,
): Promise<void> {
  switch (action.action) {
    case 'add':
      requireAliases(draft.base, [action.alias], admin);
      await mapPaced(indexes, (index) => draft.add(index, aliasFor(index, action.alias)));
      return;
    case 'remove':
      return removeAliases(draft, indexes, checkNameCount(action.aliases), admin);
    case 'removeIndex':
      for (const index of indexes) draft.deleted.add(index);
  }
}

async function removeAliases(
  draft: AliasDraft,
  indexes: readonly IndexDefinition[],
  patterns: readonly string[],
  admin: Permit,
): Promise<void> {
  const namesOn = (index: IndexDefinition): string[] => [...draft.aliasesOf(index).keys()];
  const isVisible = (name: string): boolean => admin.visibility.covers(name);
  const given = patterns.map((pattern) => resolveDatedName(pattern));
  // Plain names are looked up, so that many actions do not each read all of an index's aliases.
  const arePlain = !given.some((name) => isGlob(name) || name === '_all' || name.startsWith('-'));
  let hasMatched = false;
  for (const index of indexes) {
    for (const name of arePlain ? given : namesOn(index)) {
      if (shouldGiveWay()) await giveWay();
      if (!draft.aliasesOf(index).has(name) || !isVisible(name)) continue;
      if (!arePlain && !selectsAlias(patterns, name)) continue;
      requireAliases(draft.base, [{ name }], admin);
      draft.remove(index, name);
      hasMatched = true;
    }
  }
  if (hasMatched) return;
  const name = patterns.join(',');
  throw new KalendsError('ALIAS_NOT_FOUND', `Those indexes have no alias "${name}".`, {
    value: name,
    hint: suggest(name, new Set(indexes.flatMap(namesOn).filter(isVisible))),
  });
}

/** A catalog's aliases while actions change them. Building a catalog after each action would take quadratic time. */
class AliasDraft {
  readonly base: Catalog;
  readonly deleted = new Set<IndexDefinition>();
  readonly #changed = new Map<IndexDefinition, Map<string, Alias>>();

  constructor(base: Catalog) {
    this.base = base;
  }

  /** By name. */
  aliasesOf(index: IndexDefinition): ReadonlyMap<string, Alias> {
    return this.#aliasesOf(index);
  }

  add(index: IndexDefinition, alias: Alias): void {
    this.#aliasesOf(index).set(alias.name, alias);
  }

  remove(index: IndexDefinition, name: string): void {
    this.#aliasesOf(index).delete(name);
  }

  finish(): Catalog {
    const indexes = this.base.contents.indexes.filter((index) => !this.deleted.has(index));
    return this.base.with({ indexes: indexes.map((index) => this.#finished(index)) });
  }

  #aliasesOf(index: IndexDefinition): Map<string, Alias> {
    return getOrCreate(
      this.#changed,
      index,
      () => new Map(index.aliases.map((alias) => [alias.name, alias])),
    );
  }

  /** The index with its new aliases. An unchanged one stays the same object, so that it is not stored again. */
  #finished(index: IndexDefinition): IndexDefinition {
    const aliases = this.#changed.get(index);
    const isSame =
      !aliases ||
      (aliases.size === index.aliases.length && index.aliases.every((old) => aliases.get(old.name) === old));
    return isSame ? index : { ...index, aliases: [...aliases.values()].sort(byName) };
  }
}
