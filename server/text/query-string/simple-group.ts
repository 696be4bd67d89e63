import { MAX_DEPTH, type Occur, type Operator, type QuerySyntax, type SyntaxClause } from './syntax.ts';

/** Joins the parts of a simple query from left to right: `a | b + c` is `(a | b) + c`. */
export class SimpleGroup {
  query: QuerySyntax | undefined;
  /** The levels of operators in `query`. */
  height = 0;
  readonly #defaultOperator: Operator;
  #nextOperator: Operator | undefined;
  #clauses: SyntaxClause[] = [];

  constructor(defaultOperator: Operator) {
    this.#defaultOperator = defaultOperator;
  }

  /** Of several operators in a row the first counts, and one with nothing before it does not. */
  joinNextWith(operator: Operator): void {
    if (this.query !== undefined) this.#nextOperator ??= operator;
  }

  forgetOperator(): void {
    this.#nextOperator = undefined;
  }

  add(part: QuerySyntax, negated: boolean, partHeight: number): void {
    const query = negated ? everythingBut(part) : part;
    const height = partHeight + (negated ? 1 : 0);
    if (this.query === undefined) {
      this.query = query;
      this.height = height;
      return;
    }
    const occur = this.#openLevel(this.query);
    this.#clauses.push({ occur, query });
    this.height = Math.max(this.height, height + 1);
    this.forgetOperator();
  }

  /** Each change of operator nests what came before. At the depth limit, the last operator stays in force. */
  #openLevel(before: QuerySyntax): Occur {
    const occur = (this.#nextOperator ?? this.#defaultOperator) === 'and' ? 'must' : 'should';
    const current = this.#clauses[0]?.occur;
    if (current !== undefined && (current === occur || this.height >= MAX_DEPTH)) return current;
    this.#clauses = [{ occur, query: before }];
    this.query = { kind: 'boolean', clauses: this.#clauses };
    this.height++;
    return occur;
  }
}

function everythingBut(query: QuerySyntax): QuerySyntax {
  return {
    kind: 'boolean',
    clauses: [
      { occur: 'mustNot', query },
      { occur: 'should', query: { kind: 'all' } },
    ],
  };
}
