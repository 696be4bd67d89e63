import { KalendsError } from '../common/errors.ts';
import { matchesAnyGlob } from '../common/glob.ts';
import type { JsonValue } from '../json/value.ts';
import { IGNORED_PREFIX, ROUTING_PREFIX } from '../mapping/field-values.ts';
import { toText } from '../mapping/types/strings.ts';
import { ALL, inTermRange, NONE, withAnyTerm } from './condition.ts';
import { wholeMappingOf } from './nested-scope.ts';
import type { Condition } from './resolved.ts';
import type { Scope } from './scope.ts';

const TERM_PREFIXES = new Map([
  ['_routing', ROUTING_PREFIX],
  ['_ignored', IGNORED_PREFIX],
]);
const ALWAYS_PRESENT = new Set(['_id', '_index', '_type', '_version', '_seq_no']);

/** Whether a name is that of a metadata field which every document has. */
export const isAlwaysPresent = (name: string): boolean => ALWAYS_PRESENT.has(name);

/** Undefined when the name is not that of a metadata field. */
export function metadataEquals(
  name: string,
  values: readonly JsonValue[],
  scope: Scope,
): Condition | undefined {
  if (name === '_id') return values.length === 0 ? NONE : { kind: 'ids', ids: values.map(toText) };
  if (name === '_index') return matchesAnyGlob(values.map(toText), scope.indexName) ? ALL : NONE;
  if (name === '_ignored' && scope.hidesFields) {
    const paths = new Set(values.map(toText));
    return ignoredAmongReadable(scope, (path) => paths.has(path));
  }
  const prefix = TERM_PREFIXES.get(name);
  if (prefix !== undefined) return withAnyTerm(values.map((value) => prefix + toText(value)));
  rejectMetadata(name, 'be matched by equality');
  return undefined;
}

/** Undefined when the name is not that of a metadata field. */
export function metadataExists(name: string, scope: Scope): Condition | undefined {
  if (ALWAYS_PRESENT.has(name)) return ALL;
  if (name === '_ignored' && scope.hidesFields) return ignoredAmongReadable(scope, () => true);
  const prefix = TERM_PREFIXES.get(name);
  if (prefix !== undefined) return inTermRange(prefix, {});
  rejectMetadata(name, 'be searched');
  return undefined;
}

/** The terms of `_ignored` are paths, and segments have those of hidden fields too. */
function ignoredAmongReadable(scope: Scope, isMeant: (path: string) => boolean): Condition {
  const { fields } = wholeMappingOf(scope);
  return withAnyTerm(fields.filter(({ path }) => isMeant(path)).map(({ path }) => IGNORED_PREFIX + path));
}

/** Throws for the name of a metadata field, which would otherwise pass for an unmapped field and match nothing. */
export function rejectMetadata(name: string, use: string): void {
  if (name !== '_source' && !ALWAYS_PRESENT.has(name) && !TERM_PREFIXES.has(name)) return;
  throw new KalendsError('INVALID_QUERY', `The metadata field "${name}" cannot ${use}.`, {
    field: name,
    hint: 'Keep what you need to search for in a field of the document.',
  });
}
