import { DATE_TYPES } from '../../mapping/field-types.ts';
import type { Target } from '../search/target.ts';
import type { CycleRequest } from './aggregation.ts';
import { atLeast, type Bucketing, countUpTo, invalidOption } from './bucketing.ts';
import { resolveValues } from './values.ts';

/** Hours run from 0 to 23. Days run from 1, Monday, to 7, as in ISO 8601. */
export function cycleBucketing(request: CycleRequest, targets: readonly Target[]): Bucketing {
  const { kind } = request;
  const types = kind === 'hourOfDay' ? ([...DATE_TYPES, 'time'] as const) : DATE_TYPES;
  const { type, column, zone } = resolveValues(request, targets, { types });
  if (type === 'time' && !zone.isFixed)
    throw invalidOption('timeZone', zone.name, 'A time has no date, so give an offset, such as "+01:00".');
  return {
    minCount: atLeast(0, 'minCount', request.minCount ?? 0),
    groupingOf: () => ({ kind, column, zone }),
    allKeys: () => (kind === 'hourOfDay' ? countUpTo(0, 23) : countUpTo(1, 7)),
    labelOf: (key) => ({ key }),
  };
}
