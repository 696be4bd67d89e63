import { KalendsError } from '../../common/errors.ts';
import { type FieldType, traitsOf } from '../../mapping/field-types.ts';
import type { Field } from '../../mapping/field.ts';
import { listAround } from '../../mapping/nested-lists.ts';
import { listOfScope, scopeAt, wholeMappingOf } from '../../query/nested-scope.ts';
import { resolveSearchScript } from '../../query/scripts.ts';
import type { Script } from '../../script/request.ts';
import type { CellScript } from '../../search/aggregations/scripted.ts';
import { type Target, weightOf } from '../search/target.ts';
import { listToRead } from './nesting.ts';

/** What a script's results are taken as by default. `given` is the type of its field, or the first that the aggregation takes. */
export function scriptTypeFor(given: FieldType): FieldType {
  const { isKeyword, isDate, isBoolean, isNumeric } = traitsOf(given);
  if (isKeyword) return 'keyword';
  if (isDate) return 'date';
  return isNumeric && !isBoolean ? 'double' : given;
}

/** Compiles an aggregation's script for one index. It runs in the items of `field`'s nested list, if there is one. */
export function resolveCellScript(
  script: Script,
  target: Target,
  { type, field, hasField }: { type: FieldType; field: Field | undefined; hasField: boolean },
): CellScript {
  const list = listToRead(field?.path, target.scope);
  const scope = list === listOfScope(target.scope) ? target.scope : scopeAt(target.scope, list);
  const { compiled, params, fields } = resolveSearchScript(script, hasField ? 'aggs' : 'score', scope);
  if (compiled.readsScore && list !== '') {
    throw new KalendsError('INVALID_QUERY', `The items of "${list}" have no score for a script to read.`, {
      hint: 'Use "_score" outside the nested list.',
    });
  }
  function named(name: string): Field | undefined {
    const found = fields.named(name);
    const own = found && scope.strict ? listAround(wholeMappingOf(scope), found.path) || '' : list;
    if (own === list) return found;
    throw new KalendsError('INVALID_QUERY', `A script cannot read "${name}" outside the items of "${own}".`, {
      field: name,
      hint: `Put the aggregation inside a "nested" one with the path "${own}".`,
    });
  }
  const weigh = compiled.readsScore ? () => weightOf(target) : undefined;
  return { compiled, params, fields: { has: (name) => fields.has(name), named }, type, field, weigh };
}
