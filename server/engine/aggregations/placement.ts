import { KalendsError } from '../../common/errors.ts';
import { quote } from '../../json/stringify.ts';
import type { Aggregation, AggregationKind, BucketAggregation } from './aggregation.ts';

const SINGLE_BUCKETS: readonly AggregationKind[] = ['filter', 'missing', 'global', 'nested', 'reverseNested'];

/** Throws if one of the aggregations in an aggregation's buckets cannot be there. */
export function checkPlacement({ name, kind, aggregations = [], earlier = [] }: BucketAggregation): void {
  const refuse = (inner: string, what: string, hint: string): KalendsError =>
    new KalendsError('INVALID_QUERY', `${what} cannot be inside ${quote(name)}, a ${kind} aggregation.`, {
      field: inner,
      hint,
    });
  for (const period of earlier) refusePickedIntervals(period.name, period.aggregations);
  const pending = [...aggregations, ...earlier.flatMap((one) => one.aggregations ?? [])];
  for (const inner of pending) {
    if (inner.kind === 'global')
      throw refuse(inner.name, 'A global aggregation', 'Put it at the top, beside the others.');
    if (SINGLE_BUCKETS.includes(kind)) continue;
    if (inner.kind === 'composite') {
      const hint =
        'A cursor pages through one list. Make the outer aggregation the first source of the composite.';
      throw refuse(inner.name, 'A composite', hint);
    }
    if ('aggregations' in inner && SINGLE_BUCKETS.includes(inner.kind))
      pending.push(...(inner.aggregations ?? []));
  }
}

/** Earlier periods are aggregated in several passes, and each would pick an interval of its own. */
function refusePickedIntervals(period: string, aggregations: readonly Aggregation[] = []): void {
  for (const inner of aggregations) {
    if (inner.kind === 'dateHistogram' && inner.options.isAuto) {
      const message = `A histogram that picks its interval cannot be inside ${quote(period)}, an earlier period.`;
      throw new KalendsError('INVALID_QUERY', message, {
        field: inner.name,
        hint: 'Give it an interval, so that its buckets line up with those that it is compared with.',
      });
    }
    if ('aggregations' in inner) refusePickedIntervals(period, inner.aggregations);
  }
}
