import { type DateBucket, dateHistogram } from '../../engine/search/date-histogram.ts';
import { enumValues, withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { SearchConnectionRef } from './search.ts';

const CalendarIntervalEnum = builder.enumType('CalendarInterval', {
  description: "A unit of the calendar. Its length follows the time zone's clock.",
  values: enumValues({
    second: 'One second.',
    minute: 'One minute.',
    hour: 'One hour.',
    day: 'From midnight to midnight: 23 or 25 hours when the clock changes.',
    week: 'From Monday to Sunday.',
    month: 'A calendar month.',
    quarter: 'Three months, from January, April, July or October.',
    year: 'A calendar year.',
    decade: 'Ten years, such as 1990 to 1999.',
    century: 'A hundred years, such as 1900 to 1999.',
    millennium: 'A thousand years, such as 2000 to 2999.',
  }),
});

const DateBucketRef = builder.objectRef<DateBucket>('DateBucket').implement({
  description: 'The matches in one period.',
  fields: (t) => ({
    start: t.expose('start', { type: 'DateTime', description: 'Its first instant.' }),
    end: t.expose('end', { type: 'DateTime', description: 'The first instant after it.' }),
    count: t.expose('count', {
      type: 'Long',
      description: 'Exact. A document counts once, however many of its dates fall here.',
    }),
  }),
});

builder.objectField(SearchConnectionRef, 'dateHistogram', (t) =>
  t.field({
    type: [DateBucketRef],
    description:
      'Counts the matches by period, in order, from the first that has any to the last. Up to 65,535 buckets.',
    args: {
      field: t.arg.string({ required: true, description: 'A date field.' }),
      interval: t.arg({ type: CalendarIntervalEnum, description: 'Give this or `fixedInterval`.' }),
      fixedInterval: t.arg({ type: 'Duration', description: 'Buckets of one length, counted from 1970.' }),
      timeZone: t.arg.string({ description: 'Whose calendar: `Europe/Berlin` or `+01:00`. UTC by default.' }),
      minCount: t.arg.int({
        description: 'Leave out buckets with fewer documents. With 0, the default, gaps are filled.',
      }),
    },
    resolve: ({ search }, args) => dateHistogram(search, withoutNulls(args)),
  }),
);
