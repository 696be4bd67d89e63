import { KalendsError } from '../../errors.ts';
import { isGlob, matchesGlob } from '../../glob.ts';
import { quote } from '../../json/stringify.ts';
import { nearMiss } from '../../suggest.ts';
import { type Alias, byName, type Catalog, type IndexDefinition } from './catalog.ts';
import { resolveDatedName } from './dated-names.ts';

/** An index, and the alias by which it was named, if any. */
export interface Named {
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

export function indexNotFound(catalog: Catalog, name: string): KalendsError {
  const near = nearMiss(name, [...catalog.indexes.keys(), ...catalog.aliases.keys()]);
  return new KalendsError('INDEX_NOT_FOUND', `Index ${quote(name)} does not exist.`, {
    index: name,
    hint: near === undefined ? 'Create it, or check the spelling.' : `Did you mean "${near}"?`,
  });
}

function lookUp(catalog: Catalog, name: string): readonly Named[] {
  const index = catalog.indexes.get(name);
  return index ? [{ index }] : (catalog.aliases.get(name) ?? []);
}

/** The one index that a name or an alias stands for. */
export function resolveOneIndex(catalog: Catalog, given: string): Named {
  const name = resolveDatedName(given);
  const [first, ...others] = lookUp(catalog, name);
  if (!first) throw indexNotFound(catalog, name);
  if (others.length === 0) return first;
  const names = [first, ...others].map(({ index }) => index.name).join(', ');
  throw new KalendsError(
    'INVALID_ARGUMENT',
    `Alias "${name}" stands for several indexes (${names}), and this call takes one.`,
    {
      index: name,
      hint: 'Name one of them, or use a search.',
    },
  );
}

/** The index that takes writes to a name. */
export function resolveWriteIndex(catalog: Catalog, given: string): Named {
  const name = resolveDatedName(given);
  const named = lookUp(catalog, name);
  if (named.length === 0) throw indexNotFound(catalog, name);
  const writable = named.find(({ alias }) => alias?.isWriteIndex ?? named.length === 1);
  if (writable) return writable;
  throw new KalendsError('INVALID_ARGUMENT', `Alias "${name}" has no write index.`, {
    index: name,
    hint: 'Mark one of its indexes with isWriteIndex, or write to an index by its name.',
  });
}

/** Resolves names, aliases, date math, wildcards and `_all`. After a wildcard, a leading `-` takes indexes out again. */
export function resolveIndexes(
  catalog: Catalog,
  expressions: readonly string[],
  options: ResolveOptions = {},
): Reached[] {
  const { ignoreUnavailable = false, allowNoIndexes = true, withoutAliases = false } = options;
  const known = [...catalog.indexes.keys(), ...(withoutAliases ? [] : catalog.aliases.keys())];
  const reached = new Map<IndexDefinition, (Alias | undefined)[]>();
  const now = Date.now();
  let hasSeenWildcard = false;

  for (const expression of expressions.flatMap((list) => list.split(','))) {
    const excludes: boolean = hasSeenWildcard && expression.startsWith('-');
    const pattern: string =
      expression === '_all' ? '*' : resolveDatedName(expression.slice(Number(excludes)), now);
    hasSeenWildcard ||= isGlob(pattern);
    const candidates = isGlob(pattern) && options.expandWildcards === false ? [] : known;
    const names = candidates.filter((name) => matchesGlob(pattern, name));
    const mayMiss = excludes || (isGlob(pattern) ? allowNoIndexes : ignoreUnavailable);
    if (names.length === 0 && !mayMiss) throw missing(catalog, pattern);

    for (const { index, alias } of names.flatMap((name) => lookUp(catalog, name))) {
      if (excludes) reached.delete(index);
      else reached.set(index, [...(reached.get(index) ?? []), alias]);
    }
  }
  if (reached.size === 0 && !allowNoIndexes) throw indexNotFound(catalog, expressions.join(','));
  return [...reached]
    .map(([index, ways]) => ({ index, ways }))
    .sort((left, right) => byName(left.index, right.index));
}

function missing(catalog: Catalog, name: string): KalendsError {
  if (!catalog.aliases.has(name)) return indexNotFound(catalog, name);
  return new KalendsError(
    'INVALID_ARGUMENT',
    `"${name}" is an alias, and this call takes indexes by their own names.`,
    {
      index: name,
      hint: `Name them: ${lookUp(catalog, name)
        .map(({ index }) => index.name)
        .join(', ')}.`,
    },
  );
}
