import type { ShapeField } from '../../engine/catalog/shape.ts';
import { isObjectType } from '../../mapping/field-types.ts';
import { childPath, lastKey } from '../../mapping/paths.ts';
import { MATCH_ALL, type Query } from '../../query/query.ts';
import type { ScriptInput } from '../api/scripts.ts';
import { withoutNulls } from '../arguments.ts';
import { boostingCondition } from './boosting.ts';
import { likeCondition } from './likeness.ts';
import { inSameItem, type ScoreMode, scoreModeOption } from './list-where.ts';
import { graphqlName, typeName } from './names.ts';
import {
  clausesOf,
  equalityOf,
  existence,
  type FieldFilter,
  filterNameOf,
  givenConditions,
  operatorsOf,
  type WhereClause,
  type WhereMember,
} from './operators.ts';
import { defineInput, type InputType, type Members, type TypeRef } from './parts.ts';
import { describeField, type SchemaBuild } from './schema-build.ts';
import { searchBoxConditions } from './search-box.ts';
import { sharedInput } from './shared-input.ts';
import { knnCondition, rrfCondition, withRankingsFiltered } from './vector-conditions.ts';

const DESCRIPTION =
  'Conditions that must all hold. One whose variable is not given is left out, and so is an `and`, `or` or `not` that it leaves empty. `null` is an error.';

/** The `where` type of an index. Its values are lowered straight to the query tree. */
export function defineWhere(build: SchemaBuild): InputType {
  const { type, clauses } = whereOf(build, '', [
    ...rootConditions(build),
    ...searchBoxConditions(build),
    likeCondition(build),
    ...conditionsUnder(build, ''),
  ]);
  return { type, read: (given: never): Query => allOf(clauses(given))?.query ?? MATCH_ALL };
}

function whereOf(
  build: SchemaBuild,
  path: string,
  own: readonly WhereMember[],
): { type: TypeRef; clauses: (given: Members) => WhereClause[] } {
  const conditions = new Map<string, WhereMember>();
  function clauses(given: Members): WhereClause[] {
    const all = Object.entries(givenConditions(given, path)).flatMap(
      ([name, value]) => conditions.get(name)?.clauses(value as never) ?? [],
    );
    const { _name: name } = given;
    if (typeof name !== 'string') return all;
    const whole = allOf(all);
    return whole ? [{ ...whole, query: { ...whole.query, name } }] : [];
  }
  const type = defineInput(build.builder, typeName(build.name, 'Where', path), DESCRIPTION, (self) => {
    const lower = (given: Members): WhereClause | undefined => allOf(clauses(given));
    const rankings =
      path === ''
        ? [
            boostingCondition(build, self, lower),
            ...knnCondition(build, ''),
            ...rrfCondition(build, self, (given) => lower(given)?.query),
          ]
        : [];
    for (const condition of [...own, ...rankings, ...logicOf(self, clauses)])
      conditions.set(condition.name, condition);
    return [...conditions.values()];
  });
  return { type, clauses };
}

function conditionsUnder(build: SchemaBuild, path: string): WhereMember[] {
  return build.childrenOf(path).flatMap((field): WhereMember[] => {
    const key = lastKey(field.path);
    if (!isObjectType(field.type)) {
      const subFields = build.childrenOf(field.path);
      return [
        ...onField(build, key, field),
        ...subFields.flatMap((sub) => onField(build, childPath(key, lastKey(sub.path)), sub)),
      ];
    }
    const inner = conditionsUnder(build, field.path);
    return inner.length === 0 ? [] : [onObject(build, field, inner)];
  });
}

