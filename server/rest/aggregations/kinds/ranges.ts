import { type Bucket, bucketsIn, type BucketsResult } from '../../../engine/aggregations/result.ts';
import { objectFrom } from '../../../json/value.ts';
import { compareValues, type Value } from '../../../mapping/value.ts';
import { doubleText } from '../../../text/number-format.ts';
import { CALENDAR_OPTIONS, readCalendar } from '../../calendar.ts';
import { Members } from '../../members.ts';
import { asString, type Parser, readValues } from '../parser.ts';

/** Elasticsearch lists ranges by their ends, and not in the order given. */
export const byEnds = (left: Bucket, right: Bucket): number =>
  compareEnds(left.from, right.from, -1) || compareEnds(left.to, right.to, 1);

/** An open end comes before all values, or with 1 after them. */
function compareEnds(left: Value | undefined, right: Value | undefined, open: 1 | -1): number {
  if (left !== undefined && right !== undefined) return compareValues(left, right);
  return open * (Number(left === undefined) - Number(right === undefined));
}

export const inRangeOrder = ({ buckets, isArranged }: BucketsResult): readonly Bucket[] =>
  isArranged ? buckets : buckets.toSorted(byEnds);

/** With `keyed`, the buckets are the members of an object. */
export const rangesReply = (
  buckets: readonly (readonly [key: string, rest: object])[],
  isKeyed: boolean,
): object => ({
  buckets: isKeyed ? objectFrom(buckets) : buckets.map(([key, rest]) => ({ key, ...rest })),
});

const ranges =
  <Kind extends 'range' | 'dateRange'>(kind: Kind): Parser<Kind> =>
  (body) => {
    const [values, members] = readValues(body, [
      'ranges',
      'keyed',
      ...(kind === 'dateRange' ? CALENDAR_OPTIONS : []),
    ]);
    const isKeyed = members.get('keyed')?.boolean() ?? false;
    const listed = members
      .required('ranges')
      .items()
      .map((item) => new Members(item, ['key', 'from', 'to']))
      .map((range) => ({
        key: range.text('key'),
        from: range.get('from')?.value,
        to: range.get('to')?.value,
      }));

    return {
      definition: { kind, options: { ...values, ...readCalendar(members), ranges: listed } },
      render(results, name, contents) {
        const result = bucketsIn(results, name);
        const { display } = result;
        const textOf = (end?: Value): string | undefined => asString(end, display, values);
        const inKey = (end?: Value): string =>
          end === undefined ? '*' : (textOf(end) ?? doubleText(Number(end)));
        const rendered = inRangeOrder(result).map((bucket) => {
          const { from, to, key = `${inKey(from)}-${inKey(to)}` } = bucket;
          const ends = { from, from_as_string: textOf(from), to, to_as_string: textOf(to) };
          return [String(key), { ...ends, ...contents(bucket) }] as const;
        });
        return rangesReply(rendered, isKeyed);
      },
    };
  };

export const range = ranges('range');
export const dateRange = ranges('dateRange');
