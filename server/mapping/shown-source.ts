import { filterSource, keepsPath } from '../json/source-filter.ts';
import type { JsonObject } from '../json/value.ts';
import type { MappingOptions } from './options.ts';

// A source is always stored whole, since rebuilds, updates and reindexes read it. A mapping's `_source` says how much of
// it a read may show.

interface WithOptions {
  readonly options: MappingOptions;
}

/** Whether `includes` or `excludes` leave something out of a source that is otherwise shown. */
export const filtersSource = ({ options: { _source: source } }: WithOptions): boolean =>
  source !== undefined && (source.includes ?? source.excludes) !== undefined;

/** What a read may show of a stored source. */
export function shownSource(mapping: WithOptions, source: JsonObject): JsonObject {
  const { _source: rule = { enabled: true } } = mapping.options;
  if (!rule.enabled) return {};
  return filtersSource(mapping) ? filterSource(source, rule) : source;
}

/** Whether a read may show the value that a source has at a path. */
export const showsPath = ({ options: { _source: rule } }: WithOptions, path: string): boolean =>
  rule === undefined || (rule.enabled && keepsPath(rule, path));