function onObject(build: SchemaBuild, field: ShapeField, inner: readonly WhereMember[]): WhereMember {
  const { path } = field;
  const exists: WhereMember = {
    name: '_exists',
    type: 'Boolean',
    description: 'Has a value in any of its fields, or with `false` in none.',
    clauses: (value: boolean) => [existence(path, value)],
  };
  const onItems =
    field.type === 'nested'
      ? [likeCondition(build), ...knnCondition(build, path), scoreModeOption(build, path)]
      : [];
  const { type, clauses } = whereOf(build, path, [...inner, exists, ...onItems]);
  // `_exists` is about the list as a whole, and the rest about one item.
  function inObject(given: Members & { _scoreMode?: ScoreMode }): WhereClause[] {
    const { _exists, _scoreMode, ...onFields } = givenConditions(given, path, ['_scoreMode']);
    const conditions = allOf(clauses(onFields));
    return [
      ...clauses(_exists === undefined ? {} : { _exists }),
      ...(conditions ? [inSameItem(field, conditions, _scoreMode)] : []),
    ];
  }
  return { name: graphqlName(lastKey(path)), description: describeField(field), type, clauses: inObject };
}

function onField(build: SchemaBuild, key: string, field: ShapeField): WhereMember[] {
  if (field.uses.length === 0) return [];
  const name = build.ownName(filterNameOf(field));
  const description = 'Conditions on one field, which must all hold. In a list, any one value may meet each.';
  const type = sharedInput(build.builder, name, description, () => operatorsOf(build, field));
  const clauses = (given: FieldFilter): WhereClause[] => clausesOf(field, given);
  return [{ name: graphqlName(key), description: describeField(field), type, clauses }];
}

function rootConditions({ builder, main }: SchemaBuild): WhereMember[] {
  return [
    {
      name: '_id',
      type: sharedInput(builder, 'IdFilter', 'Conditions on the id.', () => equalityOf('ID')),
      description: 'The id of the document.',
      clauses: (given: { eq?: string; in?: string[] }) =>
        Object.values(givenConditions(given, '_id')).map((ids) => ({
          query: { kind: 'ids', values: [ids].flat() },
        })),
    },
    {
      name: '_name',
      type: 'String',
      description: 'A hit that meets the conditions beside it has this name in its `matchedQueries`.',
      clauses: () => [],
    },
    {
      name: '_script',
      type: main.type('ScriptInput'),
      description: "A script that returns true for a match. It reads `doc['field']` and `params`.",
      clauses: (script: typeof ScriptInput.$inferInput) => [
        { query: { kind: 'script', script: withoutNulls(script) } },
      ],
    },
  ];
}

function logicOf(type: TypeRef, clauses: (given: Members) => WhereClause[]): WhereMember[] {
  return [
    {
      name: 'and',
      type,
      isList: true,
      description: 'All of these.',
      clauses: (all: Members[]) => all.flatMap(clauses),
    },
    {
      name: 'or',
      type,
      isList: true,
      description: 'Any of these. An empty list matches nothing.',
      clauses(any: Members[]) {
        if (any.length === 0) return [{ query: { kind: 'matchNone' } }];
        const branches = any.flatMap((branch) => allOf(clauses(branch)) ?? []);
        const scores = branches.some((branch) => branch.scores);
        return branches.length === 0
          ? []
          : [{ query: { kind: 'bool', should: queriesOf(branches) }, scores }];
      },
    },
    {
      name: 'not',
      type,
      description: 'Not this.',
      clauses(given: Members) {
        const negated = allOf(clauses(given));
        return negated ? [{ query: { kind: 'bool', mustNot: [negated.query] } }] : [];
      },
    },
  ];
}

const queriesOf = (clauses: readonly WhereClause[]): Query[] => clauses.map(({ query }) => query);

function allOf(given: readonly WhereClause[]): WhereClause | undefined {
  if (given.length === 0) return undefined;
  const clauses = withRankingsFiltered(given);
  const must = queriesOf(clauses.filter(({ scores }) => scores));
  const filter = queriesOf(clauses.filter(({ scores }) => !scores));
  return { query: { kind: 'bool', must, filter }, scores: must.length > 0 };
}
