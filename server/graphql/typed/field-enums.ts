import { NUMERIC_TYPES } from '../../engine/aggregations/values.ts';
import type { FieldUse, ShapeField } from '../../engine/catalog/shape.ts';
import { type EntryType, FIELD_TYPES, typesWith } from '../../mapping/field-types.ts';
import type { AggregationFieldName } from '../api/aggregations/aggregations.ts';
import { graphqlName, typeName } from './names.ts';
import type { Builder, TypeRef } from './parts.ts';
import { describeField } from './schema-build.ts';

interface FieldSet {
  readonly description: string;
  readonly use: FieldUse;
  readonly types: readonly EntryType[];
  /** The names that are no field, with their descriptions. */
  readonly metadata?: Readonly<Record<string, string>>;
}

/** By the role of their enum, which ends its name. */
const FIELD_SETS = {
  SortField: {
    description: 'What hits can be sorted by.',
    use: 'aggregation',
    types: FIELD_TYPES,
    metadata: { _score: 'How well the text matches.', _id: 'The id.', _script: 'What `script` returns.' },
  },
  Field: {
    description: 'The fields that can be aggregated.',
    use: 'aggregation',
    types: FIELD_TYPES,
  },
  NumericField: {
    description: 'The fields whose values count as numbers.',
    use: 'aggregation',
    types: NUMERIC_TYPES,
  },
  DistanceField: {
    description: 'The fields whose values have distances.',
    use: 'aggregation',
    types: [...typesWith('isNumber'), ...typesWith('isDate'), ...typesWith('isPoint')],
  },
  DateField: {
    description: 'The date fields that can be aggregated.',
    use: 'aggregation',
    types: typesWith('isDate'),
  },
  ClockField: {
    description: 'The fields that have a time of day.',
    use: 'aggregation',
    types: typesWith('hasTimeOfDay'),
  },
  PointField: {
    description: 'The fields of points that can be aggregated.',
    use: 'aggregation',
    types: typesWith('isPoint'),
  },
  IpField: {
    description: 'The fields of IP addresses that can be aggregated.',
    use: 'aggregation',
    types: ['ip'],
  },
  TextField: {
    description: 'The fields that can be searched for words, highlighted, and suggested from.',
    use: 'equality',
    types: typesWith('isString'),
  },
} satisfies Record<string, FieldSet>;

type Role = keyof typeof FIELD_SETS;

/** Which fields each aggregation can name. Null for one that names none. */
const AGGREGATION_ROLES: Record<AggregationFieldName, Role | null> = {
  dateHistogram: 'DateField',
  autoDateHistogram: 'DateField',
  histogram: 'NumericField',
  terms: 'Field',
  topTerms: 'Field',
  multiTerms: 'Field',
  composite: 'Field',
  hourOfDay: 'ClockField',
  dayOfWeek: 'DateField',
  range: 'NumericField',
  dateRange: 'DateField',
  ipRange: 'IpField',
  global: null,
  filter: null,
  filters: null,
  missing: 'Field',
  nested: null,
  reverseNested: null,
  stats: 'NumericField',
  cardinality: 'Field',
  percentiles: 'NumericField',
  percentileRanks: 'NumericField',
  median: 'NumericField',
  medianAbsoluteDeviation: 'NumericField',
  weightedAvg: 'NumericField',
  topHits: null,
  geoDistance: 'PointField',
  geohashGrid: 'PointField',
  geotileGrid: 'PointField',
  geoBounds: 'PointField',
  geoCentroid: 'PointField',
};

/** The same for every owner of a `field` or `fields` member: the aggregations, and some input types. */
const ROLES: Record<string, Role | null> = {
  ...AGGREGATION_ROLES,
  runningTotal: 'Field',
  change: 'Field',
  movingAverage: 'Field',
  BucketOrderInput: 'Field',
  WeightInput: 'NumericField',
  MultiTermInput: 'Field',
  TermsSourceInput: 'Field',
  HistogramSourceInput: 'NumericField',
  DateHistogramSourceInput: 'DateField',
  GridSourceInput: 'PointField',
  CollapseInput: 'Field',
  FacetInput: 'Field',
  SortInput: 'SortField',
  DecayInput: 'DistanceField',
  FieldValueFactorInput: 'NumericField',
  RandomScoreInput: 'Field',
  PreferRecentInput: 'DateField',
  TermsSetQueryInput: 'NumericField',
  SearchBoxQueryInput: 'TextField',
  HighlightInput: 'TextField',
  termSuggestions: 'TextField',
  phraseSuggestions: 'TextField',
  SuggestGeneratorInput: 'TextField',
};

/** The enum of the fields that each owner can take. It is null when there is no such field. */
export function defineFieldEnums(
  builder: Builder,
  index: string,
  fields: readonly ShapeField[],
): Map<string, TypeRef | null> {
  return new Map(
    Object.entries<FieldSet>(FIELD_SETS).flatMap(([role, { description, use, types, metadata = {} }]) => {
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
      const owners = Object.keys(ROLES).filter((owner) => ROLES[owner] === role);
      return owners.map((owner) => [owner, type] as const);
    }),
  );
}
