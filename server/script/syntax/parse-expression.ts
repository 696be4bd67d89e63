import { isOperator } from '../runtime/operators.ts';
import { TYPE_NAMES } from '../runtime/types.ts';
import { parseOperand } from './parse-operand.ts';
import type { TokenReader } from './token-reader.ts';
import type { Expression } from './tree.ts';

/** From the loosest to the tightest. All of these group to the left. */
const PRECEDENCE = new Map(
  [
    '||',
    '&&',
    '|',
    '^',
    '&',
    '== != === !==',
    'instanceof',
    '< <= > >=',
    '<< >> >>>',
    '=~ ==~',
    '+ -',
    '* / %',
  ].flatMap((symbols, level) => symbols.split(' ').map((symbol) => [symbol, level] as const)),
);

export function parseExpression(reader: TokenReader): Expression {
  return reader.nested(() => {
    const target = parseConditional(reader);
    const { kind, text, at } = reader.peek();
    if (reader.accept('=')) return { kind: 'assign', at, target, value: parseExpression(reader) };
    const operator = text.slice(0, -1);
    if (kind !== 'symbol' || !text.endsWith('=') || !isOperator(operator)) return target;
    reader.take();
    return { kind: 'compound', at, operator, target, value: parseExpression(reader), yieldsOld: false };
  });
}

function parseConditional(reader: TokenReader): Expression {
  const left = parseBinary(reader, 0);
  const { at } = reader.peek();
  const rest = (): Expression => reader.nested(() => parseConditional(reader));
  if (reader.accept('?:')) return { kind: 'elvis', at, left, right: rest() };
  if (!reader.accept('?')) return left;
  const then = parseExpression(reader);
  reader.expect(':');
  return { kind: 'conditional', at, test: left, then, otherwise: rest() };
}

function parseBinary(reader: TokenReader, loosest: number): Expression {
  let left = parseUnary(reader);
  for (;;) {
    const { kind, text: operator, at } = reader.peek();
    const level = kind === 'symbol' ? PRECEDENCE.get(operator) : undefined;
    if (level === undefined || level < loosest) return left;
    reader.take();
    if (operator === 'instanceof') {
      left = { kind: 'instanceof', at, operand: left, type: reader.type() };
      continue;
    }
    const right = reader.nested(() => parseBinary(reader, level + 1));
    if (isOperator(operator)) left = { kind: 'binary', at, operator, left, right };
    else if (operator === '&&' || operator === '||') left = { kind: 'logical', at, operator, left, right };
    else left = { kind: 'match', at, whole: operator === '==~', left, right };
  }
}

function parseUnary(reader: TokenReader): Expression {
  const { at } = reader.peek();
  const operand = (): Expression => reader.nested(() => parseUnary(reader));
  if (reader.sees('-') && reader.peek(1).kind === 'number' && !reader.sees('.', 2)) {
    // The sign is part of the literal, or the least int could not be written.
    reader.take();
    return { kind: 'number', at, text: `-${reader.take().text}` };
  }
  for (const operator of ['+', '-', '~', '!'] as const) {
    if (reader.accept(operator)) return { kind: 'unary', at, operator, operand: operand() };
  }
  if (seesCast(reader)) {
    reader.expect('(');
    const type = reader.type();
    reader.expect(')');
    return { kind: 'cast', at, type, operand: operand() };
  }
  const prefix = acceptStep(reader);
  const target = prefix ? operand() : parseOperand(reader);
  const operator = prefix ?? acceptStep(reader);
  if (!operator) return target;
  return {
    kind: 'compound',
    at,
    operator,
    target,
    value: { kind: 'number', at, text: '1' },
    yieldsOld: !prefix,
  };
}

function acceptStep(reader: TokenReader): '+' | '-' | undefined {
  if (reader.accept('++')) return '+';
  return reader.accept('--') ? '-' : undefined;
}

function seesCast(reader: TokenReader): boolean {
  if (!reader.sees('(') || !TYPE_NAMES.has(reader.peek(1).text)) return false;
  const length = reader.typeLength(1);
  return length > 0 && reader.sees(')', 1 + length);
}
