import { KalendsError } from '../../common/errors.ts';
import type { JsonReader } from '../../json/reader.ts';
import { quote } from '../../json/stringify.ts';
import { isJsonArray, isJsonNumber, type JsonObject, type JsonValue } from '../../json/value.ts';
import { type FieldParameters, SIMILARITIES, type Similarity } from '../parameters.ts';
import type { Value } from '../value.ts';
import type { FieldTypeDescriptor } from './descriptor.ts';

/** How far from 1 the square of a unit vector's length may be. It is what Elasticsearch allows. */
const UNIT_TOLERANCE = 1e-3;

/** An embedding: a list of numbers of one length, which a `knn` query compares by the field's similarity. */
export const denseVector: FieldTypeDescriptor = {
  traits: ['isOpaque', 'isVector'],
  valueKind: 'double',
  parameters: ['dims', 'element_type', 'index', 'index_options', 'meta', 'required', 'similarity'],
  defaults: { similarity: 'cosine' },
  readers: { similarity: (reader) => reader.choice(SIMILARITIES), index_options: readGraphOptions },
  isOneValue: () => true,
  codec(parameters) {
    if (parameters.dims === undefined)
      throw fault('A dense_vector needs "dims".', 'Give the length of the embeddings that your model makes.');
    return {
      // An indexed value is a number or a string, so the floats travel to the segment as a string of their bytes.
      read: (input) => Buffer.from(readVector(input, parameters).buffer).toString('latin1'),
      bound() {
        throw fault('A vector is only compared by its similarity.', 'Use a "knn" query.');
      },
      print: (value) => [...vectorOf(value)],
    };
  },
};

/** They tune Elasticsearch's approximate search. Here every search is exact. */
function readGraphOptions(reader: JsonReader): JsonObject {
  const members = reader.members();
  members.get('type')?.string();
  for (const name of ['m', 'ef_construction']) members.get(name)?.integer(1);
  return reader.object();
}

/** The floats of a value that the codec has read. */
const vectorOf = (value: Value): Float32Array =>
  new Float32Array(new Uint8Array(Buffer.from(String(value), 'latin1')).buffer);

export const similarityOf = ({ similarity }: FieldParameters): Similarity =>
  SIMILARITIES.find((name) => name === similarity) ?? 'cosine';

/** A vector as it is indexed and compared. Times `scale`, it is the vector that was written. */
export interface ScaledVector {
  readonly floats: Float32Array;
  readonly scale: number;
}

/** For `cosine` it scales the floats, in place, to a length of 1, so that a dot product will do. */
export function scaled(floats: Float32Array, parameters: FieldParameters): ScaledVector {
  if (similarityOf(parameters) !== 'cosine') return { floats, scale: 1 };
  let squares = 0;
  for (let at = 0; at < floats.length; at++) squares += (floats[at] ?? 0) ** 2;
  const scale = Math.sqrt(squares);
  for (let at = 0; at < floats.length; at++) floats[at] = (floats[at] ?? 0) / scale;
  return { floats, scale };
}

export const scaledVectorOf = (value: Value, parameters: FieldParameters): ScaledVector =>
  scaled(vectorOf(value), parameters);

/** Checks a document's or a query's vector. */
export function readVector(input: JsonValue, parameters: FieldParameters): Float32Array {
  const { dims = 0 } = parameters;
  if (!isJsonArray(input)) throw fault(`${quote(input)} is not a vector.`, `Send a list of ${dims} numbers.`);
  const vector = new Float32Array(input.length);
  let squares = 0;
  for (let at = 0; at < input.length; at++) {
    const item = input[at] ?? null;
    const float = isJsonNumber(item) ? Math.fround(Number(item)) : NaN;
    if (!Number.isFinite(float)) {
      throw fault(
        `The vector has ${quote(item)} at position ${at}, which is not a 32-bit float.`,
        `Send one flat list of ${dims} numbers.`,
      );
    }
    vector[at] = float;
    squares += float * float;
  }
  if (input.length !== dims) {
    throw fault(
      `The vector has ${input.length} dimensions, and the field has ${dims}.`,
      'Make all the embeddings of a field, and of its queries, with the same model.',
    );
  }
  const [similarity, length] = [similarityOf(parameters), Math.sqrt(squares)];
  if (similarity === 'dot_product' && Math.abs(squares - 1) > UNIT_TOLERANCE) {
    throw fault(
      `The similarity "dot_product" needs vectors of length 1, and this one has length ${length.toPrecision(4)}.`,
      'Normalize it, or map the field with "cosine" or "max_inner_product".',
    );
  }
  if (similarity === 'cosine' && length === 0)
    throw fault('A vector of zeros has no direction, so it has no cosine.', 'Check how it was computed.');
  return vector;
}

const fault = (message: string, hint: string): KalendsError =>
  new KalendsError('INVALID_ARGUMENT', message, { hint });
