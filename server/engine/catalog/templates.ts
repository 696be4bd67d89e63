import { KalendsError } from '../../common/errors.ts';
import { matchesAnyGlob } from '../../common/glob.ts';
import type { Uses } from '../engine.ts';
import { Catalog, type Composition, type Template } from './catalog.ts';
import { changeCatalog } from './change.ts';
import { contentsOf } from './entries.ts';
import { givenSettings } from './index-settings.ts';
import { checkMappingTypeName } from './mapping-type.ts';
import { tryTemplate } from './new-index.ts';
import {
  alreadyExists,
  checkComposable,
  type ComponentRequest,
  named,
  readComponent,
} from './template-checks.ts';
import { kindOf, type TemplateKind } from './template.ts';
import { visibleTemplates } from './visibility.ts';

export interface TemplateRequest extends ComponentRequest, Partial<Composition> {
  /**
   * With it, only a template of this kind is replaced. Without it, the template is composable if it has anything of a
   * composition, and replaces one of either kind.
   */
  readonly kind?: TemplateKind;
  readonly patterns: readonly string[];
  readonly order?: number;
  readonly type?: string;
}

const isOf = (template: Template, kind: TemplateKind | undefined): boolean =>
  kind === undefined || kindOf(template) === kind;

export async function putTemplate(
  context: Uses<'access' | 'database' | 'catalog'>,
  request: TemplateRequest,
): Promise<Template> {
  context.access.requireFullAdmin('change templates');
  const template = readTemplate(request);
  await changeCatalog(context, (catalog) => withTemplate(catalog, template, request));
  return template;
}

/** Checks all that does not depend on the catalog. */
export function readTemplate(request: TemplateRequest): Template {
  const { name, patterns, order = 0, type } = request;
  const template = { ...readComponent(request), patterns, order, type, composition: compositionIn(request) };
  if (patterns.length === 0) {
    throw new KalendsError('INVALID_REQUEST', `Template "${name}" has no index pattern.`, {
      field: 'patterns',
      hint: 'Give one such as "logs-*".',
    });
  }
  if (type !== undefined) checkMappingTypeName(type);
  if (template.composition) return template;
  // These settings include the date that its retention goes by, which another template's dates must not change.
  const { settings } = tryTemplate(new Catalog(0, contentsOf([])), template);
  return { ...template, settings: givenSettings(settings) };
}

function compositionIn(request: TemplateRequest): Composition | undefined {
  const { name, kind, order = 0, priority, composedOf = [], optionalComponents, allowAutoCreate } = request;
  const namesComponents = composedOf.length > 0 || Boolean(optionalComponents?.length);
  if (kind !== 'composable' && !namesComponents && (priority ?? allowAutoCreate) === undefined)
    return undefined;
  if (order !== 0) {
    throw new KalendsError(
      'INVALID_ARGUMENT',
      `Template "${name}" is composable, so it cannot have an order.`,
      {
        field: 'order',
        hint: 'Give it a "priority" instead. Only the highest applies, so put what templates share in components.',
      },
    );
  }
  if (priority !== undefined && priority < 0) {
    throw new KalendsError('INVALID_ARGUMENT', `The priority of template "${name}" is below 0.`, {
      field: 'priority',
      value: priority,
      hint: 'Give 0 or more.',
    });
  }
  return { priority, composedOf, optionalComponents, allowAutoCreate };
}

/** The catalog with the template in it. It throws if the template does not fit. */
export async function withTemplate(
  catalog: Catalog,
  template: Template,
  { kind, createOnly }: Pick<TemplateRequest, 'kind' | 'createOnly'>,
): Promise<Catalog> {
  const others = catalog.templates.filter((other) => other.name !== template.name || !isOf(other, kind));
  if (createOnly && others.length < catalog.templates.length) throw alreadyExists('Template', template.name);
  if (template.composition) await checkComposable(catalog, template, template.composition);
  return catalog.with({ templates: [...others, template] });
}

export async function listTemplates(
  context: Uses<'access' | 'catalog'>,
  patterns: readonly string[],
  kind?: TemplateKind,
): Promise<Template[]> {
  const templates = visibleTemplates(await context.catalog.current(), context.access.read);
  return templates.filter((template) => isOf(template, kind) && matchesAnyGlob(patterns, template.name));
}

/** Takes names and wildcards, and returns the names that were deleted. Existing indexes keep what they got. */
export async function deleteTemplates(
  context: Uses<'access' | 'database' | 'catalog'>,
  patterns: readonly string[],
  kind?: TemplateKind,
): Promise<string[]> {
  context.access.requireFullAdmin('change templates');
  let deleted: Template[] = [];
  await changeCatalog(context, (catalog) => {
    const ofKind = catalog.templates.filter((template) => isOf(template, kind));
    deleted = named('Template', ofKind, patterns);
    return catalog.with({ templates: catalog.templates.filter((template) => !deleted.includes(template)) });
  });
  return [...new Set(deleted.map(({ name }) => name))];
}
