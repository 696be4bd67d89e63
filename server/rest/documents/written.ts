import { DEFAULT_MAPPING_TYPE } from '../../engine/catalog/mapping-type.ts';
import { PRIMARY_TERM, sourceOf } from '../../engine/documents/document.ts';
import type { RequestContext } from '../../engine/engine.ts';
import { NEVER_WRITTEN, type WriteSuccess } from '../../engine/writes/operation.ts';
import type { SampleChange } from '../../engine/writes/sample.ts';
import { renderCause } from '../errors.ts';
import type { Params } from '../params.ts';
import { shardsOf } from '../shards.ts';
import type { RestWrite } from './operations.ts';

export const renderSample = ({ index, id, ...change }: SampleChange): object => ({
  _index: index,
  _id: id,
  ...change,
});

/** Renders the writes of one request. */
export function writeRenderer(
  context: RequestContext,
  params: Params,
): (write: RestWrite, done: WriteSuccess) => object {
  const shards = shardsOf(context);
  const forcesRefresh = ['', 'true'].includes(params.string('refresh') ?? params.string('commit') ?? 'false');
  return ({ operation, source }, { index, id, result, version, seqNo, stored, withheld }) => ({
    _index: index.name,
    _type: operation.type ?? DEFAULT_MAPPING_TYPE,
    _id: id,
    _version: version,
    result,
    forced_refresh: (forcesRefresh && result !== 'noop') || undefined,
    _shards: result === 'noop' ? shardsOf(context, 0) : shards,
    ...(seqNo !== NEVER_WRITTEN && { _seq_no: seqNo, _primary_term: PRIMARY_TERM }),
    get:
      stored && source && source.enabled !== false
        ? {
            _seq_no: seqNo,
            _primary_term: PRIMARY_TERM,
            _routing: stored.routing,
            found: true,
            _source: sourceOf({ index, stored }, source),
          }
        : withheld && source && source.enabled !== false
          ? { error: renderCause(withheld) }
          : undefined,
  });
}
