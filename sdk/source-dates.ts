// A client from `withDates()` asks for each document's `sourceDates` too, and puts them into its source as `Date`s.
import { DOCUMENT_FIELDS } from './generated/operations.ts';

type Members = Record<string, unknown>;

const ALIAS = 'kalends_dates';

export const selectingDates = (operation: string): string =>
  operation.replaceAll(DOCUMENT_FIELDS, `$& ${ALIAS}:sourceDates`);

/** Changes the documents in a reply, wherever they lie. */
export function reviveDates(reply: unknown): void {
  if (typeof reply !== 'object' || !reply) return;
  if (!(ALIAS in reply)) {
    Object.values(reply).forEach(reviveDates);
    return;
  }
  const document = reply as Members;
  withDates(document.source, document[ALIAS]);
  Reflect.deleteProperty(document, ALIAS);
}

function withDates(value: unknown, dates: unknown): unknown {
  if (typeof dates === 'string') return new Date(dates);
  for (const [key, inner] of Object.entries(dates ?? {}))
    (value as Members)[key] = withDates((value as Members)[key], inner);
  return value;
}
