import { CompileFailure } from '../script-error.ts';
import { parseExpression } from './parse-expression.ts';
import { TokenReader } from './token-reader.ts';
import type { Expression, FunctionDeclaration, Program, Statement, StatementOf } from './tree.ts';

export function parseProgram(source: string): Program {
  const reader = new TokenReader(source);
  const functions: FunctionDeclaration[] = [];
  while (seesFunction(reader)) functions.push(parseFunction(reader));
  const body: Statement[] = [];
  do body.push(parseStatement(reader));
  while (reader.peek().kind !== 'end');
  return { functions, body };
}

function seesFunction(reader: TokenReader): boolean {
  return reader.seesDeclaration() && reader.sees('(', reader.typeLength() + 1);
}

function parseFunction(reader: TokenReader): FunctionDeclaration {
  const head = reader.declared(reader.peek().text === 'void' ? reader.name() : reader.type());
  reader.expect('(');
  const parameters = reader.listUntil(')', () => reader.declared(reader.type()));
  return { ...head, parameters, body: parseBlock(reader) };
}

export function parseBlock(reader: TokenReader): Statement[] {
  reader.expect('{');
  const body: Statement[] = [];
  while (!reader.accept('}')) {
    if (reader.peek().kind === 'end') reader.fail('"}"');
    body.push(parseStatement(reader));
  }
  return body;
}

function parseBody(reader: TokenReader): Statement[] {
  return reader.sees('{') ? parseBlock(reader) : [parseStatement(reader)];
}

function parseLoopBody(reader: TokenReader): Statement[] {
  return reader.accept(';') ? [] : parseBody(reader);
}

function parseStatement(reader: TokenReader): Statement {
  return reader.nested(() => {
    const { at, kind, text } = reader.peek();
    if (reader.accept('if')) return parseIf(reader, at);
    if (reader.accept('for')) return parseFor(reader, at);
    if (reader.accept('try')) return parseTry(reader, at);
    if (reader.accept('while'))
      return { kind: 'loop', at, test: parseTest(reader), body: parseLoopBody(reader) };
    if (seesFunction(reader)) {
      throw new CompileFailure(
        at,
        'A function cannot be declared here.',
        'Put functions at the start of the script.',
      );
    }
    const statement = parseSimpleStatement(reader);
    if (reader.accept(';') || seesEnd(reader)) return statement;
    return reader.fail(
      '";"',
      kind === 'name' && text === 'switch' ? 'Painless has no switch. Use if and else.' : undefined,
    );
  });
}

function seesEnd(reader: TokenReader): boolean {
  return reader.sees('}') || reader.peek().kind === 'end';
}

/** One that ends in a semicolon, unless it is the last of its block. */
function parseSimpleStatement(reader: TokenReader): Statement {
  const { at } = reader.peek();
  if (reader.accept('break')) return { kind: 'jump', at, keyword: 'break' };
  if (reader.accept('continue')) return { kind: 'jump', at, keyword: 'continue' };
  if (reader.accept('throw')) return { kind: 'throw', at, value: parseExpression(reader) };
  if (reader.accept('return')) {
    return {
      kind: 'return',
      at,
      value: reader.sees(';') || seesEnd(reader) ? undefined : parseExpression(reader),
    };
  }
  if (reader.accept('do')) {
    const body = parseBlock(reader);
    reader.expect('while');
    return { kind: 'loop', at, body, test: parseTest(reader), testsLast: true };
  }
  return reader.seesDeclaration() ? parseDeclaration(reader) : parseEffect(reader);
}

function parseEffect(reader: TokenReader): Statement {
  return { kind: 'expression', at: reader.peek().at, expression: parseExpression(reader) };
}

function parseDeclaration(reader: TokenReader): Statement {
  const { at } = reader.peek();
  const type = reader.type();
  const variables: StatementOf<'declare'>['variables'] = [];
  do
    variables.push({
      ...reader.declared(type),
      value: reader.accept('=') ? parseExpression(reader) : undefined,
    });
  while (reader.accept(','));
  return { kind: 'declare', at, variables };
}

function parseTest(reader: TokenReader): Expression {
  reader.expect('(');
  const test = parseExpression(reader);
  reader.expect(')');
  return test;
}

/** A chain of `else if` is kept flat, so that its length does not count as nesting. */
function parseIf(reader: TokenReader, at: number): Statement {
  const branches: StatementOf<'if'>['branches'] = [];
  do {
    branches.push({ test: parseTest(reader), body: parseBody(reader) });
    if (!reader.accept('else')) return { kind: 'if', at, branches, otherwise: [] };
  } while (reader.accept('if'));
  return { kind: 'if', at, branches, otherwise: parseBody(reader) };
}

function parseFor(reader: TokenReader, at: number): Statement {
  reader.expect('(');
  const isTyped = reader.seesDeclaration() && reader.sees(':', reader.typeLength() + 1);
  if (isTyped || reader.sees('in', 1)) {
    const variable = reader.declared(isTyped ? reader.type() : 'def');
    reader.expect(isTyped ? ':' : 'in');
    const source = parseExpression(reader);
    reader.expect(')');
    return { kind: 'each', at, variable, source, body: parseBody(reader) };
  }
  const clause = <Clause>(close: string, parse: (reader: TokenReader) => Clause): Clause | undefined => {
    const parsed = reader.sees(close) ? undefined : parse(reader);
    reader.expect(close);
    return parsed;
  };
  const start = clause(';', reader.seesDeclaration() ? parseDeclaration : parseEffect);
  const test = clause(';', parseExpression);
  return { kind: 'loop', at, start, test, step: clause(')', parseEffect), body: parseLoopBody(reader) };
}

function parseTry(reader: TokenReader, at: number): Statement {
  const body = parseBlock(reader);
  const handlers: StatementOf<'try'>['handlers'] = [];
  reader.expect('catch');
  do {
    reader.expect('(');
    const variable = reader.declared(reader.type());
    reader.expect(')');
    handlers.push({ variable, body: parseBlock(reader) });
  } while (reader.accept('catch'));
  return { kind: 'try', at, body, handlers };
}
