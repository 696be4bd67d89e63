import { arcFrom, type Measure, planeFrom } from '../../geo/distance.ts';
import { decodePoint, type Point } from '../../geo/point.ts';
import { type Field, isDateField } from '../../mapping/field.ts';
import { toInstant } from '../../mapping/types/date.ts';
import { toText as textOfJson } from '../../mapping/types/strings.ts';
import type { Value as IndexedValue } from '../../mapping/value.ts';
import { refuseCast } from '../runtime/casts.ts';
import { excerpt, raise } from '../runtime/exception.ts';
import { ScriptList } from '../runtime/list.ts';
import { MapEntry, ScriptMap } from '../runtime/map.ts';
import { scan } from '../runtime/meter.ts';
import { double, type Real } from '../runtime/numbers.ts';
import { toText, type Value } from '../runtime/values.ts';
import { methods } from './define.ts';
import { GeoPoint } from './geo-point.ts';
import { Temporal } from './time/temporal.ts';
import { MILLI } from './time/units.ts';
import { VectorValues } from './vectors.ts';

/** What the names in `doc[…]` stand for in one index. */
export interface DocFields {
  has(name: string): boolean;
  /** Undefined for a field that counts as empty in this index. It throws for a name that cannot be read. */
  named(name: string): Field | undefined;
}

/** What one document has indexed. */
export interface DocReader {
  /** Ascending. */
  values(field: Field): readonly IndexedValue[];
  vectors(field: Field): readonly Float32Array[];
}

/** `doc['price']`. It is a copy, so a script that changes it changes nothing else. */
export class DocValues extends ScriptList {
  readonly #name: string;

  constructor(name: string, values: Value[]) {
    super(values, 'ScriptDocValues');
    this.#name = name;
  }

  get first(): Value {
    if (this.size > 0) return this.at(0);
    const name = this.#name;
    return raise(
      'IllegalStateException',
      `A document has no value in field ${excerpt(name)}.`,
      () => `Check doc['${name}'].size() > 0 first, or filter with "exists".`,
    );
  }
}

/** `doc`, which reads a field only when the script names it. */
export class DocMap extends ScriptMap {
  readonly #fields: DocFields;
  readonly #read: DocReader;

  constructor(fields: DocFields, read: DocReader) {
    super();
    this.#fields = fields;
    this.#read = read;
  }

  override get(key: Value): Value {
    const name = toText(key);
    scan(name.length);
    const field = this.#fields.named(name);
    if (!field) return new DocValues(name, []);
    const values = this.#read.values(field);
    if (!field.traits.isVector)
      return new DocValues(
        name,
        values.map((value) => scriptValueOf(field, value)),
      );
    const scale = Number(values[0]);
    return new VectorValues(
      name,
      this.#read.vectors(field).map((floats) => ({ floats, scale })),
    );
  }

  override entry(key: Value): MapEntry | undefined {
    const name = toText(key);
    scan(name.length);
    return this.#fields.has(name) ? new MapEntry(name, name, null) : undefined;
  }

  override get size(): number {
    return refuseUse();
  }

  override entries(): MapEntry[] {
    return refuseUse();
  }

  override put(): Value {
    return refuseUse();
  }

  override drop(): void {
    refuseUse();
  }
}

function refuseUse(): never {
  raise(
    'UnsupportedOperationException',
    'doc cannot be listed or changed.',
    () => "Read a field by its name, as in doc['price'].value.",
  );
}

/** As in Elasticsearch, every integer is a `long`, every float a `double`, and a date a `ZonedDateTime` in UTC. */
export function scriptValueOf(field: Field, value: IndexedValue): Value {
  const { traits } = field;
  if (isDateField(field)) {
    const { millis, nanos } = toInstant(field.type, value);
    return new Temporal('ZonedDateTime', BigInt(millis) * MILLI + BigInt(nanos));
  }
  if (traits.isPoint) return new GeoPoint(decodePoint(String(value)));
  if (traits.isBoolean) return value === 1;
  if (!traits.isNumeric) return textOfJson(field.codec.print(value));
  return traits.isFloat || !Number.isInteger(Number(value)) ? double(Number(value)) : BigInt(value);
}

const pointIn = ({ first }: DocValues): GeoPoint =>
  first instanceof GeoPoint ? first : refuseCast(first, 'GeoPoint');

const metres =
  (measureFrom: (origin: Point) => Measure) =>
  (values: DocValues, lat: Real, lon: Real, fallback?: Real): Real =>
    fallback && values.size === 0 ? fallback : double(measureFrom(pointIn(values))(lat.value, lon.value));

declare module './define.ts' {
  interface Representations {
    ScriptDocValues: DocValues;
  }
}

export const DOC_VALUES_MEMBERS = methods('ScriptDocValues', {
  'def getValue()': (values) => values.first,
  'int getLength()': ({ size }) => size,
  'double getLat()': (values) => double(pointIn(values).lat),
  'double getLon()': (values) => double(pointIn(values).lon),
  'double arcDistance(double, double)': metres(arcFrom),
  'double planeDistance(double, double)': metres(planeFrom),
  'double arcDistanceWithDefault(double, double, double)': metres(arcFrom),
  'double planeDistanceWithDefault(double, double, double)': metres(planeFrom),
});
