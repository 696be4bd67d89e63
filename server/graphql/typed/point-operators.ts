import type { Point } from '../../geo/point.ts';
import type { Corners } from '../../query/points.ts';
import type { Query } from '../../query/query.ts';
import { DISTANCE, POLYGON } from '../api/geo-query-inputs.ts';
import type { InputPart } from './parts.ts';
import type { SchemaBuild } from './schema-build.ts';
import { sharedInput } from './shared-input.ts';

/** What a `where` can ask of a field of points. */
export interface PointFilter {
  readonly near?: { readonly origin: Point; readonly distance: string };
  readonly inBox?: Corners;
  readonly inPolygon?: readonly Point[];
}

export function pointOperators({ builder, main }: SchemaBuild): InputPart[] {
  const point = main.type('GeoPointInput');
  const circle = sharedInput(builder, 'GeoCircleInput', 'The area within a distance of a place.', () => [
    { name: 'origin', type: point, isRequired: true, description: 'Where to measure from.' },
    { name: 'distance', type: 'String', isRequired: true, description: DISTANCE },
  ]);
  return [
    { name: 'near', type: circle, description: 'Is no further than a distance from an origin.' },
    { name: 'inBox', type: main.type('GeoBoxInput'), description: 'Lies in this box.' },
    { name: 'inPolygon', type: point, isList: true, description: `Lies in this polygon. ${POLYGON}` },
  ];
}

export function pointQueries(field: string, { near, inBox, inPolygon }: PointFilter): Query[] {
  const queries: Query[] = [];
  if (near) queries.push({ kind: 'geoDistance', field, ...near });
  if (inBox) queries.push({ kind: 'geoBoundingBox', field, ...inBox });
  if (inPolygon) queries.push({ kind: 'geoPolygon', field, points: inPolygon });
  return queries;
}
