import { describe, expect, test } from 'vitest';
import { compileScript } from '../../server/script/compile.ts';
import { runIndexScript } from '../../server/script/index-context.ts';
import { runUpdateScript } from '../../server/script/update-context.ts';
import { failureOf, METADATA, NOW, rewrite, update } from './support.ts';

describe('ctx', () => {
  test('shows the metadata', () => {
    const source =
      'ctx._source.out = [ctx.op, ctx._index, ctx._type, ctx._id, ctx._version, ctx._routing, ctx._parent, ctx._now]';
    expect(update(source).document.source.out).toEqual(['index', 'books', '_doc', '1', 3, null, null, NOW]);
  });

  test('hands back changed metadata', () => {
    const source =
      "ctx._index += '-2'; ctx._id = 7; ctx._version += 9007199254740992L; ctx._routing = 'r'; ctx._source = ['a': 1]";
    expect(update(source).document).toEqual({
      index: 'books-2',
      type: '_doc',
      id: '7',
      version: 9007199254740995n,
      routing: 'r',
      source: { a: 1 },
    });
    expect(update('ctx._id = null; ctx._version = null').document).toMatchObject({ id: null, version: null });
  });

  test.each([
    ['none', 'noop'],
    ['noop', 'noop'],
    ['delete', 'delete'],
    ['create', 'create'],
  ])('op %s means %s', (given, op) => {
    expect(update('ctx.op = params.op', {}, { op: given }).op).toBe(op);
  });

  test('a scripted upsert starts as a create', () => {
    const script = compileScript('ctx._source.was = ctx.op', 'update');
    const outcome = runUpdateScript(script, {
      params: {},
      document: { ...METADATA, source: {} },
      now: NOW,
      op: 'create',
    });
    expect(outcome).toMatchObject({ op: 'create', document: { source: { was: 'create' } } });
  });

  test('a mistyped op lists the valid ones', () => {
    expect(failureOf("ctx.op = 'delet'")).toMatchObject({
      message: expect.stringContaining('index, create, delete, noop, none'),
      details: { hint: 'Did you mean "delete"?' },
    });
  });

  test.each([
    ["ctx.junk = 'stuff'", 'Invalid fields added to context [junk]'],
    ['ctx._source = [1]', 'must be a map'],
    ['ctx._index = null', 'must be a string'],
    ['ctx._version = 1.5', 'must be an integer'],
    ["ctx._parent = 'p'", 'must be null'],
    ['ctx._source.ctx = ctx', 'self-referencing'],
    ['ctx._source.a = [0.0 / 0]', 'NaN'],
    ['ctx._source.a = 1f / 0', 'Infinity'],
    ["ctx._source.put('a', v -> v)", 'a lambda'],
    ['ctx._source.a = [1].stream()', 'a Stream'],
    ['ctx._source[null] = 1', 'null key'],
    ["ctx._source.a = [1: 1, '1': 2]", 'two keys'],
    ['def a = []; for (int i = 0; i < 199; i++) { a = [a] } ctx._source.a = a', '200 levels'],
  ])('refuses what %s leaves', (source, message) => {
    expect(failureOf(source)).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining(message),
    });
  });
});

describe('the source', () => {
  const ODD =
    '{"b":1.0,"7":1e3,"wide":123456789012345678901234567890,"a":[-0,0.10,1E400,9007199254740993,{"2":1,"1":2}]';

  test.each([
    'ctx._source.n = 1',
    'ctx._source.a[4].size(); ctx._source.b = ctx._source.b; ctx._source.n = 1',
    'ctx._source = new HashMap(ctx._source); ctx._source.toString(); ctx._source.n = 1',
  ])('keeps order and spelling after %s', (source) => {
    expect(rewrite(source, `${ODD}}`)).toBe(`${ODD},"n":1}`);
  });

  test('a long stays exact, and a double stays a double', () => {
    expect(rewrite('ctx._source.n += 2; ctx._source.x += 1', '{"n":9007199254740993,"x":1.0}')).toBe(
      '{"n":9007199254740995,"x":2.0}',
    );
  });

  test('arithmetic on an integer wider than a long fails, and does not round', () => {
    expect(failureOf('ctx._source.n++', { n: 2n ** 64n }).message).toContain('BigInteger');
  });

  test('unopened JSON that is moved deeper is still held to the depth limit', () => {
    const nest = (depth: number): any => (depth === 0 ? 1 : [nest(depth - 1)]);
    expect(update('ctx._source.b = ctx._source.a', { a: nest(199) }).document.source.b).toEqual(nest(199));
    expect(failureOf('ctx._source.a = [ctx._source.a]', { a: nest(199) }).message).toContain('200 levels');
  });

  test('each run starts from its inputs, which never change', () => {
    const [document, params] = [{ tags: ['a'], user: { n: 1 } }, { more: ['b'] }];
    const source = "params.more.add('c'); ctx._source.tags.addAll(params.more); ctx._source.user.n++";
    for (let run = 0; run < 2; run++) {
      expect(update(source, document, params).document.source).toEqual({
        tags: ['a', 'b', 'c'],
        user: { n: 2 },
      });
    }
    expect([document, params]).toEqual([{ tags: ['a'], user: { n: 1 } }, { more: ['b'] }]);
  });
});

describe('a script on index', () => {
  const script = compileScript('_doc.serial = (_old_doc.serial ?: 0) + params.step', 'index');

  test.each([
    [undefined, 2],
    [{ serial: 5 }, 7],
  ])('reads the old document %j', (oldDocument, serial) => {
    expect(runIndexScript(script, { params: { step: 2 }, document: { a: 1 }, oldDocument })).toEqual({
      a: 1,
      serial,
    });
  });

  test.each(['ctx.op = 1', '_doc = [:]'])('refuses %s', (source) => {
    expect(() => compileScript(source, 'index')).toThrow(/compile error/);
  });
});

test('the cache keeps the scripts in use, and forgets the others', () => {
  const [busy, idle] = [compileScript('return 1', 'update'), compileScript('return 2', 'update')];
  for (let n = 3; n < 500; n++) {
    compileScript(`return ${n}`, 'update');
    expect(compileScript('return 1', 'update')).toBe(busy);
  }
  expect(compileScript('return 2', 'update')).not.toBe(idle);
  expect(compileScript('return 1', 'index')).not.toBe(busy);
});
