import type { ShapeField } from '../../engine/catalog/shape.ts';
import { traitsOf } from '../../mapping/field-types.ts';
import type { KnnQuery } from '../../query/kinds/knn.ts';
import type { Query } from '../../query/query.ts';
import { isRanking, rankedWithin } from '../../query/rankings.ts';
import { VECTOR_DESCRIPTIONS } from '../api/vector-query-inputs.ts';
import { withoutNulls } from '../arguments.ts';
import { graphqlName, typeName } from './names.ts';
import type { WhereClause, WhereMember } from './operators.ts';
import { defineInput, type InputPart, type Members, type TypeRef } from './parts.ts';
import { describeField, type SchemaBuild } from './schema-build.ts';

interface Fusion {
  readonly queries: Members[];
  readonly rankWindowSize?: number | null;
  readonly rankConstant?: number | null;
}

const part = (name: keyof typeof VECTOR_DESCRIPTIONS, type: TypeRef): InputPart => ({
  name,
  type,
  description: VECTOR_DESCRIPTIONS[name],
});

const requiredList = (given: InputPart): InputPart => ({ ...given, isList: true, isRequired: true });

const vectorsUnder = (build: SchemaBuild, path: string): ShapeField[] =>
  build
    .childrenOf(path)
    .flatMap((field) => (traitsOf(field.type).isVector ? field : vectorsUnder(build, field.path)));

/** `_knn`, if there are vectors in the documents, or with a path in the items of that list. */
export function knnCondition(build: SchemaBuild, path: string): WhereMember[] {
  const { builder, name } = build;
  const vectors = vectorsUnder(build, path);
  if (vectors.length === 0) return [];
  const fieldEnum = builder.enumType(typeName(name, 'VectorField', path), {
    description: 'The fields that hold vectors.',
    values: Object.fromEntries(
      vectors.map((field) => [
        graphqlName(field.path),
        { value: field.path, description: describeField(field) },
      ]),
    ),
  });
  const subject = path === '' ? 'Is' : 'Is the nearest item of';
  return [
    {
      name: '_knn',
      description: `${subject} one of the \`k\` nearest to a vector, among the documents that meet the other conditions.`,
      type: defineInput(
        builder,
        typeName(name, 'Knn', path),
        'An exact search for nearest neighbours.',
        () => [
          { name: 'field', type: fieldEnum, isRequired: true, description: 'Which field.' },
          requiredList(part('vector', 'Float')),
          part('k', 'Int'),
          part('similarity', 'Float'),
        ],
      ),
      clauses: (given: KnnQuery) => [{ query: { kind: 'knn', ...withoutNulls(given) }, scores: true }],
    },
  ];
}

/** `_rrf`, for an index that has vectors. `lower` gives undefined for a `where` with no condition. */
export function rrfCondition(
  build: SchemaBuild,
  where: TypeRef,
  lower: (given: Members) => Query | undefined,
): WhereMember[] {
  if (vectorsUnder(build, '').length === 0) return [];
  return [
    {
      name: '_rrf',
      description:
        'Fuses several rankings of the documents that meet the other conditions. One with no condition is left out.',
      type: defineInput(build.builder, typeName(build.name, 'Rrf'), 'Reciprocal rank fusion.', () => [
        requiredList(part('queries', where)),
        part('rankWindowSize', 'Int'),
        part('rankConstant', 'Int'),
      ]),
      clauses(given: Fusion) {
        const queries = given.queries.flatMap((one) => lower(one) ?? []);
        if (queries.length === 0 && given.queries.length > 0) return [];
        return [{ query: { ...withoutNulls(given), kind: 'rrf', queries }, scores: true }];
      },
    },
  ];
}

/** Conditions that must all hold, with the others handed to each `_knn` and `_rrf` as its filter. */
export function withRankingsFiltered(clauses: readonly WhereClause[]): readonly WhereClause[] {
  const others = clauses.map(({ query }) => query).filter((query) => !hasRanking(query));
  if (others.length === 0 || others.length === clauses.length) return clauses;
  const filter: Query = { kind: 'bool', filter: others };
  return clauses.map((clause) => ({ ...clause, query: rankedWithin(clause.query, filter) }));
}

/** One may also lie in a branch of an `or`, in a list, or in a `_boosting`. */
const hasRanking = (query: Query): boolean =>
  isRanking(query) ||
  (query.kind === 'nested' && hasRanking(query.query)) ||
  (query.kind === 'boosting' && hasRanking(query.positive)) ||
  (query.kind === 'bool' && [...(query.must ?? []), ...(query.should ?? [])].some(hasRanking));
