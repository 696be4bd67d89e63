import { getOrCreate, itemAt } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { isGlob, matchesGlob } from '../../common/glob.ts';
import { nearMiss } from '../../common/suggest.ts';
import { quote } from '../../json/stringify.ts';
import { splitNames } from '../../mapping/index-names.ts';
import type { Permit } from '../access/access.ts';
import { viewOf } from '../access/fields.ts';
import { type Alias, byName, type Catalog, type IndexDefinition } from './catalog.ts';
import { resolveDatedName } from './dated-names.ts';
import { isHidden, reaches, requireName, visibleNames } from './visibility.ts';

/** An index, and the alias by which it was named, if any. */
export interface NamedIndex {
  readonly index: IndexDefinition;
  readonly alias?: Alias;
}

/** An index, with every way in which a list of names reached it. */
export interface Reached {
  readonly index: IndexDefinition;
  readonly ways: readonly (Alias | undefined)[];
}

export interface ResolveOptions {
  /** Pass over a name that does not exist. */
  readonly ignoreUnavailable?: boolean;
  /** False makes it an error for a wildcard to match nothing. */
  readonly allowNoIndexes?: boolean;
  /** False makes every wildcard match nothing. */
  readonly expandWildcards?: boolean;
  /** For changes that must not reach an index by an alias. */
  readonly withoutAliases?: boolean;
}

export function indexNotFound(catalog: Catalog, name: string, permit: Permit): KalendsError {
  const near = nearMiss(name, visibleNames(catalog, permit));
  return new KalendsError('INDEX_NOT_FOUND', `Index ${quote(name)} does not exist.`, {
    index: name,
    hint: near === undefined ? 'Create it, or check the spelling.' : `Did you mean "${near}"?`,
  });
}

/** Every name becomes an index here, so a key that names its fields gets only its own view of each. */
function lookUp(catalog: Catalog, name: string, permit: Permit): readonly NamedIndex[] {
  const index = catalog.indexes.get(name);
  const named: readonly NamedIndex[] = index ? [{ index }] : (catalog.aliases.get(name) ?? []);
  return permit.fields ? named.map((one) => ({ ...one, index: viewOf(one.index, permit) })) : named;
}

/** The indexes that a name stands for, of which there is at least one. */
export function resolveName(catalog: Catalog, name: string, permit: Permit): readonly NamedIndex[] {
  requireName(catalog, name, permit);
  const named = lookUp(catalog, name, permit);
  if (named.length === 0 || (!permit.isInternal && isHidden(catalog, name)))
    throw indexNotFound(catalog, name, permit);
  return named;
}

/** The one index that a name or an alias stands for. */
export function resolveOneIndex(catalog: Catalog, given: string, permit: Permit): NamedIndex {
  const name = resolveDatedName(given);
  const named = resolveName(catalog, name, permit);
  if (named.length === 1) return itemAt(named, 0);
  const names = named.map(({ index }) => index.name).join(', ');
  throw new KalendsError(
    'INVALID_ARGUMENT',
    `Alias "${name}" stands for several indexes (${names}), and this call takes one.`,
    {
      index: name,
      hint: 'Name one of them, or use a search.',
    },
  );
}

/** Throws if only a follower may write to the index. */
export function requireUnfollowed({ name, followed }: IndexDefinition): void {
  if (!followed) return;
  const source = `${followed.database}.${followed.collection}`;
  throw new KalendsError('INDEX_FOLLOWED', `Index "${name}" follows ${source}, and takes no direct writes.`, {
    index: name,
    hint: `Write to ${source} in MongoDB, and the index will follow. Or stop following it first.`,
  });
}

/** The index that takes writes to a name. */
export function resolveWriteIndex(catalog: Catalog, given: string, permit: Permit): NamedIndex {
  const name = resolveDatedName(given);
  const named = resolveName(catalog, name, permit);
  const writable = named.find(({ alias }) => alias?.isWriteIndex ?? named.length === 1);
  if (writable) {
    if (!permit.isInternal) requireUnfollowed(writable.index);
    return writable;
  }
  throw new KalendsError('INVALID_ARGUMENT', `Alias "${name}" has no write index.`, {
    index: name,
    hint: 'Mark one of its indexes with isWriteIndex, or write to an index by its name.',
  });
}

