import type { ShapeField } from '../../engine/catalog/shape.ts';
import type { JsonValue } from '../../json/value.ts';
import { traitsOf } from '../../mapping/field-types.ts';
import type { Query } from '../../query/query.ts';
import { toSpec } from '../api/query-translation.ts';
import { LENGTH } from '../api/score-function-inputs.ts';
import { type ScriptInput, toScript } from '../api/scripts.ts';
import { withoutNulls } from '../arguments.ts';
import { DATE_SCALAR, scalarOf } from './field-types.ts';
import type { InputPart } from './parts.ts';
import type { SchemaBuild } from './schema-build.ts';
import { sharedInput } from './shared-input.ts';

/** The operators of a field that score its values. */
export interface RankingFilter {
  readonly termsSet?: {
    readonly values: readonly JsonValue[];
    readonly minimumShouldMatch?: JsonValue;
    readonly minimumShouldMatchField?: string | null;
    readonly minimumShouldMatchScript?: typeof ScriptInput.$inferInput | null;
  };
  readonly distanceFeature?: {
    readonly origin: JsonValue;
    readonly pivot: JsonValue;
    readonly boost?: number | null;
  };
}

export function termsSetOperator(build: SchemaBuild, field: ShapeField): InputPart {
  const { builder, main, fieldEnums } = build;
  const scalar = scalarOf(field);
  const numbers = fieldEnums.get('TermsSetQueryInput');
  const type = sharedInput(
    builder,
    build.ownName(`${scalar}TermsSet`),
    'Give exactly one of the minimums.',
    () => [
      {
        name: 'values',
        type: scalar,
        isList: true,
        isRequired: true,
        description: 'The values to look for.',
      },
      { name: 'minimumShouldMatch', type: 'JSON', description: 'How many must match: `2`, `-1` or `"75%"`.' },
      ...(numbers
        ? [
            {
              name: 'minimumShouldMatchField',
              type: numbers,
              description: 'The field in which each document says how many.',
            },
          ]
        : []),
      {
        name: 'minimumShouldMatchScript',
        type: main.type('ScriptInput'),
        description: 'Returns how many. `params.num_terms` is the number of values.',
      },
    ],
  );
  return { name: 'termsSet', type, description: 'Has enough of some values, and scores by those.' };
}

export function distanceFeatureOperator({ builder, main }: SchemaBuild, field: ShapeField): InputPart {
  const { isPoint, isDate } = traitsOf(field.type);
  const [kind, origin, pivot] = isPoint
    ? ['GeoPoint', main.type('GeoPointInput'), 'String']
    : isDate
      ? ['Date', DATE_SCALAR, 'String']
      : ['Number', 'Float', 'Float'];
  const type = sharedInput(
    builder,
    `${kind}DistanceFeature`,
    'A score of `pivot / (pivot + distance)`.',
    () => [
      {
        name: 'origin',
        type: origin,
        isRequired: true,
        description: "The value that scores best. A date is in its field's format, or date math.",
      },
      {
        name: 'pivot',
        type: pivot,
        isRequired: true,
        description: `The distance that scores a half. ${LENGTH}`,
      },
      { name: 'boost', type: 'Float', description: 'Multiplies the score. 1 by default.' },
    ],
  );
  return { name: 'distanceFeature', type, description: 'Has a value, and scores more the nearer it is.' };
}

export function rankingQueries(field: string, { termsSet, distanceFeature }: RankingFilter): Query[] {
  const queries: Query[] = [];
  if (termsSet) {
    queries.push({
      kind: 'termsSet',
      field,
      values: termsSet.values,
      minimumShouldMatch: toSpec(termsSet.minimumShouldMatch),
      minimumShouldMatchField: termsSet.minimumShouldMatchField ?? undefined,
      minimumShouldMatchScript: toScript(termsSet.minimumShouldMatchScript),
    });
  }
  if (distanceFeature) queries.push({ kind: 'distanceFeature', field, ...withoutNulls(distanceFeature) });
  return queries;
}
