import type { TermVectorsRequest } from '../../engine/text/term-vectors.ts';
import { VERSION_TYPES } from '../../engine/writes/operation.ts';
import type { JsonReader } from '../../json/reader.ts';
import type { TermVectorFilter } from '../../text/term-vector-filter.ts';
import { Members } from '../members.ts';
import { type Params, readLong } from '../params.ts';
import { readStrings } from '../source-params.ts';

const SWITCHES = ['positions', 'offsets', 'payloads', 'field_statistics', 'term_statistics'] as const;
const SHARED = [...SWITCHES, 'fields', 'routing', 'version', 'version_type'];

export const VECTOR_PARAMS = [...SHARED, 'preference', 'realtime', 'fresh'];

/** One document's request, and what its reply shows. */
export interface Wanted extends TermVectorsRequest {
  readonly shows: Readonly<Record<(typeof SWITCHES)[number], boolean>>;
}

const switchesFrom = (read: (name: (typeof SWITCHES)[number]) => boolean): Wanted['shows'] => ({
  positions: read('positions'),
  offsets: read('offsets'),
  payloads: read('payloads'),
  field_statistics: read('field_statistics'),
  term_statistics: read('term_statistics'),
});

export function wantedInUrl(params: Params): Wanted {
  params.choice('version_type', VERSION_TYPES);
  const version = params.reader('version');
  const shows = switchesFrom((name) => params.boolean(name) ?? name !== 'term_statistics');
  return {
    index: params.string('index'),
    type: params.string('type'),
    id: params.string('id'),
    routing: params.string('routing'),
    version: version && readLong(version),
    fields: params.list('fields'),
    declaredOnly: true,
    termStatistics: shows.term_statistics,
    shows,
  };
}

/** A body, or an item of `docs`. What it leaves out comes from `defaults`. */
export function readWanted(reader: JsonReader, defaults: Wanted): Wanted {
  const given = new Members(reader, [
    ...SHARED,
    '_index',
    '_type',
    '_id',
    'doc',
    'per_field_analyzer',
    'filter',
  ]);
  given.get('version_type')?.choice(VERSION_TYPES);
  const shows = switchesFrom((name) => given.get(name)?.boolean() ?? defaults.shows[name]);
  const document = given.get('doc')?.object() ?? defaults.document;
  return {
    ...defaults,
    index: given.text('_index') ?? defaults.index,
    type: given.text('_type') ?? defaults.type,
    // As in Elasticsearch, a document takes the place of an id in the path.
    id: given.text('_id') ?? (document ? undefined : defaults.id),
    document,
    routing: given.text('routing') ?? defaults.routing,
    version: given.read('version', readLong) ?? defaults.version,
    fields: given.read('fields', readStrings) ?? defaults.fields,
    analyzers: given.read('per_field_analyzer', readAnalyzers) ?? defaults.analyzers,
    filter: given.read('filter', readFilter) ?? defaults.filter,
    termStatistics: shows.term_statistics,
    shows,
  };
}

const readAnalyzers = (reader: JsonReader): Map<string, string> =>
  new Map([...reader.members()].map(([field, name]) => [field, name.string()]));

const FILTER_KEYS = {
  max_num_terms: 'maxNumTerms',
  min_term_freq: 'minTermFreq',
  max_term_freq: 'maxTermFreq',
  min_doc_freq: 'minDocFreq',
  max_doc_freq: 'maxDocFreq',
  min_word_length: 'minWordLength',
  max_word_length: 'maxWordLength',
} satisfies Record<string, keyof TermVectorFilter>;

function readFilter(reader: JsonReader): TermVectorFilter {
  const given = new Members(reader, Object.keys(FILTER_KEYS));
  return Object.fromEntries(
    Object.entries(FILTER_KEYS).map(([key, name]) => [name, given.get(key)?.integer(0)]),
  );
}
