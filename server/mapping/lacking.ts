import type { JsonReader } from '../json/reader.ts';
import { quote } from '../json/stringify.ts';
import { isJsonObject, jsonEquals, type JsonValue, objectFrom } from '../json/value.ts';

// What the mappings of Elasticsearch and OpenSearch can say and ours cannot, each with what to use in its place.

const AS_OBJECT = 'Use "object", whose members become fields. With "enabled": false it is only stored.';
const AS_SHAPE =
  'Use "geo_point" for a point or a centre, or "object" with "enabled": false to store a shape.';
const AS_PLANE = 'Use "double" for each coordinate, or "object" with "enabled": false to store a shape.';
const AS_HISTOGRAM = 'Use "double" for the raw values, or "object" with "enabled": false to store a summary.';
const AS_EMBEDDING = 'Use "text", and beside it a "dense_vector" with an embedding that you compute.';
const AS_PREFIXES =
  'Use "text". The search box and "match_bool_prefix" complete words with no special mapping.';

export const LACKING_TYPES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    aggregate_metric_double: 'Use "object", with a "double" for each metric.',
    annotated_text: 'Use "text", and a "keyword" beside it for the annotations.',
    completion: AS_PREFIXES,
    counted_keyword: 'Use "keyword", or "nested" to count each repeat.',
    derived: 'Use "keyword" or a number for a value that you compute, or a script in the search.',
    exponential_histogram: AS_HISTOGRAM,
    flat_object: AS_OBJECT,
    flattened: AS_OBJECT,
    geo_shape: AS_SHAPE,
    histogram: AS_HISTOGRAM,
    icu_collation_keyword:
      'Use "keyword", with a normalizer that has the filters lowercase and asciifolding.',
    join: 'Use "nested" to keep children in their parent, or "keyword" for the id of a parent.',
    knn_vector: 'Use "dense_vector", with "dims" and "similarity".',
    murmur3: 'Use "keyword", whose distinct values are counted exactly.',
    passthrough: 'Use "object", and an "alias" for each field that needs a short name.',
    pattern_text: 'Use "match_only_text".',
    percolator:
      'Use "object" with "enabled": false to store queries. A subscription reports new matches of one.',
    point: AS_PLANE,
    rank_feature: 'Use "float", and rank by it with "field_value_factor".',
    rank_features: 'Use "object", with a "float" for each feature, and rank with "field_value_factor".',
    rank_vectors: 'Use "nested", with a "dense_vector" in each item.',
    search_as_you_type: AS_PREFIXES,
    semantic: AS_EMBEDDING,
    semantic_text: AS_EMBEDDING,
    shape: AS_PLANE,
    sparse_vector: 'Use "dense_vector", or "nested" with a keyword and a weight in each item.',
    string: 'Use "text" to search words, or "keyword" to match whole values.',
    tdigest: AS_HISTOGRAM,
    token_count: 'Use "integer", and send the count with the document.',
    unsigned_long: 'Use "long" for values below 2^63, or "keyword" for larger ids.',
    version: 'Use "keyword". To sort or compare versions, add an "integer" for each part.',
    xy_point: AS_PLANE,
    xy_shape: AS_PLANE,
  }),
);

interface LackingParameter {
  readonly hint: string;
  /** The value with which Elasticsearch does as Kalends does. */
  readonly off?: JsonValue;
}

const COMPUTE = 'Compute the value before you write the document, or with a script in the search.';
const SWITCHED_OFF = { enabled: false };

/** Of a field, or of a mapping's top level. */
export const LACKING_PARAMETERS: ReadonlyMap<string, LackingParameter> = new Map(
  Object.entries({
    _all: { hint: 'A query that names no field searches them all.', off: SWITCHED_OFF },
    _size: { hint: 'Send the size as a field of the document.', off: SWITCHED_OFF },
    derived: { hint: COMPUTE, off: {} },
    fielddata_frequency_filter: { hint: 'Filter the terms in the aggregation, by "min_doc_count".' },
    on_script_error: { hint: COMPUTE, off: 'fail' },
    runtime: { hint: COMPUTE, off: {} },
    script: { hint: COMPUTE },
    split_queries_on_whitespace: { hint: 'Split the text yourself, and use a "terms" query.', off: false },
    subobjects: { hint: 'Leave it out. A dot in a name always means an object.', off: true },
    use_similarity: { hint: 'Leave it out. A term of a keyword is always scored by BM25.', off: true },
  }),
);

/** A definition without the lacking parameters that are off. It throws for one that is on. */
export function withoutLacking(definition: JsonReader): JsonReader {
  const kept = [...definition.members()].filter(([name, reader]) => {
    const lacking = LACKING_PARAMETERS.get(name);
    if (!lacking) return true;
    const { value } = reader;
    const isOff = (off: JsonValue): boolean =>
      jsonEquals(value, off) || (!isJsonObject(off) && value === quote(off));
    if (lacking.off !== undefined && isOff(lacking.off)) return false;
    throw reader.error('is not supported', lacking.hint);
  });
  return definition.with(objectFrom(kept.map(([name, { value }]) => [name, value])));
}
