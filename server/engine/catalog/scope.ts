import { DEFAULT_LIMITS } from '../../common/limits.ts';
import type { Scope } from '../../query/scope.ts';
import { resolveScript } from '../scripts/script.ts';
import type { Catalog, IndexDefinition } from './catalog.ts';
import { settingOf } from './index-settings.ts';

/**
 * What a query is resolved against. A stored filter is checked with the default limits, since any server of the
 * database may run it, and without a catalog, so it cannot name a stored script.
 */
export function scopeOf(
  { name, mapping, settings, whole }: IndexDefinition,
  now: number,
  limits = DEFAULT_LIMITS,
  catalog?: Catalog,
): Scope {
  return {
    indexName: name,
    mapping,
    hidesFields: whole !== undefined,
    now,
    limits,
    maxTerms: settingOf(settings, 'max_terms_count'),
    maxRegexpLength: settingOf(settings, 'max_regex_length'),
    defaultFields: settings['query.default_field'],
    resolveScript: (script) => resolveScript(catalog, script),
  };
}
