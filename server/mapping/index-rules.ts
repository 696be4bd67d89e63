import { KalendsError } from '../common/errors.ts';
import { quote } from '../json/stringify.ts';
import type { FieldDeclaration } from './entry.ts';
import { descriptorOf, traitsOf } from './field-types.ts';
import type { MappingSettings } from './mapping.ts';
import { isNested } from './nested-lists.ts';
import { lastKey } from './paths.ts';

// What an index's `mapping.*` settings do to a field as it is added.

/** `isStated` says that a mapping gave the definition, and that it was not detected from a value. */
export function withFieldDefaults(
  declaration: FieldDeclaration,
  { fieldDefaults }: MappingSettings,
  isStated: boolean,
): FieldDeclaration {
  const { type, parameters } = declaration;
  // An integer with `coerce` does not widen. So only a refusal to coerce overrides `widen`, and only a detected one.
  const keepsWidening =
    parameters.widen && (fieldDefaults.coerce === true || (isStated && traitsOf(type).isInteger));
  const defaults = { ...fieldDefaults, ...(keepsWidening && { coerce: undefined }) };
  const added = (['coerce', 'ignore_above', 'ignore_malformed'] as const).filter(
    (name) =>
      defaults[name] !== undefined &&
      parameters[name] === undefined &&
      descriptorOf(type).parameters.includes(name),
  );
  if (added.length === 0) return declaration;
  return {
    ...declaration,
    parameters: { ...parameters, ...Object.fromEntries(added.map((name) => [name, defaults[name]])) },
  };
}

/** Elasticsearch maps a new list of objects as an object, so a list that serves as one too does not count. */
export const countsAsNested = (entry: FieldDeclaration | undefined): boolean =>
  isNested(entry) && !entry?.parameters.include_in_parent;

export function checkNameAndDepth(
  { path, isSubField }: FieldDeclaration,
  { maxDepth, maxNameLength }: MappingSettings,
): void {
  if (path.split('.').length - Number(isSubField ?? false) > maxDepth)
    throw limitExceeded(path, `lies deeper than ${maxDepth} levels`, 'mapping.depth.limit');
  if (lastKey(path).length > maxNameLength) {
    const problem = `has a name of more than ${maxNameLength} characters`;
    throw limitExceeded(path, problem, 'mapping.field_name_length.limit');
  }
}

export function limitExceeded(path: string, problem: string, setting: string): KalendsError {
  return new KalendsError('LIMIT_EXCEEDED', `Field ${quote(path)} ${problem}.`, {
    field: path,
    hint: `Raise the setting "${setting}", or map the object around it with "dynamic": false.`,
  });
}
