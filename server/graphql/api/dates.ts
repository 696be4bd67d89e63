import { resolveDate, type ResolvedDate } from '../../engine/resolve-date.ts';
import { enumValues, withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { calendarArgs } from './calendar.ts';

const DateTypeEnum = builder.enumType('DateType', {
  description: 'The field types that hold an instant.',
  values: enumValues({
    date: "Elasticsearch's: text by the format, and a number as milliseconds.",
    date_nanos: 'As DATE, with nanoseconds.',
    datetime: "Xapiand's: ISO 8601 or `2001/05/24 10:41:25.123`, and a number as seconds.",
  }),
});

const BoundEnum = builder.enumType('RangeBound', {
  description: 'An end of a range.',
  values: enumValues({
    gt: 'Greater than. Rounds up.',
    gte: 'At least. Rounds down.',
    lt: 'Less than. Rounds down.',
    lte: 'At most. Rounds up.',
  }),
});

const ResolvedDateRef = builder.objectRef<ResolvedDate>('ResolvedDate').implement({
  description: 'What a date expression means.',
  fields: (t) => ({
    instant: t.expose('millis', { type: 'DateTime', description: 'In UTC.' }),
    epochMillis: t.expose('millis', { type: 'Long', description: 'Milliseconds since 1970.' }),
    local: t.exposeString('local', { description: "ISO 8601 on the time zone's clock, with its offset." }),
    formatted: t.exposeString('formatted', { description: 'In the first of the formats, in the time zone.' }),
  }),
});

builder.queryField('resolveDate', (t) =>
  t.field({
    type: ResolvedDateRef,
    description: 'Shows what a date expression means, exactly as a query or a write would read it.',
    args: {
      expression: t.arg({
        type: 'JSON',
        required: true,
        description: 'A formatted date, an epoch number, date parts or date math.',
      }),
      index: t.arg.string({ description: 'With `field`: read it as that field does.' }),
      field: t.arg.string({ description: 'A date field of `index`.' }),
      type: t.arg({ type: DateTypeEnum, description: "By default the field's, or else DATE." }),
      format: t.arg.string({ description: 'Named formats or Java patterns, with `||` between.' }),
      locale: t.arg.string({ description: 'The language of month and day names, such as `de`.' }),
      timeZone: t.arg.string({ description: 'For rounding, and for text with no offset. UTC by default.' }),
      ...calendarArgs,
      bound: t.arg({
        type: BoundEnum,
        description: 'Read it as this end of a range. Without it, as a stored value.',
      }),
      now: t.arg({ type: 'DateTime', description: 'The instant that `now` stands for.' }),
    },
    resolve: (_root, args, { requestContext }) => resolveDate(requestContext, withoutNulls(args)),
  }),
);
