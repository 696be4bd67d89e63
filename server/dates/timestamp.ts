import { attempt, isFailure } from '../common/errors.ts';
import type { JsonValue } from '../json/value.ts';
import { dateCodec, type DateKind } from './date-codec.ts';
import { DEFAULT_FORMAT } from './format/date-format.ts';

/** What JSON makes of a JavaScript `Date`, such as `2024-05-01T10:00:00.000Z`. */
const TIMESTAMP = /^(?:\d{4}|[+-]\d{6})-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/;

/** Whether a value is such a timestamp, and the format cannot read it. A write then converts it to the format. */
export function isForeignTimestamp(
  value: JsonValue,
  kind: DateKind,
  { format, locale }: { readonly format?: string; readonly locale?: string },
): boolean {
  if (format === undefined || format === DEFAULT_FORMAT) return false;
  if (typeof value !== 'string' || !TIMESTAMP.test(value)) return false;
  return isFailure(attempt(() => dateCodec(kind, format, locale).read(value, { now: 0 })));
}
