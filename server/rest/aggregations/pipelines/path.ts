// `buckets_path`: names joined by ">", each perhaps with the key of one bucket in brackets, and at the end perhaps the
// name of a value, as in `kinds['hat']>sales.max`.
import { itemAt } from '../../../common/collections.ts';
import type { KalendsError } from '../../../common/errors.ts';
import { suggest } from '../../../common/suggest.ts';
import { isMetric } from '../../../engine/aggregations/aggregation.ts';
import type { Input } from '../../../engine/aggregations/pipelines/pipeline.ts';
import { type Bucket, bucketsIn, type Results } from '../../../engine/aggregations/result.ts';
import type { JsonReader } from '../../../json/reader.ts';
import { quote } from '../../../json/stringify.ts';
import type { NamedAggregation, NumberNames, PathInput, Surroundings } from '../parser.ts';
import { keysAsText } from './keys.ts';

/** The buckets of another aggregation, and a number in each. */
export interface SeriesPath {
  readonly input: Input;
  readonly bucketsIn: (results: Results) => readonly Bucket[];
  readonly keysIn: (results: Results) => Map<Bucket, string>;
}

const SINGLE_BUCKETS = new Set(['filter', 'missing', 'nested', 'reverse_nested', 'global']);
export const RANGES = ['range', 'date_range', 'geo_distance', 'ip_range'];
/** These have the same buckets whatever the documents. */
const FIXED_KEYS = ['filters', ...RANGES];
const COUNTS = ['_count', 'doc_count'];
const MAX_PATH_LENGTH = 1000;

export const hasBucketList = ({ definition, type }: NamedAggregation): boolean =>
  !isMetric(definition) && !SINGLE_BUCKETS.has(type);

const inside = (owner: NamedAggregation): Surroundings => ({
  owner,
  children: owner.children,
  pipelines: owner.pipelines,
});

/** One name of a path, with what stands in brackets or after a dot behind it. */
interface Element {
  readonly name: string;
  readonly key?: string;
  readonly rest: string;
}

export class Path {
  readonly #given: JsonReader;
  readonly #text: string;

  constructor(given: JsonReader) {
    this.#given = given;
    this.#text = given.string();
    if (this.#text.length > MAX_PATH_LENGTH) throw given.mustBe(`at most ${MAX_PATH_LENGTH} characters long`);
  }

  /** One number of each bucket that the pipeline stands in. */
  toNumber(around: Surroundings, text = this.#text): PathInput {
    if (text === '_count') return { read: ({ count }) => count, isCount: true };
    if (text === '_key') return { read: ({ key }) => this.#numberOfKey(key) };
    const { name, key, rest } = this.#firstElement(text, around);
    const aggregation = around.children.find((one) => one.name === name);
    if (aggregation && !isMetric(aggregation.definition))
      return { needs: name, read: this.#throughBuckets(aggregation, key, rest) };

    if (rest.startsWith('>') || (key !== undefined && rest !== ''))
      throw this.#error(
        `goes on after ${quote(name)}, which has no buckets`,
        'Put a "." before the name of a value.',
      );
    const { numbers } = aggregation ?? around.pipelines.find((one) => one.name === name) ?? {};
    const value = this.#valueNamed(name, numbers, key ?? (rest.slice(1) || undefined));
    return {
      needs: name,
      read({ results }) {
        const result = results.get(name);
        return result?.kind === 'metric' ? (result.values[value] ?? NaN) : undefined;
      },
    };
  }

  /** The buckets of an aggregation beside the pipeline. Single buckets may lead to it. */
  toSeries(around: Surroundings, text = this.#text): SeriesPath {
    const hint = 'Name an aggregation with a list of buckets, and a number in them, such as "months>sales".';
    if (text === '_count' || text === '_key') throw this.#error('names no list of buckets', hint);
    const { name, key, rest } = this.#firstElement(text, around);
    const aggregation = around.children.find((one) => one.name === name);
    if (!aggregation || isMetric(aggregation.definition) || rest === '')
      throw this.#error('names no number in a list of buckets', hint);
    if (hasBucketList(aggregation) && key === undefined) {
      return {
        input: this.toNumber(inside(aggregation), rest.slice(1)),
        bucketsIn: (results) => bucketsIn(results, name).buckets,
        keysIn: (results) => keysAsText(aggregation, results),
      };
    }
    const pick = this.#picker(aggregation, key);
    const inner = this.toSeries(inside(aggregation), rest.slice(1));
    function within<Found>(read: (results: Results) => Found, none: Found): (results: Results) => Found {
      return (results) => {
        const bucket = pick(results);
        return bucket ? read(bucket.results) : none;
      };
    }
    return { ...inner, bucketsIn: within(inner.bucketsIn, []), keysIn: within(inner.keysIn, new Map()) };
  }

  /** A name may itself have dots, so the longest known one wins. */
  #firstElement(text: string, { children, pipelines, owner }: Surroundings): Element {
    const known = [...children, ...pipelines].map(({ name }) => name);
    const [name] = known
      .filter((one) => text.startsWith(one) && /^($|[.[>])/.test(text.slice(one.length)))
      .sort((left, right) => right.length - left.length);
    if (name === undefined) {
      const [word = ''] = text.split(/[.[>]/);
      const where = owner ? `in ${quote(owner.name)}` : 'beside it';
      throw this.#error(
        `names ${quote(word)}, which is no aggregation ${where}`,
        suggest(word, [...known, '_count']),
      );
    }
    const rest = text.slice(name.length);
    if (/[.>]$/.test(rest))
      throw this.#error('ends too early', 'Leave out the last character, or add a name.');
    if (!rest.startsWith('[')) return { name, rest };
    const [brackets, single, double, bare] = /^\[(?:'(.*?)'|"(.*?)"|([^\]]*))\](?=$|[.>])/s.exec(rest) ?? [];
    if (!brackets)
      throw this.#error('has a "[" that is not closed', `Write a key as in "kinds['hat']>sales".`);
    return { name, key: single ?? double ?? bare, rest: rest.slice(brackets.length) };
  }

  #throughBuckets(aggregation: NamedAggregation, key: string | undefined, rest: string): Input['read'] {
    const { name } = aggregation;
    const isList = hasBucketList(aggregation);
    if (isList && key === undefined && rest.slice(1) === '_bucket_count')
      return ({ results }) => bucketsIn(results, name).buckets.length;
    const pick = this.#picker(aggregation, key);
    const isCount = rest === '' || (rest.startsWith('.') && COUNTS.includes(rest.slice(1)));
    const inner = this.toNumber(inside(aggregation), isCount ? '_count' : rest.slice(1));
    return ({ results }) => {
      const bucket = pick(results);
      return bucket ? inner.read(bucket) : NaN;
    };
  }

