import { nearMiss } from '../../common/suggest.ts';
import { excerpt } from '../runtime/exception.ts';
import { TYPE_NAMES, type TypeName } from '../runtime/types.ts';
import type { Value } from '../runtime/values.ts';
import { CompileFailure } from '../script-error.ts';
import { checkNesting } from '../syntax/token-reader.ts';
import type { Declared, Expression } from '../syntax/tree.ts';

/** The variables of one call, by slot. */
export type Frame = Value[];
export type Evaluate = (frame: Frame) => Value;

/** A compiled expression, with the type that it is known to have. */
export interface TypedExpression {
  readonly type: TypeName;
  readonly evaluate: Evaluate;
  /** For arithmetic: the same, but with integers that grow where Java's wrap. */
  readonly exactly?: Evaluate;
}

export const RESULT_SLOT = 0;

export interface Variable {
  readonly type: TypeName;
  readonly slot: number;
  /** Why it cannot be assigned to, if it cannot. */
  readonly readOnly?: string;
}

export interface UserFunction {
  readonly name: string;
  readonly returns: TypeName;
  readonly parameters: readonly TypeName[];
  call: (values: readonly Value[]) => Value;
}

/** What all the functions of one script share. */
export interface CompilationUnit {
  /** By name and number of parameters: `max/2`. */
  readonly functions: Map<string, UserFunction>;
  /** Handed in, so that the files for each kind of expression need not import the one that dispatches to them. */
  readonly compileExpression: (node: Expression, scope: Scope) => TypedExpression;
  /** How many regular expressions there are so far. */
  patterns: number;
  /** How deeply the node that is being compiled is nested. */
  depth: number;
}

/** What the compiler knows inside one function, one lambda or the script's main body. */
export class Scope {
  readonly unit: CompilationUnit;
  readonly returns: TypeName;
  /** A lambda copies the variables that it uses from the frame that makes it. */
  readonly captures: { readonly from: number; readonly to: number }[] = [];
  /** The loops around the statement being compiled, innermost last. */
  readonly loops: { hasBreak: boolean }[] = [];
  slots = RESULT_SLOT + 1;
  /** The nodes compiled so far. Each costs one step when it runs. */
  nodes = 0;
  /** The deepest nesting, which is what a call takes of the stack. */
  height = 0;
  readonly #outer: Scope | undefined;
  readonly #baseDepth: number;
  readonly #variables = new Map<string, Variable>();
  #blockNames: string[] = [];

  constructor(unit: CompilationUnit, returns: TypeName, outer?: Scope) {
    this.unit = unit;
    this.returns = returns;
    this.#outer = outer;
    this.#baseDepth = unit.depth;
  }

  expression(node: Expression): TypedExpression {
    return this.unit.compileExpression(node, this);
  }

  /** Compiles one node, and counts it towards the cost and the nesting. */
  node<Result>(at: number, compile: () => Result): Result {
    checkNesting(++this.unit.depth, at);
    this.nodes++;
    this.height = Math.max(this.height, this.unit.depth - this.#baseDepth);
    const result = compile();
    this.unit.depth--;
    return result;
  }

  block<Result>(compile: () => Result): Result {
    const outerNames = this.#blockNames;
    this.#blockNames = [];
    const result = compile();
    for (const name of this.#blockNames) this.#variables.delete(name);
    this.#blockNames = outerNames;
    return result;
  }

  declare({ at, type, name }: Declared, readOnly?: string): Variable {
    if (this.#variables.has(name))
      throw new CompileFailure(at, `The variable ${excerpt(name)} is already defined.`);
    const variable = { type, slot: this.slots++, readOnly };
    this.#variables.set(name, variable);
    this.#blockNames.push(name);
    return variable;
  }

  resolve(name: string, at: number): Variable {
    const variable = this.#find(name);
    if (variable) return variable;
    throw new CompileFailure(at, `Unknown variable ${excerpt(name)}.`, this.#hintFor(name));
  }

  #find(name: string): Variable | undefined {
    const own = this.#variables.get(name);
    const outer = own || !this.#outer ? undefined : this.#outer.#find(name);
    if (!outer) return own;
    const captured = {
      type: outer.type,
      slot: this.slots++,
      readOnly: 'a lambda can only read the variables around it',
    };
    this.captures.push({ from: outer.slot, to: captured.slot });
    this.#variables.set(name, captured);
    return captured;
  }

  #visibleNames(): string[] {
    return [...this.#variables.keys(), ...(this.#outer ? this.#outer.#visibleNames() : [])];
  }

  #hintFor(name: string): string {
    const visible = this.#visibleNames();
    if (
      !visible.includes('params') &&
      ['ctx', 'params', '_doc', '_old_doc', 'doc', '_score', '_value'].includes(name)
    ) {
      return `A function sees only its arguments. Pass ${name} to it.`;
    }
    if (name === 'doc' && visible.includes('ctx')) return 'The document is ctx._source.';
    if (name === '_score' && visible.includes('doc')) return 'Only a score, a sort or a script field has it.';
    if (name === '_value' && visible.includes('doc')) return 'Only an aggregation with a "field" has it.';
    if (name === 'ctx' && visible.includes('doc')) return "In a search, read a field as doc['price'].value.";
    if (name === 'ctx') return 'In a script on index, the document is _doc.';
    const nearest = nearMiss(name, [...visible, ...TYPE_NAMES]);
    return nearest === undefined
      ? 'Declare it with def, or read it from params.'
      : `Did you mean "${nearest}"?`;
  }
}
