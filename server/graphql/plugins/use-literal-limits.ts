import { GraphQLError, Lexer, Source, TokenKind } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { MAX_JSON_DEPTH, MAX_NUMBER_LENGTH } from '../../json/parse.ts';

/** Holds the text of an operation to the limits that JSON has, before anything recurses into it. */
export function useLiteralLimits(): Plugin {
  return {
    onParse({ parseFn, setParseFn }) {
      setParseFn((source: string | Source, options): unknown => {
        checkTokens(typeof source === 'string' ? new Source(source) : source);
        return parseFn(source, options);
      });
    },
  };
}

function checkTokens(source: Source): void {
  const lexer = new Lexer(source);
  for (let depth = 0; lexer.advance().kind !== TokenKind.EOF;) {
    const { kind, start, end } = lexer.token;
    const refusal = (message: string): GraphQLError =>
      new GraphQLError(message, { source, positions: [start] });
    if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) depth++;
    if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) depth--;
    if (depth > MAX_JSON_DEPTH) throw refusal(`The operation nests deeper than ${MAX_JSON_DEPTH} levels.`);
    if ((kind === TokenKind.INT || kind === TokenKind.FLOAT) && end - start > MAX_NUMBER_LENGTH)
      throw refusal('A number has too many digits.');
  }
}
