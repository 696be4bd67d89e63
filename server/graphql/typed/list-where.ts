import { KalendsError } from '../../common/errors.ts';
import type { ShapeField } from '../../engine/catalog/shape.ts';
import type { Query } from '../../query/query.ts';
import type { WhereClause, WhereMember } from './operators.ts';
import type { SchemaBuild } from './schema-build.ts';

export type ScoreMode = Query<'nested'>['scoreMode'];

/** The list's own `where` takes it out, so it comes here only from an `and`, `or` or `not` inside. */
export const scoreModeOption = ({ main }: SchemaBuild, path: string): WhereMember => ({
  name: '_scoreMode',
  type: main.type('NestedScoreMode'),
  description: "How the scores of the matching items become the document's. AVG by default.",
  clauses() {
    throw new KalendsError('INVALID_QUERY', '"_scoreMode" cannot stand in an "and", "or" or "not".', {
      field: path,
      hint: `Put it directly in "${path}".`,
    });
  },
});

/** What the conditions on the fields of an object come to. In a list, they must all hold for the same item. */
export function inSameItem(
  { path, type, isList }: ShapeField,
  conditions: WhereClause,
  scoreMode?: ScoreMode,
): WhereClause {
  const { query } = conditions;
  if (type === 'nested') return { ...conditions, query: { kind: 'nested', path, query, scoreMode } };
  if (isList && needsOneItem(query))
    throw new KalendsError(
      'INVALID_QUERY',
      `The list "${path}" is not nested, so different items could meet the conditions on it.`,
      {
        field: path,
        hint: 'Make it {"type": "nested"} with changeField. If any item may meet each, give each its own entry in an "and" outside the list.',
      },
    );
  return conditions;
}

/** Whether "some item meets this" differs from what the query finds among the values of all items together. */
function needsOneItem(query: Query): boolean {
  if (query.kind !== 'bool') return false;
  const { must = [], filter = [], should = [], mustNot = [] } = query;
  const required = [...must, ...filter];
  return required.length > 1 || mustNot.length > 0 || [...required, ...should].some(needsOneItem);
}
