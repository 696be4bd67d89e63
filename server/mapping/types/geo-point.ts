import { KalendsError } from '../../common/errors.ts';
import { isCoordinateList, parsePoint } from '../../geo/parse-point.ts';
import { decodePoint, encodePoint } from '../../geo/point.ts';
import { BASE_PARAMETERS, type FieldTypeDescriptor } from './descriptor.ts';

/** A place on the Earth. It is indexed as one string, from which search/points.ts derives the coordinates. */
export const geoPoint: FieldTypeDescriptor = {
  traits: ['isPoint', 'sortsAsString', 'isAggregatable'],
  valueKind: 'object',
  parameters: [
    ...BASE_PARAMETERS,
    'index',
    'null_value',
    'ignore_malformed',
    'ignore_z_value',
    'time_series_metric',
  ],
  isOneValue: isCoordinateList,
  codec: ({ ignore_z_value: ignoresHeight }) => ({
    read: (input) => encodePoint(parsePoint(input, { refusesHeight: ignoresHeight === false })),
    bound() {
      throw new KalendsError('INVALID_ARGUMENT', 'Points are found by distance or by area.', {
        hint: 'Use a distance, a bounding box or a polygon query.',
      });
    },
    print: (value) => decodePoint(String(value)),
  }),
};
