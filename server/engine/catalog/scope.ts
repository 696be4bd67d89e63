import type { Scope } from '../../query/scope.ts';
import type { IndexDefinition } from './catalog.ts';
import { settingOf } from './index-settings.ts';

export function scopeOf({ name, mapping, settings }: IndexDefinition, now: number): Scope {
  return { indexName: name, mapping, now, maxTerms: settingOf(settings, 'max_terms_count') };
}
