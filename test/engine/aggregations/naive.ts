import { isoWeekday, firstInstantAt, localIso, startOf, wallClock } from '../../support/local-time.ts';

// Aggregations worked out the plain way, from documents in memory. It shares no code with the server.

/** Each field's values, as numbers, `bigint`s, strings or booleans. Dates and times are milliseconds. */
export type Doc = Record<string, any[]>;

const HOUR = 3_600_000;
const compare = (left: any, right: any) => (left < right ? -1 : Number(left > right));
const total = (numbers: number[]) => numbers.reduce((sum, number) => sum + number, 0);
const distinct = <Item>(items: Item[]) => [...new Set(items)];
const narrow = (value: bigint) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);

export const isDate = (field: string) => ['when', 'days', 'nanos'].includes(field);

/** A value of a request, as a document would hold it. */
function read(field: string, value: any) {
  if (value === undefined) return undefined;
  if (isDate(field)) return Date.parse(value);
  return field === 'clock' ? Date.parse(`1970-01-01T${value}Z`) : value;
}

export function show(field: string, value: any) {
  if (isDate(field)) return new Date(value).toISOString();
  return field === 'clock' ? new Date(value).toISOString().slice(11, 19) : value;
}

function valuesOf(doc: Doc, { field, missing }: any): any[] {
  const values = doc[field] ?? [];
  if (values.length === 0) return missing === undefined ? [] : [read(field, missing)];
  return typeof values[0] === 'string' || typeof values[0] === 'boolean' ? distinct(values) : values;
}

export function matches(doc: Doc, query: any): boolean {
  if (!query) return true;
  if (query.bool) return !query.bool.mustNot.some((clause: any) => matches(doc, clause));
  if (query.term) return valuesOf(doc, query.term).includes(query.term.value);
  const { field, gte, lt } = query.range;
  return valuesOf(doc, { field }).some((value) => value >= read(field, gte) && value < read(field, lt));
}

function statsOf(docs: Doc[], options: any) {
  const values = docs.flatMap((doc) => valuesOf(doc, options));
  const numbers = values.map(Number);
  const count = numbers.length;
  const avg = count > 0 ? total(numbers) / count : null;
  const spread = total(numbers.map((number) => (number - avg!) ** 2));
  const [variance, sampleVariance] = [
    count > 0 ? spread / count : null,
    count > 1 ? spread / (count - 1) : null,
  ];
  const stats = {
    count,
    min: count > 0 ? Math.min(...numbers) : null,
    max: count > 0 ? Math.max(...numbers) : null,
    sum: total(numbers),
    avg,
  };
  const extendedStats = {
    ...stats,
    sumOfSquares: total(numbers.map((number) => number ** 2)),
    variance,
    stdDeviation: variance && Math.sqrt(variance),
    sampleVariance,
    sampleStdDeviation: sampleVariance && Math.sqrt(sampleVariance),
  };
  return { ...stats, stats, extendedStats, valueCount: count, cardinality: distinct(values).length } as any;
}

interface Keying {
  keyOf(value: any): any;
  /** The keys that have a bucket even when it is empty, given the others, ascending. */
  fill(keys: any[]): any[];
  label(key: any): object;
}

function stepping(
  keyOf: Keying['keyOf'],
  next: (key: any) => any,
  bounds: any[],
  label: Keying['label'],
): Keying {
  function fill(keys: any[]) {
    const marks = [...keys, ...bounds.map(keyOf)].sort(compare);
    const all = [];
    for (let key = marks[0]; key <= marks.at(-1); key = next(key)) all.push(key);
    return all;
  }
  return { keyOf, fill, label };
}

function keyingOf(kind: string, options: any, everything: Doc[]): Keying {
  const { field, timeZone: zone = 'UTC', interval, extendedBounds } = options;
  const local = (millis: number) => wallClock(millis, zone);
  const bounds = extendedBounds ? [read(field, extendedBounds.min), read(field, extendedBounds.max)] : [];
  if (kind === 'terms') {
    const fill = () => everything.flatMap((doc) => valuesOf(doc, options));
    return { keyOf: (value) => value, fill, label: (key) => ({ key: show(field, key) }) };
  }
  if (kind === 'hourOfDay' || kind === 'dayOfWeek') {
    const all = kind === 'hourOfDay' ? [...Array(24).keys()] : [1, 2, 3, 4, 5, 6, 7];
    const keyOf = (millis: number) =>
      kind === 'hourOfDay' ? local(millis).getUTCHours() : isoWeekday(local(millis));
    return { keyOf, fill: () => all, label: (key) => ({ key }) };
  }
  if (kind === 'histogram' && field === 'big') {
    const [width, offset] = [BigInt(interval), BigInt(options.offset ?? 0)];
    const keyOf = (value: any) => BigInt(value) - ((((BigInt(value) - offset) % width) + width) % width);
    return stepping(
      keyOf,
      (key) => key + width,
      bounds,
      (key) => ({ start: narrow(key), end: narrow(key + width) }),
    );
  }
  if (kind === 'histogram') {
    const { offset = 0 } = options;
    const keyOf = (value: number) => Math.floor((value - offset) / interval) * interval + offset;
    return stepping(
      keyOf,
      (key) => key + interval,
      bounds,
      (key) => ({ start: key, end: key + interval }),
    );
  }

  const shift = parseInt(options.offset ?? '0') * HOUR;
  const width = parseInt(options.fixedInterval) * HOUR;
  const unit = interval?.toLowerCase();
  const keyOf = (millis: number) =>
    unit ? startOf(millis, zone, unit, 0, shift) : shift + Math.floor((millis - shift) / width) * width;
  const next = (start: number) => (unit ? startOf(start, zone, unit, 1, shift) : start + width);
  const label = (start: number) => ({
    start: new Date(start),
    end: new Date(next(start)),
    label: localIso(start, zone),
  });
  return stepping(
    keyOf,
    next,
    bounds.map((bound) => firstInstantAt(wallClock(bound, zone).getTime() + shift, zone)),
    label,
  );
}

