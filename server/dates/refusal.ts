import { KalendsError } from '../errors.ts';
import { isJsonArray, isJsonObject, type JsonValue } from '../json/value.ts';

const MAX_SHOWN = 100;

/** A value as a message names it. */
export function show(value: JsonValue): string {
  if (isJsonArray(value)) return 'a list';
  if (isJsonObject(value)) return 'an object';
  const text = String(value);
  const brief = text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
  return typeof value === 'string' ? JSON.stringify(brief) : brief;
}

export function invalidDate(value: JsonValue, reason: string, hint: string): KalendsError {
  return new KalendsError('INVALID_DATE', `Cannot read ${show(value)} as a date: ${reason}.`, {
    hint,
    value,
  });
}

export function outOfRange(value: JsonValue, hint = 'Use a nearer date.'): KalendsError {
  return invalidDate(value, 'it is more than 100,000,000 days from 1970', hint);
}

export function invalidFormat(format: string, reason: string, hint: string): KalendsError {
  const message = `Cannot use the date format ${show(format)}: ${reason}.`;
  return new KalendsError('INVALID_DATE_FORMAT', message, { hint, value: format });
}
