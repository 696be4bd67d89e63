import { NUMERIC_TYPES } from '../../engine/aggregations/values.ts';
import type { ShapeField, Use } from '../../engine/catalog/shape.ts';
import { DATE_TYPES, FIELD_TYPES, type MappingType } from '../../mapping/field-types.ts';
import { graphqlName, typeName } from './names.ts';
import type { Builder, TypeRef } from './parts.ts';
import { describeField } from './site.ts';

interface FieldSet {
  readonly role: string;
  readonly description: string;
  readonly use: Use;
  readonly types: readonly MappingType[];
  /** The names that are no field, with their descriptions. */
  readonly metadata?: Readonly<Record<string, string>>;
  /** The aggregations and input types that name one of these fields. */
  readonly owners: readonly string[];
}

const FIELD_SETS: readonly FieldSet[] = [
  {
    role: 'SortField',
    description: 'What hits can be sorted by.',
    use: 'aggregation',
    types: FIELD_TYPES,
    metadata: { _score: 'How well the text matches.', _id: 'The id.' },
    owners: ['SortInput'],
  },
  {
    role: 'Field',
    description: 'The fields that can be aggregated.',
    use: 'aggregation',
    types: FIELD_TYPES,
    owners: ['terms', 'cardinality', 'missing', 'BucketOrderInput'],
  },
  {
    role: 'NumericField',
    description: 'The fields whose values count as numbers.',
    use: 'aggregation',
    types: NUMERIC_TYPES,
    owners: ['stats', 'histogram', 'range'],
  },
  {
    role: 'DateField',
    description: 'The date fields that can be aggregated.',
    use: 'aggregation',
    types: DATE_TYPES,
    owners: ['dateHistogram', 'dateRange', 'dayOfWeek'],
  },
  {
    role: 'ClockField',
    description: 'The fields that have a time of day.',
    use: 'aggregation',
    types: [...DATE_TYPES, 'time'],
    owners: ['hourOfDay'],
  },
  {
    role: 'TextField',
    description: 'The fields that can be highlighted.',
    use: 'equality',
    types: ['text', 'keyword'],
    owners: ['HighlightInput'],
  },
];

/** The enum of the fields that each owner can take. It is null when there is no such field. */
export function defineFieldEnums(
  builder: Builder,
  index: string,
  fields: readonly ShapeField[],
): Map<string, TypeRef | null> {
  return new Map(
    FIELD_SETS.flatMap(({ role, description, use, types, metadata = {}, owners }) => {
      const values = [
        ...fields
          .filter(({ type, uses }) => uses.includes(use) && types.includes(type))
          .map(
            (field) =>
              [graphqlName(field.path), { value: field.path, description: describeField(field) }] as const,
          ),
        ...Object.entries(metadata).map(
          ([value, meaning]) => [value, { value, description: meaning }] as const,
        ),
      ];
      const type =
        values.length === 0
          ? null
          : builder.enumType(typeName(index, role), { description, values: Object.fromEntries(values) });
      return owners.map((owner) => [owner, type] as const);
    }),
  );
}
