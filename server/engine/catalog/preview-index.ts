import { matchesAnyGlob } from '../../common/glob.ts';
import { newIndexId } from '../../store/index-storage.ts';
import type { Uses } from '../engine.ts';
import type { Catalog, IndexDefinition, Template } from './catalog.ts';
import { resolveDatedName } from './dated-names.ts';
import { planIndex, tryTemplate } from './new-index.ts';
import { notFound, overlapping } from './template-checks.ts';
import { kindOf, templatesFor } from './template.ts';
import { readTemplate, type TemplateRequest, withTemplate } from './templates.ts';
import { visibleTemplates, withVisibleAliases } from './visibility.ts';

export interface IndexPreview {
  /** It is not stored. */
  readonly index: IndexDefinition;
  /** Those that it comes from, in the order in which they apply. */
  readonly templates: readonly Template[];
  /** The others that match. */
  readonly overlapping: readonly Template[];
}

/** What a new index of this name would get, whether or not there is one. A `draft` counts as if it were stored. */
export async function previewIndex(
  context: Uses<'access' | 'catalog'>,
  given: string,
  draft?: TemplateRequest,
): Promise<IndexPreview> {
  const { access } = context;
  const name = resolveDatedName(given);
  access.read.require(name);
  access.requireNoFilter('preview an index');
  if (draft) access.requireFullAdmin('try a template');
  const stored = await context.catalog.current();
  const catalog = draft ? await withTemplate(stored, readTemplate(draft), draft) : stored;

  const index = planIndex(catalog.with({ indexes: [] }), { name }, newIndexId());
  const applied = templatesFor(catalog, name);
  const matching = visibleTemplates(catalog, access.read).filter(({ patterns }) =>
    matchesAnyGlob(patterns, name),
  );
  return {
    index: withVisibleAliases(index, access.read),
    templates: applied,
    overlapping: matching.filter(
      (template) => !applied.some((own) => own.name === template.name && kindOf(own) === kindOf(template)),
    ),
  };
}

/** What a composable template comes to with its components. It takes a stored one's name, or a draft. */
export async function previewTemplate(
  context: Uses<'access' | 'catalog'>,
  wanted: string | TemplateRequest,
): Promise<IndexPreview> {
  context.access.requireFullAdmin('try a template');
  const stored = await context.catalog.current();
  const template = typeof wanted === 'string' ? composableNamed(stored, wanted) : readTemplate(wanted);
  const catalog = typeof wanted === 'string' ? stored : await withTemplate(stored, template, wanted);
  const others = catalog.templates.filter((other) => other !== template);
  return {
    index: tryTemplate(catalog, template),
    templates: [template],
    overlapping: await overlapping(others, template),
  };
}

function composableNamed({ templates }: Catalog, name: string): Template {
  const composable = templates.filter(({ composition }) => composition);
  const found = composable.find((template) => template.name === name);
  if (found) return found;
  throw notFound(
    'Template',
    name,
    composable.map((template) => template.name),
  );
}
