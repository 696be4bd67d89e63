import { KalendsError } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import type { Field } from '../../mapping/field.ts';
import { listAround } from '../../mapping/nested-lists.ts';
import { anyOf } from '../condition.ts';
import { requireMapped } from '../field-names.ts';
import { alwaysRestricts, type LeafKind } from '../kind.ts';
import { isAlwaysPresent, metadataExists } from '../metadata.ts';
import { listOfScope } from '../nested-scope.ts';
import type { Condition } from '../resolved.ts';
import type { Scope } from '../scope.ts';
import { matching } from '../score.ts';

declare module '../query.ts' {
  interface QueryMembers {
    exists: { readonly field: string };
  }
}

export const EXISTS_KIND: LeafKind<'exists'> = {
  resolve: ({ field }, scope) => matching(resolveExists(field, scope)),
  field: ({ field }) => field,
  compares: 'presence',
  asksFor: ({ field }) => (isAlwaysPresent(field) ? 'all' : 'some'),
  mayNegate: false,
  checkRestricts: alwaysRestricts,
  keyFilter: { refusedOptions: [] },
};

/** An object exists when any field in it does. */
export function resolveExists(pattern: string, scope: Scope): Condition {
  const { mapping } = scope;
  const metadata = metadataExists(pattern, scope);
  if (metadata) return metadata;
  const named = mapping.field(pattern);
  if (named && !named.isIndexed) {
    throw new KalendsError(
      'INVALID_QUERY',
      `Field "${pattern}" is kept in the source alone, so it cannot be found.`,
      {
        field: pattern,
        hint: 'Map the field with "index" or "doc_values" on.',
      },
    );
  }
  const isMeant = (path: string): boolean => matchesGlob(pattern, path) || matchesGlob(`${pattern}.*`, path);
  const fields = named ? [named] : mapping.fieldsNamed(isMeant);
  if (fields.length === 0) requireMapped(pattern, scope, (other) => other.fieldsNamed(isMeant).length > 0);
  // A constant in a nested list is also indexed where the list is empty, so it is no sign of an item.
  const counts = ({ isIndexed, traits, path }: Field): boolean =>
    isIndexed &&
    (!traits.isConstant || named !== undefined || listAround(mapping, path) === listOfScope(scope));
  return anyOf(fields.filter(counts).map((field) => ({ kind: 'exists', field })));
}
