import { CompileFailure } from '../script-error.ts';

export interface Token {
  /** Keywords are symbols, except after a dot. */
  readonly kind: 'name' | 'symbol' | 'number' | 'string' | 'regex' | 'end';
  readonly text: string;
  readonly at: number;
}

const KEYWORDS = new Set(
  'if else while do for in continue break return new try catch throw this instanceof true false null'.split(
    ' ',
  ),
);

const BLANK = /\s+|\/\/[^\n\r]*|\/\*[^]*?\*\//y;
const MEMBER = /[A-Za-z_]\w*|\d+/y;
const NAME = /(?:java\.(?:[a-z]+\.){1,2}(?=[A-Z]))?(?:Map\.Entry\b|[A-Za-z_]\w*)/y;
const NUMBER = /0[xX][\da-fA-F]+[lL]?|\d+[lL]|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?[fFdD]?/y;
const STRING = /"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'/y;
const REGEX = /\/(?:[^/\\\n]|\\.)+\/[a-zA-Z]*/y;
const SYMBOL = /==~|=~|[=!]==?|->|::|\?[.:]|&&|\|\||\+\+|--|(?:>>>|>>|<<|[-+*/%&|^<>])=?|[{}[\]().,;!~?:=]/y;

export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let at = 0;

  const read = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0];
    at += text?.length ?? 0;
    return text;
  };

  const next = (previous: Token | undefined): Omit<Token, 'at'> => {
    const start = at;
    const isMember = previous?.kind === 'symbol' && ['.', '?.', '::'].includes(previous.text);
    let text = isMember ? read(MEMBER) : undefined;
    if (text) return { kind: 'name', text };
    if ((text = read(NAME))) {
      return { kind: KEYWORDS.has(text) ? 'symbol' : 'name', text: text.replace(/^(?:[a-z]+\.)+/, '') };
    }
    if ((text = read(NUMBER))) return { kind: 'number', text };
    if ((text = read(STRING))) return { kind: 'string', text: unquote(text, start) };
    if (source.startsWith('/*', at)) throw new CompileFailure(at, 'This comment is never closed.');
    if (!endsOperand(previous) && (text = read(REGEX))) return { kind: 'regex', text };
    if ((text = read(SYMBOL))) return { kind: 'symbol', text };
    const character = String.fromCodePoint(source.codePointAt(at) ?? 0);
    if (`'"`.includes(character)) throw new CompileFailure(at, 'This string is never closed.');
    throw new CompileFailure(at, `Unexpected character ${JSON.stringify(character)}.`);
  };

  while (at < source.length) {
    if (!read(BLANK)) tokens.push({ at, ...next(tokens.at(-1)) });
  }
  return tokens;
}

/** A slash after an operand divides. Anywhere else it opens a regular expression. */
function endsOperand(token: Token | undefined): boolean {
  return token !== undefined && (token.kind !== 'symbol' || [')', ']', '++', '--'].includes(token.text));
}

function unquote(literal: string, at: number): string {
  return literal.slice(1, -1).replace(/\\([^])/g, (escape, character: string, offset: number) => {
    if (character === '\\' || character === literal[0]) return character;
    throw new CompileFailure(
      at + 1 + offset,
      `Unknown escape ${escape}.`,
      'Painless escapes only the backslash and the quote. Write the character itself, or pass it in params.',
    );
  });
}
