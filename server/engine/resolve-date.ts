import { KalendsError } from '../common/errors.ts';
import { suggest } from '../common/suggest.ts';
import type { Calendar } from '../dates/calendar-units.ts';
import { dateCodec, type DateKind } from '../dates/date-codec.ts';
import { parseTimeZone, UTC } from '../dates/zone.ts';
import type { JsonValue } from '../json/value.ts';
import { isDateField } from '../mapping/field.ts';
import { type Comparison, roundsUp } from '../mapping/value.ts';
import { resolveOneIndex } from './catalog/resolve.ts';
import type { Uses } from './engine.ts';

export interface DateQuestion extends Calendar {
  readonly expression: JsonValue;
  /** Together, the field whose type, format and locale apply. */
  readonly index?: string;
  readonly field?: string;
  readonly type?: DateKind;
  readonly format?: string;
  readonly locale?: string;
  readonly timeZone?: string;
  /** Read it as this bound of a range, which decides which way it rounds. */
  readonly bound?: Comparison;
  /** The instant that `now` stands for. */
  readonly now?: number;
}

export interface ResolvedDate {
  readonly millis: number;
  /** ISO 8601 on the zone's clock. */
  readonly local: string;
  /** In the first of the formats. */
  readonly formatted: string;
}

/** What a date expression means, exactly as a query or a write would read it. */
export async function resolveDate(
  context: Uses<'access' | 'catalog'>,
  question: DateQuestion,
): Promise<ResolvedDate> {
  const mapped = await mappedDate(context, question);
  const codec = dateCodec(
    question.type ?? mapped?.type ?? 'date',
    question.format ?? mapped?.format,
    question.locale ?? mapped?.locale,
  );
  const timeZone = question.timeZone === undefined ? UTC : parseTimeZone(question.timeZone);
  const roundUp = question.bound !== undefined && roundsUp(question.bound);
  const { now = Date.now(), weekStart, fiscalYearStart } = question;
  const instant = codec.read(question.expression, {
    now,
    timeZone,
    roundUp,
    wholePeriods: true,
    weekStart,
    fiscalYearStart,
  });
  return {
    millis: instant.millis,
    local: dateCodec('date_nanos', 'strict_date_optional_time_nanos').print(instant, timeZone),
    formatted: codec.print(instant, timeZone),
  };
}

async function mappedDate(
  context: Uses<'access' | 'catalog'>,
  { index, field: path }: DateQuestion,
): Promise<{ type: DateKind; format?: string; locale?: string } | undefined> {
  if (index === undefined && path === undefined) return undefined;
  if (index === undefined || path === undefined) {
    throw new KalendsError('INVALID_REQUEST', '"index" and "field" go together.', {
      hint: 'Give both, or neither.',
    });
  }
  const { mapping } = resolveOneIndex(await context.catalog.current(), index, context.access.read).index;
  const field = mapping.field(path);
  if (field && isDateField(field)) return { ...field.parameters, type: field.type };

  const dates = mapping.fields.filter(isDateField).map((date) => date.path);
  throw new KalendsError('INVALID_ARGUMENT', `Index "${index}" has no date field "${path}".`, {
    index,
    field: path,
    hint: suggest(path, dates),
  });
}
