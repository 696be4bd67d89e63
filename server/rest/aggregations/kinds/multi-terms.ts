import { itemAt } from '../../../common/collections.ts';
import type { ValuesOptions } from '../../../engine/aggregations/options.ts';
import { bucketsIn, type KeyPart } from '../../../engine/aggregations/result.ts';
import type { JsonValue } from '../../../json/value.ts';
import { traitsOf } from '../../../mapping/field-types.ts';
import { doubleText } from '../../../text/number-format.ts';
import { Members } from '../../members.ts';
import { asString, type Parser, readValues } from '../parser.ts';
import { readTop, TOP_OPTIONS } from './terms.ts';

export const multiTerms: Parser<'multiTerms'> = (body, children) => {
  const members = new Members(body, ['terms', ...TOP_OPTIONS]);
  const terms = members
    .required('terms')
    .items()
    .map((term) => ({ ...readValues(term, [])[0], dropsNanos: true }));
  const [top, error] = readTop(members, children);
  return {
    definition: { kind: 'multiTerms', options: { terms, ...top } },
    render(results, name, contents) {
      const { buckets, otherCount } = bucketsIn(results, name);
      return {
        doc_count_error_upper_bound: 0,
        sum_other_doc_count: otherCount,
        buckets: buckets.map((bucket) => {
          const parts = (bucket.parts ?? []).map((part, at) => printed(part, itemAt(terms, at)));
          return {
            key: parts.map(([key]) => key),
            key_as_string: parts.map(([, text]) => text).join('|'),
            doc_count_error_upper_bound: error,
            ...contents(bucket),
          };
        }),
      };
    },
  };
};

/** In the key, all but booleans and numbers with no format are text. */
function printed({ value, display }: KeyPart, options: ValuesOptions): [key: JsonValue, text: string] {
  const text =
    typeof value === 'string' ? (display.print(value) as string) : asString(value ?? 0, display, options);
  if (text !== undefined) return [traitsOf(display.type).isBoolean ? value !== 0 : text, text];
  return [value, traitsOf(display.type).isFloat ? doubleText(Number(value)) : String(value)];
}