  /** Finds an aggregation's only bucket, or the one with a key. A term that no document has is a gap. */
  #picker(aggregation: NamedAggregation, key: string | undefined): (results: Results) => Bucket | undefined {
    const { name } = aggregation;
    if (!hasBucketList(aggregation)) {
      if (key === undefined) return (results) => itemAt(bucketsIn(results, name).buckets, 0);
      throw this.#error(
        `gives a key to ${quote(name)}, which has only one bucket`,
        'Leave out the brackets.',
      );
    }
    if (key === undefined) {
      throw this.#error(
        `needs one number, and ${quote(name)} has a list of buckets`,
        `Pick one as in "${name}['key']>_count", or count them with "${name}._bucket_count".`,
      );
    }
    return (results) => {
      const keys = keysAsText(aggregation, results);
      for (const [bucket, text] of keys) if (text === key || String(bucket.key) === key) return bucket;
      const isCut = bucketsIn(results, name).otherCount > 0;
      if (!isCut && !FIXED_KEYS.includes(aggregation.type)) return undefined;
      const hint = suggest(key, keys.values());
      throw this.#error(
        `names the key ${quote(key)}, which is not among the buckets of ${quote(name)}`,
        isCut ? `${hint} Its "size" may have left the bucket out, which a "filter" never does.` : hint,
      );
    };
  }

  #valueNamed(name: string, numbers: NumberNames = {}, given: string | undefined): string {
    const known = Object.keys(numbers);
    if (known.length === 0)
      throw this.#error(
        `names ${quote(name)}, which gives no number`,
        'Name a metric such as a "sum", or "_count".',
      );
    // "99" and "99.0" are the same percent.
    const isGiven = (one: string): boolean => one === given || Number(one) === Number(given);
    const found =
      given === undefined && known.length === 1
        ? known[0]
        : known.find(given ? isGiven : (one) => one === 'value');
    const value = found === undefined ? found : numbers[found];
    if (value !== undefined) return value;
    if (given === undefined)
      throw this.#error(
        `names ${quote(name)}, which has several values`,
        `Add one, as in "${name}.${itemAt(known, known.length - 1)}".`,
      );
    throw this.#error(`names the value ${quote(given)}, which ${quote(name)} lacks`, suggest(given, known));
  }

  #numberOfKey(key: Bucket['key']): number {
    if (typeof key === 'number' || typeof key === 'bigint') return Number(key);
    throw this.#error(
      'names keys that are not numbers',
      'Use "_key" in a histogram, or in terms of numbers.',
    );
  }

  #error(problem: string, hint: string): KalendsError {
    return this.#given.error(`has the path ${quote(this.#text)}. It ${problem}`, hint);
  }
}
