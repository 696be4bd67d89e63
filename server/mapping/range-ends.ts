import { attempt, isFailure } from '../common/errors.ts';
import { DAY, HOUR, MINUTE, modulo, SECOND } from '../dates/calendar.ts';
import { dateCodec, isComputedDate } from '../dates/date-codec.ts';
import { isForeignTimestamp } from '../dates/timestamp.ts';
import { isJsonObject, type JsonObject, type JsonValue, objectFrom } from '../json/value.ts';
import type { FieldParameters } from './parameters.ts';
import { type Comparison, COMPARISONS, invalidValue, roundsUp } from './value.ts';

/** A range as it is written, with each end that is not open replaced. It is the same object if none changes. */
export function mapEnds(
  range: JsonObject,
  map: (end: JsonValue, comparison: Comparison) => JsonValue,
): JsonObject {
  const members = Object.entries(range).map(([key, end]): [string, JsonValue] => {
    const comparison = COMPARISONS.find((known) => known === key);
    return [key, comparison && end !== null ? map(end, comparison) : end];
  });
  return members.some(([key, end]) => end !== range[key]) ? objectFrom(members) : range;
}

/** What a source keeps for a range of dates. Date math and parts become the dates that they resolve to. */
export function resolveStoredRange(
  { format, locale }: FieldParameters,
  input: JsonValue,
  now: number,
): JsonValue {
  if (!isJsonObject(input)) return input;
  const codec = dateCodec('date', format, locale);
  return mapEnds(input, (given, comparison) => {
    const end = isForeignTimestamp(given, 'date', { format, locale }) ? { _datetime: given } : given;
    if (!isComputedDate(end)) return end;
    const options = { now, roundUp: roundsUp(comparison), wholePeriods: true };
    const instant = codec.read(end, options);
    // A format with no time cannot write the last instant of a day, but the day itself is read back as that.
    const starts = [SECOND, MINUTE, HOUR, DAY].map((unit) => instant.millis - modulo(instant.millis, unit));
    for (const millis of [instant.millis, ...starts, codec.read(end, { now }).millis]) {
      const written = attempt(() => codec.write({ millis, nanos: 0 }));
      if (!isFailure(written) && codec.read(written, options).millis === instant.millis) return written;
    }
    throw invalidValue(
      given,
      'is no end that the format can write',
      'Round it, as in "now/d", or send the date itself.',
    );
  });
}
