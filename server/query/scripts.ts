import { getOrCreate } from '../common/collections.ts';
import { KalendsError } from '../common/errors.ts';
import { suggest } from '../common/suggest.ts';
import { quote } from '../json/stringify.ts';
import type { Field } from '../mapping/field.ts';
import { compileScript } from '../script/compile.ts';
import type { Script } from '../script/request.ts';
import type { SearchScript } from '../script/search-context.ts';
import { requireMapped, wholeValueField } from './field-names.ts';
import { requireAbility, type Scope } from './scope.ts';

/** Compiles a script of a search. The fields that it names are looked up as it runs, since it may compute them. */
export function resolveSearchScript(
  script: Script,
  context: 'score' | 'filter' | 'aggs',
  scope: Scope,
): SearchScript {
  const { source, params } = scope.resolveScript(script);
  const known = new Map<string, Field | undefined>();
  return {
    compiled: compileScript(source, context),
    params,
    fields: {
      has: (name) => scope.mapping.field(name) !== undefined,
      named: (name) => getOrCreate(known, name, () => vectorField(name, scope) ?? columnField(name, scope)),
    },
  };
}

function vectorField(name: string, { mapping }: Scope): Field | undefined {
  const field = mapping.field(name);
  return field?.traits.isVector ? field : undefined;
}

/**
 * The field whose column a score or a script reads. It is undefined if only other indexes of a strict search map it.
 * Elasticsearch refuses that too.
 */
export function columnField(name: string, scope: Scope): Field | undefined {
  const field = wholeValueField(name, 'aggregation', scope);
  const { fields } = scope.mapping;
  if (field) requireAbility(field, 'aggregation');
  else if (scope.strict) requireMapped(name, scope);
  else if (fields.length > 0) {
    const known = fields.filter(({ can }) => can.aggregation).map(({ path }) => path);
    throw new KalendsError('INVALID_QUERY', `Index "${scope.indexName}" has no field ${quote(name)}.`, {
      field: name,
      hint: suggest(name, known),
    });
  }
  return field;
}
