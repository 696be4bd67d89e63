import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attempt, KalendsError } from '../../server/common/errors.ts';
import { parseJson } from '../../server/json/parse.ts';
import { stringifyJson } from '../../server/json/stringify.ts';
import { MEMBERS } from '../../server/script/library/members.ts';
import { tokenize } from '../../server/script/syntax/tokenize.ts';
import cases from './language-cases.json' with { type: 'json' };
import { update } from './support.ts';

const SEED = 20_240_229;
const DOCUMENT = parseJson(
  '{"n":1,"x":1.50,"wide":99999999999999999999,"s":"text","l":[3,1,2],"m":{"a":null}}',
);

/** Whether the script ran. Anything but a `KalendsError`, or a result that is not JSON, fails the test. */
function runsCleanly(source: string) {
  const outcome = attempt(() => update(source, DOCUMENT));
  if (outcome instanceof KalendsError) return false;
  const text = stringifyJson(outcome.document.source);
  expect(stringifyJson(parseJson(text))).toBe(text);
  expect(text, source).not.toMatch(/undefined|\[object|NaN-/);
  return true;
}

function fuzz(sources: fc.Arbitrary<string>, numRuns: number) {
  let ran = 0;
  fc.assert(
    fc.property(sources, (source) => void (ran += Number(runsCleanly(source)))),
    { seed: SEED, numRuns },
  );
  return ran;
}

test('any text fails cleanly', () => {
  fuzz(fc.oneof(fc.string(), fc.string({ unit: 'binary' })), 2000);
});

test('mutated scripts run or fail cleanly', () => {
  const scripts = cases.map(({ code }) =>
    tokenize(code).map(({ kind, at }, index, all) => ({ kind, text: code.slice(at, all[index + 1]?.at) })),
  );
  const pool = scripts.flat();
  const sources = fc
    .tuple(fc.constantFrom(...scripts), fc.nat(), fc.nat(), fc.nat(5))
    .map(([tokens, place, pick, style]) => {
      const texts = tokens.map(({ text }) => text);
      const at = place % tokens.length;
      // Most edits swap a token for another of its kind, so that many mutants get past the parser.
      const choices = style > 1 ? pool.filter(({ kind }) => kind === tokens[at]!.kind) : pool;
      const { text } = choices[pick % choices.length]!;
      return (
        style === 0 ? texts.toSpliced(at, 1) : texts.toSpliced(at, style === 1 ? 0 : 1, `${text} `)
      ).join('');
    });
  expect(fuzz(sources, 6000)).toBeGreaterThan(300);
});

const INTS = ['0', '1', '-1', '2', '12', '31', 'Integer.MAX_VALUE', 'Integer.MIN_VALUE'];
const LONGS = [...INTS, 'Long.MAX_VALUE', 'Long.MIN_VALUE', '8639999900000000L'];
const REALS = [...LONGS, '-0.0', '1.5', '1e308', '0.1f', 'Double.NaN', 'Double.NEGATIVE_INFINITY'];
const STRINGS = [
  "''",
  "'a'",
  "'-12'",
  "'😀'",
  "'$1 ${x} $'",
  "'%s %,05d %.3f %'",
  "'yyyy-MM-dd z'",
  "'Europe/Berlin'",
  "'+01:00'",
  "'2021-01-31'",
  "'2021-01-31T10:15'",
  "'+999999999-01-31T10:15Z'",
  "'2021-10-31T02:30+01:00[Europe/Berlin]'",
  "'PT1S'",
];
const INSTANTS = ['Instant.ofEpochMilli(-1)', 'Instant.ofEpochMilli(8639999900000000L)'];
const ZONED = INSTANTS.map((instant) => `${instant}.atZone(ZoneId.of('Pacific/Apia'))`);
const LISTS = ['[]', 'ctx._source.l', '[null, 1.5, [:]]', "['a', 'b'].subList(0, 1)"];
const SETS = ['new TreeSet([2, 1])', 'ctx._source.keySet()', 'ctx._source.entrySet()'];
const LAMBDAS = [
  '() -> []',
  'v -> v',
  'v -> true',
  'v -> null',
  '(a, b) -> a',
  '(a, b) -> -1',
  'v -> ctx._source.l.clear()',
  'String::valueOf',
];

const SAMPLES: Record<string, string[]> = Object.fromEntries(
  Object.entries({
    'int Integer': INTS,
    'long Long': LONGS,
    'double float Double Number': [...REALS, 'ctx._source.x', 'ctx._source.wide'],
    'boolean Boolean': ['true'],
    'char Character': ["(char) 'a'"],
    'String CharSequence': STRINGS,
    StringBuilder: ["new StringBuilder('ab')"],
    List: LISTS,
    'Collection Iterable': [...LISTS, ...SETS, 'ctx._source.values()', 'new int[2]'],
    Map: ['[:]', 'ctx._source', 'new TreeMap([1: 2])'],
    'Map.Entry': ['ctx._source.entrySet().iterator().next()'],
    Iterator: [...LISTS, ...SETS].map((items) => `${items}.iterator()`),
    Stream: [...LISTS.map((list) => `${list}.stream()`), '[1].stream().mapToInt(v -> v)'],
    Collector: [
      'Collectors.toSet()',
      'Collectors.groupingBy(v -> v, Collectors.joining())',
      'Collectors.toMap(v -> v, v -> v)',
    ],
    Optional: ['Optional.empty()', 'Optional.of(1)'],
    Comparator: ['Comparator.reverseOrder()'],
    Pattern: ['/(a)?|(?<x>b)/', '/./'],
    Matcher: ["/(a)?|(?<x>b)/.matcher('ab😀')"],
    Exception: ['new Exception()'],
    Locale: ['Locale.US'],
    Instant: INSTANTS,
    ZonedDateTime: ZONED,
    OffsetDateTime: ZONED.map((at) => `${at}.toOffsetDateTime()`),
    LocalDateTime: ZONED.map((at) => `${at}.toLocalDateTime()`),
    LocalDate: ['LocalDate.of(-4, 2, 29)'],
    Temporal: [...INSTANTS, ...ZONED, 'LocalDate.of(2020, 2, 29)'],
    Date: ['new Date(0)'],
    Duration: ['Duration.ofNanos(-1)', 'Duration.ofSeconds(Long.MAX_VALUE)'],
    ChronoUnit: ['ChronoUnit.NANOS', 'ChronoUnit.DAYS', 'ChronoUnit.YEARS'],
    'Enum DayOfWeek Month': ['DayOfWeek.MONDAY', 'Month.MAY'],
    'ZoneId ZoneOffset': ['ZoneOffset.ofHours(18)', "ZoneId.of('Europe/Berlin')"],
    TimeZone: ["TimeZone.getTimeZone('UTC')"],
    DateTimeFormatter: ['DateTimeFormatter.ISO_DATE_TIME', "DateTimeFormatter.ofPattern('yyyy-MM-dd[ z]')"],
    SimpleDateFormat: ["new SimpleDateFormat('yyyy-MM-dd')"],
  }).flatMap(([types, samples]) => types.split(' ').map((type) => [type, samples])),
);
const anything = fc.constantFrom('null', ...Object.values(SAMPLES).flat());

function sample(type: string) {
  const fitting = type === 'Lambda' ? LAMBDAS : SAMPLES[type];
  return fitting ? fc.oneof({ arbitrary: fc.constantFrom(...fitting), weight: 9 }, anything) : anything;
}

test('every built-in takes awkward arguments cleanly', () => {
  const calls = MEMBERS.filter(({ kind }) => kind !== 'constant').map(
    ({ kind, owner, name, parameters, returns }) =>
      fc.tuple(sample(owner), ...parameters.map(sample)).map(([receiver, ...values]) => {
        const callee = kind === 'method' ? `v.${name}` : name === 'new' ? `new ${owner}` : `${owner}.${name}`;
        const call = `${callee}(${values.join(', ')})`;
        const use =
          returns === 'Stream'
            ? 'r.toArray()'
            : returns === 'Collector'
              ? '[1, 2].stream().collect(r)'
              : returns === 'Comparator'
                ? 'r.compare(1, 2)'
                : 'r';
        return `def v = ${kind === 'method' ? receiver : 'null'}; ${returns === 'void' ? call : `def r = ${call}; ctx._source.out = '' + ${use}`}`;
      }),
  );
  const ran = calls.reduce((sum, sources) => sum + fuzz(sources, 25), 0);
  expect(ran).toBeGreaterThan(calls.length * 10);
});

test('every operator and cast takes any values cleanly', () => {
  const operator = fc.constantFrom(...'+ - * / % & | ^ << >> >>> < >= == !== += -= >>>= ?: && =~'.split(' '));
  const cast = fc.constantFrom(
    '',
    '-',
    '~',
    '!',
    '(int)',
    '(char)',
    '(long)',
    '(float)',
    '(String)',
    '(List)',
  );
  const value = fc.oneof(sample('double'), anything);
  const sources = fc
    .tuple(value, value, operator, cast)
    .map(([a, b, op, prefix]) => `def a = ${a}; def b = ${b}; ctx._source.out = ${prefix}(a ${op} b)`);
  expect(fuzz(sources, 4000)).toBeGreaterThan(400);
});
