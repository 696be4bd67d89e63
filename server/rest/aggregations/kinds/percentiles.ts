import { suggest } from '../../../common/suggest.ts';
import { DEFAULT_PERCENTS, nameOfPoint } from '../../../engine/aggregations/kinds/percentiles.ts';
import type { ValuesOptions } from '../../../engine/aggregations/options.ts';
import { metricIn, type Results } from '../../../engine/aggregations/result.ts';
import type { JsonReader } from '../../../json/reader.ts';
import { quote } from '../../../json/stringify.ts';
import { type JsonValue, objectFrom } from '../../../json/value.ts';
import { doubleText } from '../../../text/number-format.ts';
import { Members } from '../../members.ts';
import { asString, type NumberNames, type Parser, readValues } from '../parser.ts';

const OPTIONS = ['keyed', 'tdigest', 'hdr'];

export const percentiles: Parser<'percentiles'> = (body) => {
  const [values, members] = readValues(body, ['percents', ...OPTIONS]);
  const given = members.read('percents', (list) => list.items().map((item) => item.number()));
  const percents = [...new Set(given ?? DEFAULT_PERCENTS)].sort((left, right) => left - right);
  const [method, render] = [readMethod(body, members), rendererOf(members)];
  return {
    definition: { kind: 'percentiles', options: { ...values, percents } },
    render(results, name) {
      const { points, display } = metricIn(results, name);
      return render(
        (points?.() ?? []).map(({ percent, value }) => [
          percent ?? 0,
          value,
          asString(value ?? undefined, display, values),
        ]),
      );
    },
    typedKeyOf: () => `${method}_percentiles`,
    numbers: namesOf(percents),
    measureOf: (name) => ({ ...values, by: 'percentile', percent: pointNamed(name, percents, body) }),
  };
};

export const percentileRanks: Parser<'percentileRanks'> = (body) => {
  const [values, members] = readValues(body, ['values', ...OPTIONS]);
  const limits = members
    .required('values')
    .items()
    .map(({ value }) => value);
  const [method, render] = [readMethod(body, members), rendererOf(members)];
  return {
    definition: { kind: 'percentileRanks', options: { ...values, values: limits } },
    render(results, name) {
      const points = metricIn(results, name).points?.() ?? [];
      const ascending = points.sort((left, right) => Number(left.value) - Number(right.value));
      return render(ascending.map(({ value, percent }) => [value ?? 0, percent, undefined]));
    },
    typedKeyOf: () => `${method}_percentile_ranks`,
    numbers: namesOf(limits),
    measureOf: (name) => ({ ...values, by: 'percentileRank', value: pointNamed(name, limits, body) }),
  };
};

export const medianAbsoluteDeviation: Parser<'medianAbsoluteDeviation'> = (body) => {
  // It is exact, so there is no compression to choose.
  const [values, members] = readValues(body, ['compression']);
  members.get('compression')?.number(0);
  return {
    definition: { kind: 'medianAbsoluteDeviation', options: values },
    render: (results, name) => renderValue(results, name, values),
    numbers: { value: 'value' },
    measureOf: (name = 'value') =>
      name === 'value' ? { ...values, by: 'medianAbsoluteDeviation' } : undefined,
  };
};

/** The reply of a metric that is one number. */
export function renderValue(results: Results, name: string, options: ValuesOptions): object {
  const { values, display } = metricIn(results, name);
  const value = values.value ?? null;
  const isShown = value !== null && options.format !== undefined;
  return { value, value_as_string: isShown ? asString(value, display, options) : undefined };
}

/** Elasticsearch's two ways to estimate. The answer is exact here, so their settings are only checked. */
function readMethod(body: JsonReader, members: Members): 'tdigest' | 'hdr' {
  const tdigest = members.read('tdigest', (given) => new Members(given, ['compression', 'execution_hint']));
  const hdr = members.read('hdr', (given) => new Members(given, ['number_of_significant_value_digits']));
  if (tdigest && hdr)
    throw body.error('has both "tdigest" and "hdr"', 'Leave them out: percentiles are exact.');
  tdigest?.get('compression')?.number(0);
  tdigest?.get('execution_hint')?.choice(['default', 'high_accuracy']);
  hdr?.get('number_of_significant_value_digits')?.integer(0, 5);
  return hdr ? 'hdr' : 'tdigest';
}

type Entry = readonly [key: number | bigint, value: number | bigint | null, text: string | undefined];

function rendererOf(members: Members): (entries: readonly Entry[]) => object {
  if (members.get('keyed')?.boolean() === false)
    return (entries) => ({
      values: entries.map(([key, value, text]) => ({ key, value, value_as_string: text })),
    });
  return (entries) => ({
    values: objectFrom<unknown>(
      entries.flatMap(([key, value, text]) => {
        const name = typeof key === 'bigint' ? String(key) : doubleText(key);
        return [
          [name, value],
          [`${name}_as_string`, text],
        ] as const;
      }),
    ),
  });
}

const namesOf = (points: readonly JsonValue[]): NumberNames =>
  objectFrom(points.map(nameOfPoint).map((name) => [name, name]));

/** The one of an aggregation's percents or values that a path names, as in `delay[99.9]`. It may omit a sole one. */
function pointNamed<Point extends JsonValue>(
  name: string | undefined,
  points: readonly Point[],
  body: JsonReader,
): Point {
  const found = points.find((point) =>
    name === undefined ? points.length === 1 : point === name || Number(point) === Number(name),
  );
  if (found !== undefined) return found;
  const known = points.map(nameOfPoint);
  if (name === undefined)
    throw body.error(
      'has several values, and an order names none of them',
      `Add one, such as "[${known[0] ?? ''}]".`,
    );
  throw body.error(`has no value ${quote(name)} for an order to use`, suggest(name, known));
}
