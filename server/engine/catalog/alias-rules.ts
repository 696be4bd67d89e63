import { KalendsError } from '../../errors.ts';
import { checkQuery } from '../../query/resolve.ts';
import { type Alias, byName, type Catalog, type IndexDefinition } from './catalog.ts';
import { resolveDatedName } from './dated-names.ts';
import { checkAliasName } from './names.ts';
import { scopeOf } from './scope.ts';

/** Adds aliases to an index. A later one replaces an earlier one of the same name. */
export function withAliases(index: IndexDefinition, given: readonly Alias[]): IndexDefinition {
  const added = given.map((alias) => ({ ...alias, name: resolveDatedName(alias.name) }));
  for (const { name, filter } of added) {
    checkAliasName(name);
    if (filter) checkQuery(filter, scopeOf(index, Date.now()));
  }
  const aliases = new Map([...index.aliases, ...added].map((alias) => [alias.name, alias]));
  return { ...index, aliases: [...aliases.values()].sort(byName) };
}

/** The rules that span indexes. They hold for a change as a whole, so that its steps may come in any order. */
export function checkAliases(catalog: Catalog): Catalog {
  for (const [name, targets] of catalog.aliases) {
    if (catalog.indexes.has(name)) {
      throw new KalendsError('INVALID_ALIAS_NAME', `"${name}" is the name of an index.`, {
        value: name,
        hint: 'Choose another name, or remove that index in the same call.',
      });
    }
    const writable = targets.filter(({ alias }) => alias.isWriteIndex).map(({ index }) => index.name);
    if (writable.length > 1) {
      throw new KalendsError(
        'INVALID_ARGUMENT',
        `Alias "${name}" would have several write indexes: ${writable.join(', ')}.`,
        {
          value: name,
          hint: 'Set isWriteIndex to false on the old one, in the same call.',
        },
      );
    }
  }
  return catalog;
}
