import { MATCH_ALL, type Query } from '../../query/query.ts';
import { typeName } from './names.ts';
import type { WhereClause, WhereMember } from './operators.ts';
import { defineInput, type Members, type TypeRef } from './parts.ts';
import type { SchemaBuild } from './schema-build.ts';

interface Boosting {
  readonly positive: Members;
  readonly negative: Members;
  readonly negativeBoost: number;
}

/** The `_boosting` of a `where`. `lower` gives undefined for a `where` with no condition. */
export function boostingCondition(
  { builder, name }: SchemaBuild,
  where: TypeRef,
  lower: (given: Members) => WhereClause | undefined,
): WhereMember {
  return {
    name: '_boosting',
    description: 'Meets `positive`, and scores less where it meets `negative` too.',
    type: defineInput(builder, typeName(name, 'Boosting'), 'Moves some matches down, and keeps them.', () => [
      {
        name: 'positive',
        type: where,
        isRequired: true,
        description: 'What must match. If it only filters, it scores 1.',
      },
      {
        name: 'negative',
        type: where,
        isRequired: true,
        description: 'The matches to move down. With no condition, there are none.',
      },
      { name: 'negativeBoost', type: 'Float', isRequired: true, description: 'Multiplies their scores.' },
    ]),
    clauses(given: Boosting) {
      const [kept, lowered] = [lower(given.positive), lower(given.negative)];
      if (!kept && !lowered) return [];
      // A score of 0 could not be lowered.
      const positive: Query = kept?.scores
        ? kept.query
        : { kind: 'constantScore', filter: kept?.query ?? MATCH_ALL };
      const negative: Query = lowered?.query ?? { kind: 'matchNone' };
      const { negativeBoost } = given;
      return [{ query: { kind: 'boosting', positive, negative, negativeBoost }, scores: true }];
    },
  };
}
