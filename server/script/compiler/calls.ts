import { suggest } from '../../common/suggest.ts';
import type { Member } from '../library/define.ts';
import { describeMissing, dispatcher, findMember, memberKey } from '../library/members.ts';
import { SCORE_FUNCTIONS } from '../library/score-functions.ts';
import { VECTOR_FUNCTIONS } from '../library/vectors.ts';
import { excerpt } from '../runtime/exception.ts';
import { moveTo } from '../runtime/meter.ts';
import { BOXES, type TypeName } from '../runtime/types.ts';
import { CompileFailure } from '../script-error.ts';
import type { Expression, ExpressionOf } from '../syntax/tree.ts';
import { refuseNull } from './access.ts';
import { compileAs, compileValue } from './convert.ts';
import type { Evaluate, Scope, TypedExpression } from './scope.ts';

export function requireMember(
  kind: Member['kind'],
  type: TypeName,
  name: string,
  arity: number,
  at: number,
): Member {
  const member = findMember(kind, type, memberKey(name, arity));
  if (member) return member;
  const { message, hint } = describeMissing(kind, type, name, arity);
  throw new CompileFailure(at, message, hint());
}

function compileArguments(args: Expression[], types: readonly TypeName[], scope: Scope): Evaluate[] {
  return args.map((argument, index) => compileAs(types[index] ?? 'def', argument, scope));
}

/** A known type gives early errors and a result type. The method is still chosen by the value. */
export function compileMethodCall(node: ExpressionOf<'methodCall'>, scope: Scope): TypedExpression {
  const { name, nullSafe, at } = node;
  const { type, evaluate: target } = compileValue(node.target, scope);
  const known =
    type === 'def' ? undefined : requireMember('method', BOXES.get(type) ?? type, name, node.args.length, at);
  const args = compileArguments(node.args, known?.parameters ?? [], scope);
  const dispatch = dispatcher(name, args.length);
  return {
    type: known && !nullSafe ? known.returns : 'def',
    evaluate: (frame) => {
      const receiver = target(frame);
      if (receiver === null) {
        moveTo(at);
        return nullSafe ? null : refuseNull(node.target, `method ${excerpt(name)}`);
      }
      const values = args.map((argument) => argument(frame));
      moveTo(at);
      return dispatch(receiver, values);
    },
  };
}

export function compileStaticCall(
  { type, name, args, at }: ExpressionOf<'staticCall'>,
  scope: Scope,
): TypedExpression {
  const { returns, parameters, invoke } = requireMember('static', type, name, args.length, at);
  const compiled = compileArguments(args, parameters, scope);
  return {
    type: returns,
    evaluate: (frame) => {
      const values = compiled.map((argument) => argument(frame));
      moveTo(at);
      return invoke(null, values);
    },
  };
}

export function compileStaticField({ type, name, at }: ExpressionOf<'staticField'>): TypedExpression {
  const { returns, invoke } = requireMember('constant', type, name, 0, at);
  return { type: returns, evaluate: () => invoke(null, []) };
}

export function compileFunctionCall(
  { name, args, at }: ExpressionOf<'functionCall'>,
  scope: Scope,
): TypedExpression {
  const callee = scope.unit.functions.get(memberKey(name, args.length));
  if (!callee) {
    if (findMember('static', SCORE_FUNCTIONS, memberKey(name, args.length)))
      return compileStaticCall({ kind: 'staticCall', type: SCORE_FUNCTIONS, name, args, at }, scope);
    if (findMember('static', VECTOR_FUNCTIONS, memberKey(name, args.length + 1))) {
      const withDoc: Expression[] = [...args, { kind: 'variable', name: 'doc', at }];
      return compileStaticCall(
        { kind: 'staticCall', type: VECTOR_FUNCTIONS, name, args: withDoc, at },
        scope,
      );
    }
    const declared = [...scope.unit.functions.values()];
    const namesake = declared.find((candidate) => candidate.name === name);
    if (namesake) {
      throw new CompileFailure(
        at,
        `${excerpt(name)} takes (${namesake.parameters.join(', ')}), but is given ${args.length}.`,
      );
    }
    const hint =
      declared.length > 0
        ? suggest(
            name,
            declared.map((other) => other.name),
          )
        : 'Declare it at the start of the script.';
    throw new CompileFailure(at, `Unknown function ${excerpt(name)}.`, hint);
  }
  const compiled = compileArguments(args, callee.parameters, scope);
  return {
    type: callee.returns,
    evaluate: (frame) => {
      const values = compiled.map((argument) => argument(frame));
      moveTo(at);
      return callee.call(values);
    },
  };
}
