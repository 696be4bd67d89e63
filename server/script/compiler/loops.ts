import { castTo, refuseCast } from '../runtime/casts.ts';
import { Collection, type ScriptIterator } from '../runtime/collection.ts';
import { ScriptArray } from '../runtime/list.ts';
import { moveTo, spend } from '../runtime/meter.ts';
import { elementTypeOf, isSubtype } from '../runtime/types.ts';
import type { Value } from '../runtime/values.ts';
import { CompileFailure } from '../script-error.ts';
import type { Statement, StatementOf } from '../syntax/tree.ts';
import { compileTest, compileValue } from './convert.ts';
import type { Frame, Scope } from './scope.ts';
import { compileBlock, compileStatement, type Executable, metered, type Signal } from './statements.ts';

function compileLoopBody(body: Statement[], scope: Scope): Executable & { hasBreak: boolean } {
  const loop = { hasBreak: false };
  scope.loops.push(loop);
  const compiled = compileBlock(body, scope);
  scope.loops.pop();
  return { ...compiled, ...loop };
}

export function compileJump({ keyword, at }: StatementOf<'jump'>, scope: Scope): Executable {
  const loop = scope.loops.at(-1);
  if (!loop) throw new CompileFailure(at, `There is no loop around this ${keyword}.`);
  loop.hasBreak ||= keyword === 'break';
  return { execute: () => keyword, completes: false };
}

/** `for`, `while` and `do`. */
export function compileLoop(node: StatementOf<'loop'>, scope: Scope): Executable {
  return scope.block(() => {
    const start = node.start && compileStatement(node.start, scope).execute;
    const test = metered(scope, node.at, () => (node.test ? compileTest(node.test, scope) : () => true));
    const step = node.step && compileStatement(node.step, scope).execute;
    const body = compileLoopBody(node.body, scope);
    const execute = (frame: Frame): Signal => {
      start?.(frame);
      for (let goesOn = node.testsLast ?? test(frame); goesOn; goesOn = test(frame)) {
        const signal = body.execute(frame);
        if (signal === 'break') break;
        if (signal === 'return') return signal;
        step?.(frame);
      }
      return undefined;
    };
    const isEndless = !node.test || (node.test.kind === 'constant' && node.test.value === true);
    return { execute, completes: !isEndless || body.hasBreak };
  });
}

function iterate(source: Value): Pick<ScriptIterator, 'hasNext' | 'next'> {
  if (source instanceof Collection) return source.iterator();
  if (!(source instanceof ScriptArray)) refuseCast(source, 'Iterable');
  let index = 0;
  return { hasNext: () => index < source.items.length, next: () => source.items[index++] ?? null };
}

export function compileEach(node: StatementOf<'each'>, scope: Scope): Executable {
  const { type, evaluate } = compileValue(node.source, scope);
  if (type !== 'def' && !isSubtype(type, 'Iterable') && elementTypeOf(type) === undefined) {
    const hint = isSubtype(type, 'Map') ? 'Loop over its entrySet(), keySet() or values().' : undefined;
    throw new CompileFailure(node.source.at, `Cannot loop over ${type}.`, hint);
  }
  const cast = castTo(node.variable.type, true);
  return scope.block(() => {
    const { slot } = scope.declare(node.variable);
    const body = compileLoopBody(node.body, scope);
    const execute = (frame: Frame): Signal => {
      const source = evaluate(frame);
      moveTo(node.source.at);
      for (const iterator = iterate(source); iterator.hasNext();) {
        moveTo(node.at);
        spend(1);
        frame[slot] = cast(iterator.next());
        const signal = body.execute(frame);
        if (signal === 'break') break;
        if (signal === 'return') return signal;
      }
      return undefined;
    };
    return { execute, completes: true };
  });
}
