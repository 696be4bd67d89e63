import { matchesAnyGlob } from '../../common/glob.ts';
import type { Catalog, ComponentTemplate, Template } from './catalog.ts';

// A template gives mappings, settings and aliases to new indexes. `templatesFor` says which ones a name gets, and
// new-index.ts merges them. templates.ts and component-templates.ts store them, after the checks of template-checks.ts.
// preview-index.ts shows what they come to.

/** Elasticsearch's two kinds of index template. Each has names of its own. */
export type TemplateKind = 'legacy' | 'composable';

export const kindOf = ({ composition }: Template): TemplateKind => (composition ? 'composable' : 'legacy');

export const priorityOf = ({ composition }: Template): number => composition?.priority ?? 0;

/** The composable template with the highest priority. If none matches, all the legacy ones, lowest order first. */
export function templatesFor(catalog: Catalog, index: string): Template[] {
  const matching = catalog.templates.filter(({ patterns }) => matchesAnyGlob(patterns, index));
  const [highest] = matching
    .filter(({ composition }) => composition)
    .sort((left, right) => priorityOf(right) - priorityOf(left));
  return highest ? [highest] : matching.sort((left, right) => left.order - right.order);
}

/** A template's components, and then the template itself. */
export const layersOf = ({ components }: Catalog, template: Template): ComponentTemplate[] => [
  ...(template.composition?.composedOf ?? []).flatMap((name) => components.get(name) ?? []),
  template,
];

/** Whether a write to a missing index of this name creates it. */
export const mayAutoCreate = (catalog: Catalog, index: string): boolean =>
  templatesFor(catalog, index)[0]?.composition?.allowAutoCreate ?? catalog.settings.autoCreateIndex;
