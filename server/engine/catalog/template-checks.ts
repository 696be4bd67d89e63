import { attempt, isFailure, KalendsError } from '../../common/errors.ts';
import { globsOverlap, isGlob, matchesAnyGlob } from '../../common/glob.ts';
import { mapPaced } from '../../common/pace.ts';
import { suggest } from '../../common/suggest.ts';
import { JsonReader } from '../../json/reader.ts';
import { quote } from '../../json/stringify.ts';
import { type JsonValue, objectFrom } from '../../json/value.ts';
import { declareGivenMapping } from '../../mapping/declaration.ts';
import { checkNamePattern, checkTemplateName } from '../../mapping/index-names.ts';
import type { Alias, Catalog, ComponentTemplate, Composition, Template } from './catalog.ts';
import { readSettings } from './index-settings.ts';
import { tryTemplate } from './new-index.ts';
import { priorityOf } from './template.ts';

// A template is tried out when it is stored, so that a mistake fails there and not in the first write that uses it.

const MAX_PATTERNS = 500;
const MAX_COMPONENTS = 100;

export interface ComponentRequest {
  readonly name: string;
  readonly version?: number;
  readonly meta?: JsonValue;
  readonly mappings?: JsonValue;
  readonly settings?: JsonValue;
  /** `{index}` in a name stands for the name of the new index. */
  readonly aliases?: readonly Alias[];
  readonly createOnly?: boolean;
}

/** Reads what templates and components have in common. It checks only syntax, since one may name another's analyzers and fields. */
export function readComponent(request: ComponentRequest): ComponentTemplate {
  const { name, version, meta, mappings = {}, settings = {}, aliases = [] } = request;
  checkTemplateName(name);
  declareGivenMapping(mappings);
  const given: [string, JsonValue | undefined][] = Object.entries(readSettings(settings));
  return {
    name,
    version,
    meta: meta === undefined ? undefined : new JsonReader(meta, 'meta', 'INVALID_ARGUMENT').object(),
    mappings,
    settings: objectFrom(given.map(([setting, value]) => [setting, value ?? null])),
    aliases,
  };
}

/** Checks a composable template against the components and the other templates of a catalog. */
export async function checkComposable(
  catalog: Catalog,
  template: Template,
  { composedOf, optionalComponents = [] }: Composition,
): Promise<void> {
  const { name, patterns } = template;
  if (patterns.length > MAX_PATTERNS || composedOf.length > MAX_COMPONENTS) {
    const message = `A composable template may have ${MAX_PATTERNS} patterns and ${MAX_COMPONENTS} components.`;
    throw new KalendsError('LIMIT_EXCEEDED', message, { hint: 'Use wildcards, or join some components.' });
  }
  for (const pattern of patterns) checkNamePattern(pattern, 'patterns');
  const optional = new Set(optionalComponents);
  const missing = composedOf.find((part) => !catalog.components.has(part) && !optional.has(part));
  if (missing !== undefined) {
    const message = `Template "${name}" is composed of ${quote(missing)}, and there is no such component.`;
    throw new KalendsError('INVALID_ARGUMENT', message, {
      field: 'composedOf',
      value: missing,
      hint: 'Store the component first, or check its name.',
    });
  }
  const rivals = catalog.templates.filter(
    (other) => other.composition && other.name !== name && priorityOf(other) === priorityOf(template),
  );
  const [rival] = await overlapping(rivals, template);
  if (rival) {
    const message = `Templates "${name}" and "${rival.name}" both have priority ${priorityOf(rival)}, and an index's name could match both.`;
    throw new KalendsError('INVALID_ARGUMENT', message, {
      field: 'priority',
      hint: 'Give a higher priority to the one that should apply.',
    });
  }
  tryTemplate(catalog, template);
}

/** Those of the templates that could match the same name as this one. */
export async function overlapping(
  templates: readonly Template[],
  { patterns }: Template,
): Promise<Template[]> {
  const found: Template[] = [];
  for (const other of templates) {
    const overlaps = await mapPaced(other.patterns, (theirs) =>
      patterns.some((own) => globsOverlap(own, theirs)),
    );
    if (overlaps.includes(true)) found.push(other);
  }
  return found;
}

/** Tries each template that is composed of a component which has changed. */
export async function checkUsersOf(catalog: Catalog, component: string): Promise<void> {
  const users = catalog.templates.filter(({ composition }) => composition?.composedOf.includes(component));
  await mapPaced(users, (template) => {
    const trial = attempt(() => tryTemplate(catalog, template));
    if (!isFailure(trial)) return;
    const message = `Component "${component}" would break template "${template.name}". ${trial.message}`;
    throw new KalendsError(trial.code, message, trial.details);
  });
}

type Noun = 'Template' | 'Component';

export const alreadyExists = (noun: Noun, name: string): KalendsError =>
  new KalendsError('INVALID_ARGUMENT', `${noun} "${name}" already exists.`, {
    value: name,
    hint: 'Leave out createOnly to replace it.',
  });

export const notFound = (noun: Noun, name: string, known: readonly string[]): KalendsError =>
  new KalendsError('TEMPLATE_NOT_FOUND', `${noun} ${quote(name)} does not exist.`, {
    value: name,
    hint: suggest(name, known),
  });

/** What some names and wildcards stand for. A wildcard may match nothing, and a name must exist. */
export function named<Item extends ComponentTemplate>(
  noun: Noun,
  items: readonly Item[],
  patterns: readonly string[],
): Item[] {
  const names = items.map(({ name }) => name);
  const missing = patterns.find((pattern) => !isGlob(pattern) && !names.includes(pattern));
  if (missing !== undefined) throw notFound(noun, missing, names);
  return items.filter(({ name }) => matchesAnyGlob(patterns, name));
}
