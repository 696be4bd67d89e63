// Checks the types in a syntax tree, and turns each node into a closure over a frame of variables (scope.ts).
// Expressions go from here to the file for their kind, which compiles their operands through `Scope.expression`.
import { memberKey } from '../library/members.ts';
import { excerpt } from '../runtime/exception.ts';
import { CompileFailure } from '../script-error.ts';
import type { Expression, Program } from '../syntax/tree.ts';
import { compileAssignment, compileCompound, compileRead } from './access.ts';
import { compileFunctionCall, compileMethodCall, compileStaticCall, compileStaticField } from './calls.ts';
import { compileValue, convert } from './convert.ts';
import { type Call, compileBody, compileLambda, compileReference } from './functions.ts';
import {
  compileArrayOf,
  compileConstant,
  compileList,
  compileMap,
  compileNewArray,
  compileNumber,
  compileRegex,
} from './literals.ts';
import {
  compileBinary,
  compileConditional,
  compileElvis,
  compileInstanceof,
  compileLogical,
  compileMatch,
  compileUnary,
} from './operators.ts';
import { Scope, type TypedExpression, type CompilationUnit, type UserFunction } from './scope.ts';

/** The variables of a context that are not maps. */
const VARIABLE_TYPES: Readonly<Partial<Record<string, string>>> = {
  _score: 'double',
  _value: 'def',
  values: 'double[]',
};

/** The script's main body, as a function of the variables that its context provides. */
export function compileProgram({ functions, body }: Program, variables: readonly string[]): Call {
  const unit: CompilationUnit = { functions: new Map(), patterns: 0, depth: 0, compileExpression };
  // All are declared before any is compiled, so that they can call each other.
  const declared = functions.map((declaration) => {
    const { name, type, parameters, at } = declaration;
    const key = memberKey(name, parameters.length);
    if (unit.functions.has(key))
      throw new CompileFailure(at, `The function ${excerpt(name)} is already defined.`);
    const entry: UserFunction = {
      name,
      returns: type,
      parameters: parameters.map(({ type }) => type),
      call: () => null,
    };
    unit.functions.set(key, entry);
    return { declaration, entry };
  });
  for (const { declaration, entry } of declared) {
    const { call, completes } = compileBody(
      declaration.parameters,
      declaration.body,
      new Scope(unit, entry.returns),
    );
    if (completes && entry.returns !== 'void') {
      throw new CompileFailure(
        declaration.at,
        `The function ${excerpt(entry.name)} does not always return a value.`,
      );
    }
    entry.call = call;
  }
  const parameters = variables.map((name) => ({ name, type: VARIABLE_TYPES[name] ?? 'Map', at: 0 }));
  return compileBody(parameters, body, new Scope(unit, 'def'), 'only its contents can change').call;
}

function compileExpression(node: Expression, scope: Scope): TypedExpression {
  return scope.node(node.at, () => {
    switch (node.kind) {
      case 'number':
        return compileNumber(node);
      case 'constant':
        return compileConstant(node);
      case 'regex':
        return compileRegex(node, scope);
      case 'list':
        return compileList(node, scope);
      case 'map':
        return compileMap(node, scope);
      case 'newArray':
        return compileNewArray(node, scope);
      case 'arrayOf':
        return compileArrayOf(node, scope);
      case 'variable': {
        const { type, slot } = scope.resolve(node.name, node.at);
        return { type, evaluate: (frame) => frame[slot] ?? null };
      }
      case 'field':
      case 'index':
        return compileRead(node, scope);
      case 'assign':
        return compileAssignment(node, scope);
      case 'compound':
        return compileCompound(node, scope);
      case 'unary':
        return compileUnary(node, scope);
      case 'binary':
        return compileBinary(node, scope);
      case 'logical':
        return compileLogical(node, scope);
      case 'match':
        return compileMatch(node, scope);
      case 'elvis':
        return compileElvis(node, scope);
      case 'conditional':
        return compileConditional(node, scope);
      case 'instanceof':
        return compileInstanceof(node, scope);
      case 'cast':
        return {
          type: node.type,
          evaluate: convert(compileValue(node.operand, scope), node.type, node.at, true),
        };
      case 'methodCall':
        return compileMethodCall(node, scope);
      case 'functionCall':
        return compileFunctionCall(node, scope);
      case 'staticCall':
        return compileStaticCall(node, scope);
      case 'staticField':
        return compileStaticField(node);
      case 'lambda':
        return compileLambda(node, scope);
      case 'reference':
        return compileReference(node, scope);
    }
  });
}
