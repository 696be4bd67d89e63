import type { Expression } from '../syntax/tree.ts';
import { compileAssignment, compileCompound, compileRead } from './access.ts';
import { compileFunctionCall, compileMethodCall, compileStaticCall, compileStaticField } from './calls.ts';
import { compileValue, convert } from './convert.ts';
import { compileLambda, compileReference } from './functions.ts';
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
import type { Scope, Typed } from './scope.ts';

export function compileExpression(node: Expression, scope: Scope): Typed {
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
