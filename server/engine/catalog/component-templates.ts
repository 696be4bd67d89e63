import { KalendsError } from '../../common/errors.ts';
import { matchesAnyGlob } from '../../common/glob.ts';
import { checkAliasName } from '../../mapping/index-names.ts';
import type { Uses } from '../engine.ts';
import type { Catalog, ComponentTemplate } from './catalog.ts';
import { changeCatalog } from './change.ts';
import { resolveDatedName } from './dated-names.ts';
import { aliasesFor, TRIAL_NAME } from './new-index.ts';
import {
  alreadyExists,
  checkUsersOf,
  type ComponentRequest,
  named,
  readComponent,
} from './template-checks.ts';
import { visibleComponents } from './visibility.ts';

export async function putComponentTemplate(
  context: Uses<'access' | 'database' | 'catalog'>,
  request: ComponentRequest,
): Promise<ComponentTemplate> {
  context.access.requireFullAdmin('change templates');
  const component = readComponent(request);
  const { name } = component;
  for (const alias of aliasesFor(TRIAL_NAME, [component])) checkAliasName(resolveDatedName(alias.name));

  await changeCatalog(context, async (catalog) => {
    if (request.createOnly && catalog.components.has(name)) throw alreadyExists('Component', name);
    const others = catalog.contents.components.filter((other) => other.name !== name);
    const changed = catalog.with({ components: [...others, component] });
    await checkUsersOf(changed, name);
    return changed;
  });
  return component;
}

export async function listComponentTemplates(
  context: Uses<'access' | 'catalog'>,
  patterns: readonly string[],
): Promise<ComponentTemplate[]> {
  const components = visibleComponents(await context.catalog.current(), context.access.read);
  return components.filter(({ name }) => matchesAnyGlob(patterns, name));
}

/** Takes names and wildcards, and returns the names that were deleted. It deletes all of them or none. */
export async function deleteComponentTemplates(
  context: Uses<'access' | 'database' | 'catalog'>,
  patterns: readonly string[],
): Promise<string[]> {
  context.access.requireFullAdmin('change templates');
  let deleted: string[] = [];
  await changeCatalog(context, async (catalog) => {
    deleted = named('Component', [...catalog.components.values()], patterns).map(({ name }) => name);
    for (const name of deleted) checkNotRequired(catalog, name);
    const changed = catalog.with({
      components: catalog.contents.components.filter(({ name }) => !deleted.includes(name)),
    });
    for (const name of deleted) await checkUsersOf(changed, name);
    return changed;
  });
  return deleted;
}

function checkNotRequired({ templates }: Catalog, component: string): void {
  const user = templates.find(
    ({ composition }) =>
      composition?.composedOf.includes(component) && !composition.optionalComponents?.includes(component),
  );
  if (!user) return;
  throw new KalendsError(
    'INVALID_ARGUMENT',
    `Component "${component}" is in use by template "${user.name}".`,
    {
      value: component,
      hint: 'Take it out of that template first, or delete the template.',
    },
  );
}
