import { isPlainWord, leaf, readRange } from './leaves.ts';
import { type Lexeme, type LexemeKind, Lexer } from './lexer.ts';
import {
  type FieldName,
  isDropped,
  MAX_DEPTH,
  type Occur,
  type QuerySyntax,
  type SyntaxClause,
  type SyntaxOptions,
} from './syntax.ts';

export interface QueryStringOptions extends SyntaxOptions {
  /** The field of clauses that name none (`*` for all). Leave it out when the request lists `fields`. */
  readonly defaultField?: string | undefined;
}

/** About the largest of Lucene's floats. Hundreds of digits would otherwise make a score infinite. */
const MAX_BOOST = 3.4e38;

/** A word before one of these belongs to it, and not to the words before. */
const BINDS_WORD: readonly LexemeKind[] = ['colon', 'star', 'tilde', 'boost', 'and', 'or'];
const LEAVES: readonly LexemeKind[] = ['term', 'quoted', 'star', 'prefix', 'wildcard', 'regexp', 'loneSign'];

/** Parses Lucene's classic syntax, as Elasticsearch's `query_string` query does. */
export function parseQueryString(source: string, options: QueryStringOptions): QuerySyntax {
  if (source.trim() === '') return { kind: 'none' };
  const lexer = new Lexer(source);
  const query = new Parser(lexer, options).group(options.defaultField, 0);
  lexer.expect('the end', 'end');
  return query ?? { kind: 'none' };
}

/** Its methods return undefined for a part that held only stop words. */
class Parser {
  readonly #lexer: Lexer;
  readonly #options: SyntaxOptions;
  readonly #defaultOccur: Occur;

  constructor(lexer: Lexer, options: SyntaxOptions) {
    this.#lexer = lexer;
    this.#options = options;
    this.#defaultOccur = options.defaultOperator === 'and' ? 'must' : 'should';
  }

  group(field: FieldName, depth: number): QuerySyntax | undefined {
    const clauses: SyntaxClause[] = [];
    const startsWithSign = ['plus', 'not'].includes(this.#lexer.peek().kind);
    this.#addClause(clauses, undefined, field, depth);
    const first = startsWithSign ? undefined : clauses[0];
    while (!['end', 'close'].includes(this.#lexer.peek().kind)) {
      this.#addClause(clauses, this.#lexer.accept('and', 'or')?.kind, field, depth);
    }
    if (clauses.length === 1 && first !== undefined) return first.query;
    return clauses.length === 0 ? undefined : { kind: 'boolean', clauses };
  }

  /** Lucene has no precedence. AND and OR only mark the clauses beside them, and a later mark overrides. */
  #addClause(
    clauses: SyntaxClause[],
    conjunction: LexemeKind | undefined,
    field: FieldName,
    depth: number,
  ): void {
    if (conjunction === undefined && this.#isLooseWord(field, 0) && this.#isLooseWord(field, 1)) {
      const query = this.#words(field);
      if (!isDropped(query, this.#options)) clauses.push({ occur: this.#defaultOccur, query, spread: true });
      return;
    }
    const joined = conjunction === undefined ? this.#defaultOccur : conjunction === 'and' ? 'must' : 'should';
    const previous = clauses.at(-1);
    if (previous !== undefined && previous.occur !== 'mustNot' && this.#marksPrevious(conjunction)) {
      clauses[clauses.length - 1] = { ...previous, occur: joined };
    }
    const sign = this.#lexer.accept('plus', 'not')?.kind;
    const isRequired = sign === 'plus' && this.#defaultOccur === 'should';
    const query = this.#clause(field, depth);
    if (query !== undefined)
      clauses.push({ occur: sign === 'not' ? 'mustNot' : isRequired ? 'must' : joined, query });
  }

  #marksPrevious(conjunction: LexemeKind | undefined): boolean {
    return conjunction === 'and' || (conjunction === 'or' && this.#defaultOccur === 'must');
  }

  #isLooseWord(field: FieldName, ahead: number): boolean {
    return (
      isPlainWord(field, this.#lexer.peek(ahead)) && !BINDS_WORD.includes(this.#lexer.peek(ahead + 1).kind)
    );
  }

  /** Words with no operator between them are analyzed together, so a keyword field sees `new york` whole. */
  #words(field: FieldName): QuerySyntax {
    const words: string[] = [];
    while (this.#isLooseWord(field, 0)) words.push(this.#lexer.literal(this.#lexer.take()));
    return { kind: 'words', field, text: words.join(' ') };
  }

  #clause(outerField: FieldName, depth: number): QuerySyntax | undefined {
    const lexer = this.#lexer;
    const field = this.#fieldName() ?? outerField;
    if (lexer.peek().kind === 'rangeOpen') return boosted(readRange(lexer, field), lexer.accept('boost'));
    const opening = lexer.accept('open');
    if (opening === undefined) return this.#leaf(field);
    if (depth === MAX_DEPTH) {
      throw lexer.error(
        opening.position,
        'it is nested too deeply',
        `Use ${MAX_DEPTH} levels of parentheses at most.`,
      );
    }
    const group = this.group(field, depth + 1);
    lexer.expect('")"', 'close');
    return boosted(group, lexer.accept('boost'));
  }

  #fieldName(): FieldName {
    const name = this.#lexer.peek(1).kind === 'colon' ? this.#lexer.accept('term', 'star') : undefined;
    if (name === undefined) return undefined;
    this.#lexer.take();
    return this.#lexer.literal(name);
  }

  #leaf(field: FieldName): QuerySyntax | undefined {
    const lexer = this.#lexer;
    const lexeme = lexer.expect('a term, a phrase, a range or "("', ...LEAVES);
    const earlyBoost = lexer.accept('boost');
    const query = leaf(lexer, field, lexeme, lexer.accept('tilde'));
    return boosted(isDropped(query, this.#options) ? undefined : query, earlyBoost ?? lexer.accept('boost'));
  }
}

function boosted(query: QuerySyntax | undefined, boost: Lexeme | undefined): QuerySyntax | undefined {
  if (query === undefined || boost === undefined) return query;
  return { kind: 'boost', query, boost: Math.min(Number(boost.text.slice(1)), MAX_BOOST) };
}
