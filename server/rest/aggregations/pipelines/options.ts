// The options that most pipelines have.
import { GAP_POLICIES, type GapPolicy } from '../../../engine/aggregations/pipelines/pipeline.ts';
import type { MetricValues } from '../../../engine/aggregations/result.ts';
import type { JsonReader } from '../../../json/reader.ts';
import { objectFrom } from '../../../json/value.ts';
import { decimalFormat } from '../../../text/number-format.ts';
import type { Members } from '../../members.ts';
import type { NumberNames } from '../parser.ts';
import { Path } from './path.ts';

export const readGaps = (members: Members): GapPolicy =>
  members.get('gap_policy')?.choice(GAP_POLICIES) ?? 'skip';

/** A list of one path will do too. */
export function readSolePath(members: Members): JsonReader {
  const given = members.required('buckets_path');
  const [path, other] = given.items();
  if (path && !other) return path;
  throw given.mustBe('one path');
}

export const pathIn = (members: Members): Path => new Path(readSolePath(members));

/** Renders the numbers of a result under Elasticsearch's names, and with a `format` as text too. */
export function numbersRenderer(members: Members): (values: MetricValues, names: NumberNames) => object {
  const format = members.read('format', (given) => decimalFormat(given.string()));
  return (values, names) => {
    const numbers = Object.entries(names).map(([name, own]) => [name, values[own] ?? null] as const);
    const texts = numbers.flatMap(([name, value]) =>
      format && value !== null && name !== 'count' ? [[`${name}_as_string`, format(value)] as const] : [],
    );
    return objectFrom<unknown>([...numbers, ...texts]);
  };
}
