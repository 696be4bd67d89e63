import {
  ignoredIn,
  type FoundDocument,
  PRIMARY_TERM,
  sourceOf,
  storedFieldsOf,
} from '../../engine/documents/document.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import type { Params } from '../params.ts';
import { SOURCE_PARAMS, sourceFilterIn } from '../source-params.ts';

export const GET_PARAMS = [
  'routing',
  'preference',
  'realtime',
  'refresh',
  'fresh',
  'stored_fields',
  ...SOURCE_PARAMS,
];

/** The parts of a document that a read asks for. */
export interface Projection {
  readonly source?: SourceFilter;
  readonly storedFields?: readonly string[];
}

export const projectionIn = (params: Params): Projection => ({
  source: sourceFilterIn(params),
  storedFields: params.list('stored_fields'),
});

/** What follows `_index`, `_type` and `_id` in the reply to a get. */
export function renderFound(document: FoundDocument, { source, storedFields }: Projection): object {
  const { version, seqNo, routing } = document.stored;
  const ignored = ignoredIn(document);
  const fields = storedFields && storedFieldsOf(document, storedFields);
  // Asking for stored fields turns the source off, unless it is asked for too.
  const filter = source ?? { enabled: storedFields?.includes('_source') };
  return {
    _version: version,
    _seq_no: seqNo,
    _primary_term: PRIMARY_TERM,
    _routing: routing,
    _ignored: ignored.length > 0 ? ignored : undefined,
    found: true,
    _source: sourceOf(document, filter),
    fields: fields && Object.keys(fields).length > 0 ? fields : undefined,
  };
}