/**
 * Resolves names, aliases, date math, wildcards and `_all`. After a wildcard, a leading `-` takes indexes out
 * again. A wildcard matches what the caller can read, and all that it matches must then be permitted.
 */
export function resolveIndexes(
  catalog: Catalog,
  expressions: readonly string[],
  permit: Permit,
  options: ResolveOptions = {},
): Reached[] {
  const { ignoreUnavailable = false, allowNoIndexes = true, withoutAliases = false } = options;
  const isKnown = (name: string): boolean => (withoutAliases ? catalog.indexes.has(name) : catalog.has(name));
  let known: string[] | undefined;
  const namesMatching = (pattern: string): string[] => {
    if (!isGlob(pattern))
      return isKnown(pattern) && reaches(catalog, pattern, permit.visibility) ? [pattern] : [];
    if (options.expandWildcards === false) return [];
    known ??= visibleNames(catalog, permit).filter(isKnown);
    return known.filter((name) => matchesGlob(pattern, name));
  };
  const reached = new Map<IndexDefinition, Set<Alias | undefined>>();
  const now = Date.now();
  let hasSeenWildcard = false;

  for (const expression of splitNames(expressions)) {
    const excludes: boolean = hasSeenWildcard && expression.startsWith('-');
    const pattern: string =
      expression === '_all' ? '*' : resolveDatedName(expression.slice(Number(excludes)), now);
    hasSeenWildcard ||= isGlob(pattern);
    if (!excludes && !isGlob(pattern)) requireName(catalog, pattern, permit);
    const names = namesMatching(pattern);
    const mayMiss = excludes || (isGlob(pattern) ? allowNoIndexes : ignoreUnavailable);
    if (names.length === 0 && !mayMiss) throw missing(catalog, pattern, permit);

    for (const { index, alias } of names.flatMap((name) => lookUp(catalog, name, permit))) {
      if (excludes) reached.delete(index);
      else getOrCreate(reached, index, () => new Set()).add(alias);
    }
  }
  if (reached.size === 0 && !allowNoIndexes) throw indexNotFound(catalog, expressions.join(','), permit);
  for (const { name } of reached.keys()) permit.require(name);
  return [...reached]
    .map(([index, ways]) => ({ index, ways: [...ways] }))
    .sort((left, right) => byName(left.index, right.index));
}

/**
 * The indexes that a deletion takes. An alias is refused, since it would take every index behind it. So is a
 * wildcard, unless the server's settings allow it, as with Elasticsearch 8's `action.destructive_requires_name`.
 */
export function resolveToDelete(
  catalog: Catalog,
  expressions: readonly string[],
  permit: Permit,
  options?: ResolveOptions,
): IndexDefinition[] {
  const wildcard = splitNames(expressions).find((name) => name === '_all' || isGlob(resolveDatedName(name)));
  if (wildcard !== undefined && catalog.settings.destructiveRequiresName) {
    throw new KalendsError(
      'INVALID_ARGUMENT',
      `Indexes are deleted by name, and ${quote(wildcard)} is a wildcard.`,
      {
        value: wildcard,
        hint: 'Name each index, or set the server setting destructiveRequiresName (action.destructive_requires_name in REST) to false.',
      },
    );
  }
  return resolveIndexes(catalog, expressions, permit, { ...options, withoutAliases: true }).map(
    ({ index }) => index,
  );
}

function missing(catalog: Catalog, name: string, permit: Permit): KalendsError {
  if (!catalog.aliases.has(name)) return indexNotFound(catalog, name, permit);
  return new KalendsError(
    'INVALID_ARGUMENT',
    `"${name}" is an alias, and this call takes indexes by their own names.`,
    {
      index: name,
      hint: `Name them: ${lookUp(catalog, name, permit)
        .map(({ index }) => index.name)
        .join(', ')}.`,
    },
  );
}
