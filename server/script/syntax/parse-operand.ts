import { TYPE_NAMES } from '../runtime/types.ts';
import { parseExpression } from './parse-expression.ts';
import { parseBlock } from './parse-statement.ts';
import { arrayType, type TokenReader } from './token-reader.ts';
import type { Declared, Expression, Statement } from './tree.ts';

const NO_GENERICS = 'Painless has no type arguments: write List, not List<String>.';

/** A primary expression, with the fields, calls and indexes that follow it. */
export function parseOperand(reader: TokenReader): Expression {
  let target = parsePrimary(reader);
  for (;;) {
    const nullSafe = reader.accept('?.');
    if (nullSafe || reader.accept('.')) {
      const member = { at: reader.peek().at, target, name: reader.name(), nullSafe };
      target = reader.sees('(')
        ? { kind: 'methodCall', ...member, args: parseArguments(reader) }
        : { kind: 'field', ...member };
    } else if (reader.sees('[')) {
      target = { kind: 'index', at: reader.peek().at, target, index: parseIndex(reader) };
    } else {
      return target;
    }
  }
}

function parseIndex(reader: TokenReader): Expression {
  reader.expect('[');
  const index = parseExpression(reader);
  reader.expect(']');
  return index;
}

function parsePrimary(reader: TokenReader): Expression {
  const { kind, text, at } = reader.peek();
  if (kind === 'name') return parseNamed(reader);
  if (kind === 'number') return { kind, at, text: reader.take().text };
  if (kind === 'string') return { kind: 'constant', at, value: reader.take().text };
  if (kind === 'regex') {
    const close = reader.take().text.lastIndexOf('/');
    return { kind, at, pattern: text.slice(1, close), flags: text.slice(close + 1) };
  }
  for (const value of [true, false, null]) {
    if (reader.accept(String(value))) return { kind: 'constant', at, value };
  }
  if (reader.accept('new')) return parseNew(reader);
  if (reader.accept('[')) return parseInitializer(reader, at);
  if (!reader.accept('('))
    reader.fail('a value', reader.sees('{') ? "Write a map as ['key': value], or [:]." : undefined);
  const inner = parseExpression(reader);
  reader.expect(')');
  return inner;
}

function parseNamed(reader: TokenReader): Expression {
  const { text, at } = reader.take();
  if (!TYPE_NAMES.has(text)) {
    if (reader.sees('(')) return { kind: 'functionCall', at, name: text, args: parseArguments(reader) };
    return { kind: 'variable', at, name: text };
  }
  if (!reader.accept('.')) reader.fail(`a member of ${text}`, reader.sees('<') ? NO_GENERICS : undefined);
  const member = { at: reader.peek().at, type: text, name: reader.name() };
  if (!reader.sees('(')) return { kind: 'staticField', ...member };
  return { kind: 'staticCall', ...member, args: parseArguments(reader) };
}

function parseNew(reader: TokenReader): Expression {
  const { at } = reader.peek();
  const type = reader.type();
  if (type.endsWith('[]')) {
    reader.expect('{');
    const items = reader.listUntil('}', () => parseExpression(reader));
    return { kind: 'arrayOf', at, elementType: type.slice(0, -2), items };
  }
  if (reader.sees('<')) reader.fail('"("', NO_GENERICS);
  if (!reader.sees('[')) return { kind: 'staticCall', at, type, name: 'new', args: parseArguments(reader) };
  const lengths: Expression[] = [];
  while (reader.sees('[')) lengths.push(parseIndex(reader));
  return { kind: 'newArray', at, type: arrayType(type, lengths.length, at), lengths };
}

function parseInitializer(reader: TokenReader, at: number): Expression {
  if (reader.accept(']')) return { kind: 'list', at, items: [] };
  if (reader.accept(':')) {
    reader.expect(']');
    return { kind: 'map', at, entries: [] };
  }
  const first = parseExpression(reader);
  const valueOf = (key: Expression): readonly [Expression, Expression] => {
    reader.expect(':');
    return [key, parseExpression(reader)];
  };
  const entries = reader.sees(':') ? [valueOf(first)] : undefined;
  const items = [first];
  while (reader.accept(',')) {
    const item = parseExpression(reader);
    if (entries) entries.push(valueOf(item));
    else items.push(item);
  }
  reader.expect(']');
  return entries ? { kind: 'map', at, entries } : { kind: 'list', at, items };
}

/** Lambdas and method references can only be arguments. */
function parseArguments(reader: TokenReader): Expression[] {
  reader.expect('(');
  return reader.listUntil(')', () => {
    const { at, kind } = reader.peek();
    if (reader.sees('::', 1) && (kind === 'name' || reader.sees('this'))) {
      const owner = reader.take().text;
      reader.expect('::');
      return { kind: 'reference', at, owner, name: reader.name() };
    }
    return seesLambda(reader) ? reader.nested(() => parseLambda(reader)) : parseExpression(reader);
  });
}

function seesLambda(reader: TokenReader): boolean {
  if (!reader.sees('(')) return reader.sees('->', 1);
  let ahead = 1;
  while (reader.typeLength(ahead) > 0 || reader.sees(',', ahead)) ahead += reader.typeLength(ahead) || 1;
  return reader.sees(')', ahead) && reader.sees('->', ahead + 1);
}

function parseLambda(reader: TokenReader): Expression {
  const { at } = reader.peek();
  const parameter = (): Declared => reader.declared(reader.seesDeclaration() ? reader.type() : 'def');
  const parameters = reader.accept('(') ? reader.listUntil(')', parameter) : [parameter()];
  reader.expect('->');
  const body: Statement[] = reader.sees('{')
    ? parseBlock(reader)
    : [{ kind: 'return', at, value: parseExpression(reader) }];
  return { kind: 'lambda', at, parameters, body };
}
