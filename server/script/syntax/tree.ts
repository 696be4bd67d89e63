import type { Operator } from '../runtime/operators.ts';
import type { TypeName } from '../runtime/types.ts';

/** `at` is the offset in the source that an error points at. */
type Node<Shapes> = {
  [Kind in keyof Shapes]: Readonly<{ kind: Kind; at: number } & Shapes[Kind]>;
}[keyof Shapes];

export interface Declared {
  readonly at: number;
  readonly type: TypeName;
  readonly name: string;
}

export type Expression =
  | Node<{ number: { text: string } }>
  | Node<{ constant: { value: string | boolean | null } }>
  | Node<{ regex: { pattern: string; flags: string } }>
  | Node<{ variable: { name: string } }>
  | Node<{ list: { items: Expression[] } }>
  | Node<{ map: { entries: (readonly [Expression, Expression])[] } }>
  | Node<{ unary: { operator: '+' | '-' | '~' | '!'; operand: Expression } }>
  | Node<{ binary: { operator: Operator; left: Expression; right: Expression } }>
  | Node<{ logical: { operator: '&&' | '||'; left: Expression; right: Expression } }>
  | Node<{ match: { whole: boolean; left: Expression; right: Expression } }>
  | Node<{ elvis: { left: Expression; right: Expression } }>
  | Node<{ conditional: { test: Expression; then: Expression; otherwise: Expression } }>
  | Node<{ cast: { type: TypeName; operand: Expression } }>
  | Node<{ instanceof: { type: TypeName; operand: Expression } }>
  | Node<{ assign: { target: Expression; value: Expression } }>
  | Node<{ compound: { operator: Operator; target: Expression; value: Expression; yieldsOld: boolean } }>
  | Node<{ field: { target: Expression; name: string; nullSafe: boolean } }>
  | Node<{ index: { target: Expression; index: Expression } }>
  | Node<{ methodCall: { target: Expression; name: string; args: Expression[]; nullSafe: boolean } }>
  | Node<{ functionCall: { name: string; args: Expression[] } }>
  | Node<{ staticField: { type: TypeName; name: string } }>
  | Node<{ staticCall: { type: TypeName; name: string; args: Expression[] } }>
  | Node<{ newArray: { type: TypeName; lengths: Expression[] } }>
  | Node<{ arrayOf: { elementType: TypeName; items: Expression[] } }>
  | Node<{ lambda: { parameters: Declared[]; body: Statement[] } }>
  | Node<{ reference: { owner: string; name: string } }>;

export type Statement =
  | Node<{ expression: { expression: Expression } }>
  | Node<{ declare: { variables: (Declared & { readonly value: Expression | undefined })[] } }>
  | Node<{ if: { branches: { test: Expression; body: Statement[] }[]; otherwise: Statement[] } }>
  | Node<{
      loop: { start?: Statement; test?: Expression; step?: Statement; body: Statement[]; testsLast?: true };
    }>
  | Node<{ each: { variable: Declared; source: Expression; body: Statement[] } }>
  | Node<{ try: { body: Statement[]; handlers: { variable: Declared; body: Statement[] }[] } }>
  | Node<{ throw: { value: Expression } }>
  | Node<{ return: { value: Expression | undefined } }>
  | Node<{ jump: { keyword: 'break' | 'continue' } }>;

export type ExpressionOf<Kind> = Extract<Expression, { kind: Kind }>;
export type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

export interface FunctionDeclaration extends Declared {
  readonly parameters: Declared[];
  readonly body: Statement[];
}

export interface Program {
  readonly functions: FunctionDeclaration[];
  readonly body: Statement[];
}
