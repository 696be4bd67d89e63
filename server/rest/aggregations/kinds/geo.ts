import { boundsIn, centroidIn } from '../../../engine/aggregations/kinds/geo-metrics.ts';
import type { PointOptions } from '../../../engine/aggregations/points.ts';
import { bucketsIn, metricIn } from '../../../engine/aggregations/result.ts';
import { hasNoUnit, parseDistance } from '../../../geo/distance.ts';
import { geohashLengthFor } from '../../../geo/geohash.ts';
import type { JsonReader } from '../../../json/reader.ts';
import type { Value } from '../../../mapping/value.ts';
import { doubleText } from '../../../text/number-format.ts';
import { readBox, readDistanceType, readPoint, readUnit } from '../../geo.ts';
import { Members } from '../../members.ts';
import { readText } from '../../params.ts';
import type { Parser } from '../parser.ts';
import { inRangeOrder, rangesReply } from './ranges.ts';

function readPoints(body: JsonReader, others: readonly string[]): [PointOptions, Members] {
  const members = new Members(body, ['field', 'missing', ...others]);
  return [
    { field: readText(members.required('field')), missing: members.read('missing', readPoint) },
    members,
  ];
}

export const geoDistance: Parser<'geoDistance'> = (body) => {
  const [points, members] = readPoints(body, ['origin', 'ranges', 'unit', 'distance_type', 'keyed']);
  const isKeyed = members.get('keyed')?.boolean() ?? false;
  const ranges = members
    .required('ranges')
    .items()
    .map((item) => new Members(item, ['key', 'from', 'to']))
    .map((range) => ({
      key: range.text('key'),
      from: range.get('from')?.number(),
      to: range.get('to')?.number(),
    }));
  const origin = readPoint(members.required('origin'));
  const options = {
    ...points,
    origin,
    ranges,
    unit: readUnit(members),
    distanceType: readDistanceType(members),
  };
  // Elasticsearch takes an open start for 0, and writes either as "*".
  const inKey = (end: Value | undefined): string => (end ? doubleText(Number(end)) : '*');

  return {
    definition: { kind: 'geoDistance', options },
    render(results, name, contents) {
      const rendered = inRangeOrder(bucketsIn(results, name)).map((bucket) => {
        const { from = 0, to, key = `${inKey(from)}-${inKey(to)}` } = bucket;
        return [String(key), { from, to, ...contents(bucket) }] as const;
      });
      return rangesReply(rendered, isKeyed);
    },
  };
};

const grid =
  <Kind extends 'geohashGrid' | 'geotileGrid'>(
    kind: Kind,
    readPrecision: (given: JsonReader) => number,
  ): Parser<Kind> =>
  (body) => {
    const [points, members] = readPoints(body, ['precision', 'bounds', 'size', 'shard_size']);
    // Counts are exact without it.
    members.get('shard_size')?.integer(1);
    const options = {
      ...points,
      precision: members.read('precision', readPrecision),
      bounds: members.read('bounds', readBox),
      size: members.get('size')?.integer(1),
    };
    return {
      definition: { kind, options },
      render: (results, name, contents) => ({
        buckets: bucketsIn(results, name).buckets.map((bucket) => ({ key: bucket.key, ...contents(bucket) })),
      }),
    };
  };

/** Its precision may be a distance, such as "1km". */
export const geohashGrid = grid('geohashGrid', (given) =>
  typeof given.value === 'string' && !hasNoUnit(given.value)
    ? geohashLengthFor(parseDistance(given.value))
    : given.number(),
);

export const geotileGrid = grid('geotileGrid', (given) => given.number());

export const geoBounds: Parser<'geoBounds'> = (body) => {
  const [points, members] = readPoints(body, ['wrap_longitude']);
  const wrapLongitude = members.get('wrap_longitude')?.boolean();
  return {
    definition: { kind: 'geoBounds', options: { ...points, wrapLongitude } },
    render(results, name) {
      const box = boundsIn(metricIn(results, name).values);
      return { bounds: box && { top_left: box.topLeft, bottom_right: box.bottomRight } };
    },
  };
};

export const geoCentroid: Parser<'geoCentroid'> = (body) => ({
  definition: { kind: 'geoCentroid', options: readPoints(body, [])[0] },
  render: (results, name) => centroidIn(metricIn(results, name).values),
});
