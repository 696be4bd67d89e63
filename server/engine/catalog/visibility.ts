import { KalendsError } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import { quote } from '../../json/stringify.ts';
import type { Permit } from '../access/access.ts';
import type { Catalog, ComponentTemplate, IndexDefinition, Template } from './catalog.ts';

// Which names in the catalog a key may see. An alias gives no rights: a key must cover it and every index behind it.

/** Whether the name is that of the index which a follower's new copy fills. */
export const isHidden = (catalog: Catalog, name: string): boolean =>
  catalog.indexes.get(name)?.followed?.isHidden === true;

export const reaches = (catalog: Catalog, name: string, permit: Permit): boolean =>
  !isHidden(catalog, name) &&
  permit.covers(name) &&
  (catalog.aliases.get(name) ?? []).every(({ index }) => permit.covers(index.name));

/** Throws unless the permit covers a name, and all that it stands for. */
export function requireName(catalog: Catalog, name: string, permit: Permit): void {
  if (permit.coversAll || reaches(catalog, name, permit)) return;
  permit.require(name);
  const message = `Alias ${quote(name)} stands for an index on which the API key has no ${permit.right} right.`;
  throw new KalendsError('FORBIDDEN', message, {
    index: name,
    hint: "A key's patterns must cover an alias, and every index behind it.",
  });
}

/** The indexes, and then the aliases, that the permit's holder can read. */
export function visibleNames(catalog: Catalog, { visibility }: Permit): string[] {
  const names = [...catalog.indexes.keys(), ...catalog.aliases.keys()];
  return names.filter((name) =>
    visibility.coversAll ? !isHidden(catalog, name) : reaches(catalog, name, visibility),
  );
}

/** An index or a template without the aliases that the caller cannot read. */
export function withVisibleAliases<Holder extends IndexDefinition | ComponentTemplate>(
  holder: Holder,
  { visibility }: Permit,
): Holder {
  if (visibility.coversAll) return holder;
  return { ...holder, aliases: holder.aliases.filter(({ name }) => visibility.covers(name)) };
}

/**
 * The templates that apply to names which the caller can read, each with only those patterns. A key that names its
 * fields sees none, since a template may map any field.
 */
export function visibleTemplates(catalog: Catalog, { visibility }: Permit): Template[] {
  if (visibility.fields) return [];
  const concerns = (pattern: string): boolean =>
    visibility.covers(pattern) || visibility.patterns.some((own) => matchesGlob(pattern, own));
  return catalog.templates
    .map((template) => ({
      ...withVisibleAliases(template, visibility),
      patterns: template.patterns.filter(concerns),
    }))
    .filter(({ patterns }) => patterns.length > 0);
}

/** The components of the templates that the caller sees. One who can read every index also sees those not in use. */
export function visibleComponents(catalog: Catalog, { visibility }: Permit): ComponentTemplate[] {
  if (visibility.fields) return [];
  const templates = visibleTemplates(catalog, visibility);
  const used = new Set(templates.flatMap(({ composition }) => composition?.composedOf ?? []));
  return [...catalog.components.values()]
    .filter(({ name }) => visibility.coversAll || used.has(name))
    .map((component) => withVisibleAliases(component, visibility));
}
