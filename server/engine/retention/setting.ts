import { attempt, isFailure } from '../../common/errors.ts';
import { parseDuration } from '../../dates/duration.ts';
import type { JsonReader } from '../../json/reader.ts';
import { quote } from '../../json/stringify.ts';

/** Neither has a default. */
export const RETENTION_SETTINGS = {
  retention: readPeriod,
  retention_field: (reader: JsonReader): string => reader.string(),
};

/** Zero, "-1" and bare numbers mean "off" or "days" elsewhere, so none is guessed at. */
function readPeriod(reader: JsonReader): string {
  const { value } = reader;
  const millis = typeof value === 'string' ? attempt(() => parseDuration(value)) : 0;
  if (typeof value === 'string' && !isFailure(millis) && millis > 0) return value;
  throw reader.error(
    `cannot be ${quote(value)}`,
    'Give a whole number above 0 of days, hours, minutes or seconds, as in "30d", "12h", "90m" or "45s". null turns retention off.',
  );
}
