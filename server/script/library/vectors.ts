import type { JsonArray } from '../../json/value.ts';
import type { ScaledVector } from '../../mapping/types/dense-vector.ts';
import { asNumeric, refuseCast } from '../runtime/casts.ts';
import { excerpt, raise } from '../runtime/exception.ts';
import { ScriptArray, ScriptList } from '../runtime/list.ts';
import { scan } from '../runtime/meter.ts';
import { double, Real, toDouble } from '../runtime/numbers.ts';
import { ScriptObject, type Value } from '../runtime/values.ts';
import type { ScriptMap } from '../runtime/map.ts';
import { methods, statics } from './define.ts';

/** The class of the functions that compare a query's vector with a document's. The compiler passes them `doc` too. */
export const VECTOR_FUNCTIONS = 'VectorScoreScriptUtils';

/** `doc['embedding']`. */
export class VectorValues extends ScriptObject {
  readonly type = 'DenseVectorScriptDocValues';
  readonly name: string;
  readonly vectors: readonly ScaledVector[];

  constructor(name: string, vectors: readonly ScaledVector[]) {
    super();
    this.name = name;
    this.vectors = vectors;
  }

  get sole(): ScaledVector {
    const { name, vectors } = this;
    const [first, second] = vectors;
    if (first && !second) return first;
    return raise(
      'IllegalArgumentException',
      `A document has ${first ? 'several vectors' : 'no vector'} in field ${excerpt(name)}.`,
      () =>
        first
          ? 'Make their list nested, and put the script in a "nested" query.'
          : `Check doc['${name}'].size() > 0 first, or filter with "exists".`,
    );
  }
}

/** Each run gets the same JSON in `params`, so it is converted once for all documents. */
const converted = new WeakMap<JsonArray, Float32Array>();

function floatsOf(list: ScriptList): Float32Array {
  const json = list.unread?.json;
  const floats =
    (json && converted.get(json)) ?? Float32Array.from(list.elements(), (one) => toDouble(asNumeric(one)));
  if (json) converted.set(json, floats);
  return floats;
}

/** `field` is a field's name, or `doc[name]`. */
function valuesIn(doc: ScriptMap, field: Value): VectorValues {
  const values = typeof field === 'string' ? doc.get(field) : field;
  if (values instanceof VectorValues) return values;
  // A field that only other indexes map has an empty list.
  if (values instanceof ScriptList && values.size === 0 && typeof field === 'string')
    return new VectorValues(field, []);
  if (!(values instanceof ScriptList)) return refuseCast(values, 'String');
  return raise('IllegalArgumentException', 'A vector function needs a field of type dense_vector.');
}

type Measure = (query: Float32Array, vector: ScaledVector) => number;

const comparing =
  (measure: Measure) =>
  (given: ScriptList, field: Value, doc: ScriptMap): Real => {
    const values = valuesIn(doc, field);
    const [query, vector] = [floatsOf(given), values.sole];
    const dims = vector.floats.length;
    if (query.length !== dims) {
      const message = `The query's vector has ${query.length} dimensions, and field ${excerpt(values.name)} has ${dims}.`;
      raise('IllegalArgumentException', message);
    }
    scan(dims);
    return double(measure(query, vector));
  };

function dot(left: Float32Array, right: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < left.length; at++) sum += (left[at] ?? 0) * (right[at] ?? 0);
  return sum;
}

const cosine: Measure = (query, { floats }) => {
  const lengths = Math.sqrt(dot(query, query) * dot(floats, floats));
  if (lengths === 0) raise('IllegalArgumentException', 'A vector of zeros has no cosine.');
  // Rounding must not take `cosineSimilarity(…) + 1.0` below 0, which a score cannot be.
  return Math.max(-1, Math.min(1, dot(query, floats) / lengths));
};

const manhattan: Measure = (query, { floats, scale }) => {
  let sum = 0;
  for (let at = 0; at < query.length; at++) sum += Math.abs((query[at] ?? 0) - scale * (floats[at] ?? 0));
  return sum;
};

const euclidean: Measure = (query, { floats, scale }) => {
  let sum = 0;
  for (let at = 0; at < query.length; at++) sum += ((query[at] ?? 0) - scale * (floats[at] ?? 0)) ** 2;
  return Math.sqrt(sum);
};

declare module './define.ts' {
  interface Representations {
    DenseVectorScriptDocValues: VectorValues;
  }
}

export const VECTOR_MEMBERS = [
  ...statics(VECTOR_FUNCTIONS, {
    'double cosineSimilarity(List, def, Map)': comparing(cosine),
    'double dotProduct(List, def, Map)': comparing((query, { floats, scale }) => scale * dot(query, floats)),
    'double l1norm(List, def, Map)': comparing(manhattan),
    'double l2norm(List, def, Map)': comparing(euclidean),
  }),
  ...methods('DenseVectorScriptDocValues', {
    'int size()': ({ vectors }) => vectors.length,
    'boolean isEmpty()': ({ vectors }) => vectors.length === 0,
    'def getVectorValue()': ({ sole: { floats, scale } }) =>
      new ScriptArray(
        'float',
        Array.from(floats, (float) => new Real('Float', Math.fround(scale * float))),
      ),
    'double getMagnitude()': ({ sole: { floats, scale } }) => {
      scan(floats.length);
      return double(scale * Math.sqrt(dot(floats, floats)));
    },
  }),
];
