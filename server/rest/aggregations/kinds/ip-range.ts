import { bucketsIn } from '../../../engine/aggregations/result.ts';
import type { Value } from '../../../mapping/value.ts';
import { Members } from '../../members.ts';
import { type Parser, readValues } from '../parser.ts';
import { inRangeOrder, rangesReply } from './ranges.ts';

export const ipRange: Parser<'ipRange'> = (body) => {
  const [values, members] = readValues(body, ['ranges', 'keyed']);
  const isKeyed = members.get('keyed')?.boolean() ?? false;
  const ranges = members
    .required('ranges')
    .items()
    .map((item) => new Members(item, ['key', 'from', 'to', 'mask']))
    .map((range) => ({
      key: range.text('key'),
      from: range.get('from')?.string(),
      to: range.get('to')?.string(),
      mask: range.get('mask')?.string(),
    }));

  return {
    definition: { kind: 'ipRange', options: { ...values, ranges } },
    render(results, name, contents) {
      const result = bucketsIn(results, name);
      const textOf = (end?: Value): string | undefined =>
        end === undefined ? end : (result.display?.print(end) as string);
      const rendered = inRangeOrder(result).map((bucket) => {
        const [from, to] = [textOf(bucket.from), textOf(bucket.to)];
        const { key = `${from ?? '*'}-${to ?? '*'}` } = bucket;
        return [String(key), { from, to, ...contents(bucket) }] as const;
      });
      return rangesReply(rendered, isKeyed);
    },
  };
};