const ORDER_NAMES: Record<string, string> = { VALUE_COUNT: 'valueCount' };

function keyedBuckets(kind: string, options: any, docs: Doc[], everything: Doc[]) {
  const isTerms = kind === 'terms';
  const { field, include, exclude, minCount = Number(isTerms), size = isTerms ? 10 : Infinity } = options;
  const { keyOf, fill, label } = keyingOf(kind, options, everything);
  const keyed = docs.map((doc) => [doc, valuesOf(doc, options).map(keyOf)] as const);
  const occupied = distinct(keyed.flatMap(([, keys]) => keys)).sort(compare);
  const isListed = (list: any[], key: any) => list.some((value) => read(field, value) === key);
  const buckets = distinct(minCount === 0 ? fill(occupied) : occupied)
    .filter((key) => (!include || isListed(include, key)) && !isListed(exclude ?? [], key))
    .map((key) => ({ key, docs: keyed.filter(([, keys]) => keys.includes(key)).map(([doc]) => doc) }))
    .filter((bucket) => bucket.docs.length >= minCount)
    .sort((left, right) => compare(left.key, right.key));

  for (const order of (options.order ?? (isTerms ? [{ by: 'COUNT' }] : [])).toReversed()) {
    const { by, direction = by === 'KEY' ? 'ASC' : 'DESC' } = order;
    const rankOf = (bucket: (typeof buckets)[number]) => {
      const counted = bucket.docs.filter((doc) => matches(doc, order.filter));
      if (by === 'KEY' || by === 'COUNT') return by === 'KEY' ? bucket.key : counted.length;
      return statsOf(counted, order)[ORDER_NAMES[by] ?? by.toLowerCase()];
    };
    buckets.sort((left, right) => {
      const [first, second] = [rankOf(left), rankOf(right)];
      if (first === null || second === null) return Number(first === null) - Number(second === null);
      return compare(first, second) * (direction === 'ASC' ? 1 : -1);
    });
  }
  return buckets.slice(0, size).map((bucket) => [label(bucket.key), bucket.docs] as const);
}

/** What the SDK's `aggregate` should return for the matches `docs`, out of `everything`. */
export function evaluate(aggregations: Record<string, any>, docs: Doc[], everything: Doc[]): any {
  const entries = Object.entries(aggregations).map(([name, { aggregations: nested = {}, ...asked }]) => {
    const [[kind, options]] = Object.entries<any>(asked) as [[string, any]];
    const bucket = (label: object, own: Doc[]) => ({
      ...label,
      count: own.length,
      ...evaluate(nested, own, everything),
    });
    const where = (label: object, test: (doc: Doc) => boolean) => bucket(label, docs.filter(test));

    switch (kind) {
      case 'filter':
        return [name, where({}, (doc) => matches(doc, options.query))];
      case 'missing':
        return [name, where({}, (doc) => valuesOf(doc, options).length === 0)];
      case 'filters': {
        const { filters, otherKey } = options;
        const own = filters.map(({ key, query }: any) => where({ key }, (doc) => matches(doc, query)));
        const isOther = (doc: Doc) => !filters.some(({ query }: any) => matches(doc, query));
        return [name, otherKey ? [...own, where({ key: otherKey }, isOther)] : own];
      }
      case 'range':
      case 'dateRange': {
        const rangeBucket = (range: any) => {
          const [from, to] = [read(options.field, range.from), read(options.field, range.to)];
          const dateOf = (end?: number) => (end === undefined ? null : new Date(end));
          const ends =
            kind === 'range'
              ? { from: range.from ?? null, to: range.to ?? null }
              : { start: dateOf(from), end: dateOf(to) };
          const isInside = (value: any) => value >= (from ?? -Infinity) && value < (to ?? Infinity);
          return where({ key: null, ...ends }, (doc) => valuesOf(doc, options).some(isInside));
        };
        return [name, options.ranges.map(rangeBucket)];
      }
      case 'terms':
      case 'histogram':
      case 'dateHistogram':
      case 'hourOfDay':
      case 'dayOfWeek':
        return [
          name,
          keyedBuckets(kind, options, docs, everything).map(([label, own]) => bucket(label, own)),
        ];
      default:
        return [name, statsOf(docs, options)[kind]];
    }
  });
  return Object.fromEntries(entries);
}
