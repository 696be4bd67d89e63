import { matchesGlob } from '../common/glob.ts';
import { parseJson } from '../json/parse.ts';
import type { JsonReader } from '../json/reader.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { JsonObject, JsonValue } from '../json/value.ts';
import { lastKey } from './paths.ts';
import { VALUE_KINDS, type ValueKind } from './types/descriptor.ts';
import { leavesFractionsOpen, markWidening, WIDENED_TYPE } from './widening.ts';

const PATTERNS = ['match', 'unmatch', 'path_match', 'path_unmatch'] as const;
const DETECTED_TYPE = '{dynamic_type}';

type DynamicTemplate = Readonly<
  Partial<Record<(typeof PATTERNS)[number] | 'match_mapping_type', string>> & { mapping: JsonObject }
>;

/** In order of precedence, each under its name. */
export type DynamicTemplates = readonly Readonly<Record<string, DynamicTemplate>>[];

export function readDynamicTemplates(reader: JsonReader): DynamicTemplates {
  return reader.items().map((item) => {
    const [named, ...others] = item.members();
    if (!named || others.length > 0) throw item.mustBe('a list of objects, each with one named template');
    return { [named[0]]: readTemplate(named[1]) };
  });
}

function readTemplate(reader: JsonReader): DynamicTemplate {
  const members = reader.members([...PATTERNS, 'match_mapping_type', 'match_pattern', 'mapping']);
  const syntax = members.get('match_pattern');
  if (syntax?.choice(['simple', 'regex']) === 'regex')
    throw syntax.error('cannot be "regex"', 'Use wildcards, with one template for each alternative.');
  const mapping = members.get('mapping')?.object();
  if (!mapping) throw reader.error('has no "mapping"', 'Say how the fields that it matches are mapped.');
  members.get('match_mapping_type')?.choice(['*', ...VALUE_KINDS]);
  const conditions = [...members].filter(([name]) => name !== 'mapping');
  return { ...Object.fromEntries(conditions.map(([name, value]) => [name, value.string()])), mapping };
}

/** The `widen` to add to a definition whose type was detected: true for a number, unless it says otherwise. */
export function widenIn(definition: JsonObject, type: string): { readonly widen?: true } {
  const isOpen =
    type === WIDENED_TYPE ? definition.widen === undefined : leavesFractionsOpen({ ...definition, type });
  return isOpen ? { widen: true } : {};
}

/** The definition that the first matching template gives a new field. */
export function applyDynamicTemplates(
  templates: DynamicTemplates,
  path: string,
  detected: { readonly kind: ValueKind; readonly type: string },
): JsonValue | undefined {
  const name = lastKey(path);
  const holds = (pattern: string | undefined, text: string, wanted: boolean): boolean =>
    pattern === undefined || matchesGlob(pattern, text) === wanted;
  const template = templates
    .flatMap((named) => Object.values(named))
    .find(
      (candidate) =>
        holds(candidate.match_mapping_type, detected.kind, true) &&
        holds(candidate.match, name, true) &&
        holds(candidate.unmatch, name, false) &&
        holds(candidate.path_match, path, true) &&
        holds(candidate.path_unmatch, path, false),
    );
  if (!template) return undefined;

  const own = { type: DETECTED_TYPE, ...template.mapping };
  // A number widens if the template takes the detected type, and not if it names a type.
  const decide = (_path: string, definition: JsonObject): boolean | undefined =>
    definition.type === DETECTED_TYPE ? widenIn(definition, detected.type).widen : undefined;
  const mapping = markWidening(own, decide, path);
  const filled = stringifyJson(mapping).replace(/\{(name|dynamic_type)\}/g, (_match, variable) =>
    JSON.stringify(variable === 'name' ? name : detected.type).slice(1, -1),
  );
  return parseJson(filled);
}
