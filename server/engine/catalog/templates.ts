import { KalendsError } from '../../common/errors.ts';
import { isGlob, matchesAnyGlob, matchesGlob } from '../../common/glob.ts';
import { suggest } from '../../common/suggest.ts';
import type { JsonValue } from '../../json/value.ts';
import { checkTemplateName } from '../../mapping/index-names.ts';
import { newIndexId } from '../../store/index-storage.ts';
import type { Uses } from '../engine.ts';
import { type Alias, Catalog, type Template } from './catalog.ts';
import { changeCatalog } from './change.ts';
import { contentsOf } from './entries.ts';
import { planIndex } from './new-index.ts';
import { visibleTemplates } from './visibility.ts';

export interface TemplateRequest {
  readonly name: string;
  readonly patterns: readonly string[];
  readonly order?: number;
  readonly version?: number;
  readonly type?: string;
  readonly mappings?: JsonValue;
  readonly settings?: JsonValue;
  /** `{index}` in a name stands for the name of the new index. */
  readonly aliases?: readonly Alias[];
  readonly createOnly?: boolean;
}

export async function putTemplate(
  context: Uses<'access' | 'database' | 'catalog'>,
  request: TemplateRequest,
): Promise<Template> {
  context.access.requireFullAdmin('change templates');
  const { name, patterns, order = 0, version, type, mappings = {}, aliases = [] } = request;
  checkTemplateName(name);
  if (patterns.length === 0) {
    throw new KalendsError('INVALID_REQUEST', `Template "${name}" has no index pattern.`, {
      field: 'patterns',
      hint: 'Give one such as "logs-*".',
    });
  }
  // Try the template out, so that a mistake fails here and not in the first write that uses it.
  const trial = planIndex(new Catalog(0, contentsOf([])), { ...request, name: 'trial' }, newIndexId());
  const template = {
    name,
    patterns,
    order,
    version,
    type,
    mappings,
    aliases,
    // These include the date that its retention goes by.
    settings: trial.settings,
  };

  await changeCatalog(context, (catalog) => {
    if (request.createOnly && catalog.templates.has(name)) {
      throw new KalendsError('INVALID_ARGUMENT', `Template "${name}" already exists.`, {
        value: name,
        hint: 'Leave out createOnly to replace it.',
      });
    }
    return catalog.with({
      templates: [...catalog.contents.templates.filter((other) => other.name !== name), template],
    });
  });
  return template;
}

export async function listTemplates(
  context: Uses<'access' | 'catalog'>,
  patterns: readonly string[],
): Promise<Template[]> {
  const templates = visibleTemplates(await context.catalog.current(), context.access.read);
  return templates.filter(({ name }) => matchesAnyGlob(patterns, name));
}

/** Takes a name or a wildcard, and returns the names that were deleted. Existing indexes keep what they got. */
export async function deleteTemplates(
  context: Uses<'access' | 'database' | 'catalog'>,
  pattern: string,
): Promise<string[]> {
  context.access.requireFullAdmin('change templates');
  let deleted: string[] = [];
  await changeCatalog(context, (catalog) => {
    deleted = [...catalog.templates.keys()].filter((name) => matchesGlob(pattern, name));
    if (deleted.length === 0 && !isGlob(pattern)) {
      throw new KalendsError('TEMPLATE_NOT_FOUND', `Template "${pattern}" does not exist.`, {
        value: pattern,
        hint: suggest(pattern, catalog.templates.keys()),
      });
    }
    return catalog.with({
      templates: catalog.contents.templates.filter(({ name }) => !deleted.includes(name)),
    });
  });
  return deleted;
}
