import { KalendsError } from '../errors.ts';
import { matchesGlob } from '../glob.ts';
import { anyOf, type Condition } from './condition.ts';
import { metadataExists } from './metadata.ts';
import type { Scope } from './scope.ts';

/** An object exists when any field in it does. */
export function resolveExists(pattern: string, { mapping }: Scope): Condition {
  const metadata = metadataExists(pattern);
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
  const fields = named
    ? [named]
    : mapping.fields.filter(({ path }) => matchesGlob(pattern, path) || matchesGlob(`${pattern}.*`, path));
  return anyOf(fields.filter((field) => field.isIndexed).map((field) => ({ kind: 'exists', field })));
}
