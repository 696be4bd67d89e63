const BIG = `String big = 'a'; for (int i = 0; i < 20; i++) { big += big }`;
const LIST = 'List list = []; for (int i = 0; i < 100000; i++) { list.add(i) }';
const shared = (name: string) =>
  `def ${name} = [1]; for (int i = 0; i < 60; i++) { ${name} = [${name}, ${name}] }`;
const forever = (body: string, setUp = '') => `${setUp} while (true) { ${body} }`;

/** Scripts that would run for ever, or fill the memory or the stack, each by another route. */
export const RUNAWAYS: Record<string, string> = {
  'an empty loop': 'while (true);',
  'a field update': forever('ctx._source.n = ctx._source.n + 1', 'ctx._source.n = 0;'),
  'long arithmetic': forever('n = n * 31L / 7 + 1', 'long n = 1;'),
  'printing floats': forever('String.valueOf(1 / 3f)'),
  'a wide statement': forever(`n = ${Array(200).fill('n').join(' + ')}`, 'double n = 1;'),
  'a loop that catches': 'while (true) { try { while (true) { params.size() } } catch (Exception e) {} }',
  throwing: forever('try { params.a.b() } catch (Exception e) {}'),
  'throwing from deep down': `int f(int n) { n == 0 ? 1 / n : f(n - 1) } ${forever('try { f(200) } catch (Exception e) {}')}`,
  recursion: 'int f(int n) { f(n + 1) } f(0)',
  'recursion that catches': 'int f() { try { return f() } catch (Exception e) { return f() } } f()',
  'recursion in deep nesting': `def f(def n) { ${'['.repeat(200)}f(n)${']'.repeat(200)} } f(0)`,
  'recursion in deep calls': `double f(int n) { ${'Math.abs('.repeat(200)}f(n)${')'.repeat(200)} } f(0)`,
  'recursion in deep blocks': `void f() { ${'while (Math.E > 0) { try { '.repeat(100)}f()${' } catch (Exception e) {} }'.repeat(100)} } f()`,
  'recursion in deep casts': `int f(int n) { ${'(int) Math.abs('.repeat(100)}f(n)${')'.repeat(100)} } f(0)`,
  'recursion in deep arguments': `def f(def n) { ${"'a'.concat(".repeat(200)}f(n)${')'.repeat(200)} } f(0)`,
  'recursion in deep conditions': `void f() { ${'if (Math.E > 0) '.repeat(200)}f() } f()`,
  'recursion through streams':
    'def f(def n) { [n].stream().map(v -> f(v)).collect(Collectors.toList()) } f(0)',
  'recursion through sort': 'int f() { [1, 2].sort((a, b) -> f()); 0 } f()',
  'branching recursion': 'int f(int n) { n == 0 ? 0 : f(n - 1) + f(n - 1) } f(100)',
  'string doubling': forever('s += s', "String s = 'é';"),
  'builder doubling': forever('b.append(b)', "def b = new StringBuilder('a');"),
  'reading a growing builder': forever("b.append('a').charAt(0)", 'def b = new StringBuilder();'),
  'a huge builder': 'new StringBuilder().setLength(2000000000)',
  'list doubling': forever('list.addAll(list)', 'def list = [1];'),
  'a growing map': forever('m[i++] = i', 'def m = [:]; int i = 0;'),
  'long map keys': forever(
    'm[key + i++] = 1',
    `${BIG} def key = big.substring(0, 17000); def m = [:]; int i = 1000;`,
  ),
  'a huge array': 'def a = new int[2000000000]',
  'a huge grid': 'def a = new int[9999][9999][9999]',
  replace: `${BIG} big.replace('a', big)`,
  join: `${BIG} ${LIST} list.join(big)`,
  'a slow search': forever("big.lastIndexOf('aaaaaaaaaaaaaaab')", BIG),
  'changing case': forever('big.toUpperCase()', BIG),
  'comparing text': forever('big.compareTo(big)', BIG),
  'comparing prefixes': forever('big.startsWith(big)', BIG),
  'parsing numbers': forever("Long.parseLong('922337203685477580')"),
  formatting: forever("String.format('%,.2f', [1234.5])"),
  'a slow pattern': forever('/(a*)*b/.matcher(text).find()', `${BIG} def text = big.substring(0, 50000);`),
  'a pattern with groups': forever(
    'def m = /(a|b)*(a?)(a?)(a?)$/.matcher(text); m.find(); m.group(1)',
    `${BIG} def text = big.substring(0, 50000);`,
  ),
  'a pattern that reads ahead': `${BIG} /a*b|a/.matcher(big.substring(0, 100000)).replaceAll('')`,
  'a pattern with many states': forever(
    '/[ab]*a[ab]{18}c/.matcher(text).matches()',
    "def b = new StringBuilder(); long x = 1; for (int i = 0; i < 40000; i++) { x = x * 6364136223846793005L + 1; b.append(x < 0 ? 'a' : 'b') } def text = b.toString() + 'c';",
  ),
  'many matches': forever("/a/.matcher(big).replaceAll('$0')", BIG),
  sort: forever('Collections.reverse(list); list.sort((a, b) -> a % 7 - b % 7)', LIST),
  contains: forever('list.contains(-1)', LIST),
  removeAll: `${LIST} list.removeAll(new ArrayList(list))`,
  'inserting at the front': forever('list.add(0, 1); list.remove(0)', LIST),
  'copying a set': forever('set.toArray()', `${LIST} def set = new HashSet(list);`),
  'deep equality': `${shared('a')} ${shared('b')} a == b`,
  'deep printing': `${shared('a')} a.toString()`,
  'deep hashing': `${shared('a')} new HashSet().add(a)`,
  'printing a cycle': 'def a = []; a.add(a); a.toString()',
  'comparing cycles': 'def a = [:]; a.a = a; def b = [:]; b.a = b; a == b',
  'shared lists in the result': `${shared('a')} ctx._source.a = a`,
  'shared maps in the result':
    "def a = [:]; for (int i = 0; i < 60; i++) { a = ['1': a, '2': a] } ctx._source.a = a",
  'shared text in the result': `${BIG} ${LIST} ctx._source.a = list.collect(v -> big)`,
  'a chain of streams': 'def s = [1].stream(); for (int i = 0; i < 50000; i++) { s = s.skip(0) } s.count()',
  'a busy stream': forever('list.stream().filter(v -> true).skip(1).count()', LIST),
  'a chain of comparators':
    'def c = Comparator.naturalOrder(); for (int i = 0; i < 50000; i++) { c = c.reversed() } c.compare(1, 2)',
  'a chain of sublists': 'def l = [1]; for (int i = 0; i < 50000; i++) { l = l.subList(0, 1) } l.clear()',
  'parsing dates': forever("ZonedDateTime.parse('2021-01-31T10:15:30+01:00').plusMonths(1).toString()"),
  'date patterns': forever(
    "DateTimeFormatter.ofPattern('MMM EEE zzzz').format(at)",
    "def at = Instant.ofEpochMilli(0).atZone(ZoneId.of('Asia/Tokyo'));",
  ),
  'the history of a zone': forever(
    'at = at.plusMonths(7)',
    "def at = ZonedDateTime.parse('1800-01-01T00:00Z[Europe/London]');",
  ),
  'unknown zones': forever("try { ZoneId.of('Mars/Base' + i++) } catch (Exception e) {}", 'int i = 0;'),
};
