import { stringifyJson } from '../../../json/stringify.ts';
import type { Field } from '../../../mapping/field.ts';
import { wholeMappingOf } from '../../../query/nested-scope.ts';
import type { Scope } from '../../../query/scope.ts';
import type { SearchScript } from '../../../script/search-context.ts';

/** A histogram's date in one index. A request can reach it by its path, an alias, or a multi-field that is a date too. */
export interface HistogramDate {
  /** As the histogram names it. */
  readonly path: string;
  isIn(field: Field | undefined): boolean;
  /** Whether one of the strings in some JSON or source code is a name of it. */
  isNamedIn(text: string): boolean;
}

export function histogramDate(path: string, scope: Scope): HistogramDate {
  const mapping = wholeMappingOf(scope);
  const own = mapping.field(path);
  const isIn = (field: Field | undefined): boolean =>
    own !== undefined && field?.traits.isDate === true && sourcePathOf(field) === sourcePathOf(own);
  return { path, isIn, isNamedIn: (text) => text.split(/['"]/).some((piece) => isIn(mapping.field(piece))) };
}

const sourcePathOf = ({ path, isSubField }: Field): string =>
  isSubField ? path.slice(0, path.lastIndexOf('.')) : path;

/** A script names a field in a string, in its parameters, or as in `doc.placed`. */
export const isReadBy = ({ compiled, params }: SearchScript, date: HistogramDate): boolean =>
  date.isNamedIn(compiled.source.replace(/\bdoc\??\.(\w+)/g, "'$1'") + stringifyJson(params));
