import { KalendsError } from '../../common/errors.ts';
import { quote } from '../../json/stringify.ts';
import {
  allBut,
  anyNumberOf,
  type CharacterRange,
  codeOf,
  type Expression,
  sequenceOf,
  setOf,
} from './expression.ts';
import { intervalOf } from './interval.ts';
import { inAnyCase } from './letter-case.ts';

/** Lucene's optional operators: `~`, `&`, `<1-9>`, `@` and `#`. One that is off stands for itself. */
export const REGEXP_FLAGS = ['complement', 'intersection', 'interval', 'anystring', 'empty'] as const;
export type RegexpFlag = (typeof REGEXP_FLAGS)[number];

export interface RegexpOptions {
  readonly caseInsensitive?: boolean;
  /** All by default. */
  readonly flags?: readonly RegexpFlag[];
}

export const DEFAULT_MAX_LENGTH = 1000;
/** Each may nest the expression one level deeper. */
const MAX_OPERATORS = 1000;

const span = (first: string, last = first): CharacterRange => [codeOf(first), codeOf(last)];

const ANY_CHARACTER = setOf(allBut([]));
const NAMED_CLASSES: Record<string, readonly CharacterRange[]> = {
  d: [span('0', '9')],
  s: [span('\t', '\n'), span('\f', '\r'), span(' ')],
  w: [span('0', '9'), span('A', 'Z'), span('_'), span('a', 'z')],
};

export const badRegexp = (pattern: string, problem: string, hint: string): KalendsError =>
  new KalendsError('INVALID_QUERY', `The regular expression ${quote(pattern)} ${problem}.`, { hint });

/** Reads Lucene's syntax. `allowedLength` is the index's `max_regex_length`, where that applies. */
export function parseRegexp(pattern: string, options: RegexpOptions, allowedLength?: number): Expression {
  const maxLength = allowedLength ?? DEFAULT_MAX_LENGTH;
  if (pattern.length > maxLength) {
    const raise = allowedLength === undefined ? '' : ', or raise the setting "max_regex_length"';
    throw badRegexp(pattern, 'is too long', `Use ${maxLength} characters at most${raise}.`);
  }
  if (pattern.replace(/[^(~*+?{@<]/g, '').length > MAX_OPERATORS)
    throw badRegexp(pattern, 'is too complex', `Use ${MAX_OPERATORS} groups, repeats and intervals at most.`);
  return new Parser(pattern, options).whole();
}

/** Has a method for each level of precedence, from the loosest to the tightest. */
class Parser {
  readonly #pattern: string;
  readonly #flags: readonly RegexpFlag[];
  readonly #caseInsensitive: boolean;
  #rest: string;

  constructor(pattern: string, { flags = REGEXP_FLAGS, caseInsensitive = false }: RegexpOptions) {
    this.#pattern = this.#rest = pattern;
    this.#flags = flags;
    this.#caseInsensitive = caseInsensitive;
  }

  whole(): Expression {
    const expression = this.#union();
    if (this.#rest !== '') throw this.#stray(')', 'closes nothing');
    return expression;
  }

  #union(): Expression {
    const parts = [this.#intersection()];
    while (this.#take(/^\|/)) parts.push(this.#intersection());
    return joined('union', parts);
  }

  #intersection(): Expression {
    const parts = [this.#sequence()];
    while (this.#take(/^&/, 'intersection')) parts.push(this.#sequence());
    if (parts.length > 1 && parts.some(({ length }) => length === 0))
      throw this.#stray('&', 'lacks an expression on one side');
    return joined('intersection', parts.map(sequenceOf));
  }

  #sequence(): Expression[] {
    const parts: Expression[] = [];
    while (!this.#endsSequence()) parts.push(this.#repeat());
    return parts;
  }

  #endsSequence(): boolean {
    return (
      /^($|[|)])/.test(this.#rest) || (this.#rest.startsWith('&') && this.#flags.includes('intersection'))
    );
  }

  #repeat(): Expression {
    let part = this.#complement();
    for (let taken; (taken = this.#take(/^(?:[?*+]|\{(\d+)(?:,(\d*))?\})/));) {
      const [operator = '', from, to = from] = taken;
      const min = Number(from ?? (operator === '+' ? 1 : 0));
      const max = operator === '?' ? 1 : to ? Number(to) : Infinity;
      if (min > max) throw this.#malformed(`has the repeat ${operator}`, 'Put the lower number first.');
      part = { kind: 'repeat', part, min, max };
    }
    return part;
  }

  #complement(): Expression {
    if (!this.#take(/^~/, 'complement')) return this.#atom();
    if (this.#endsSequence()) throw this.#stray('~', 'has nothing after it');
    return { kind: 'complement', part: this.#complement() };
  }

  #atom(): Expression {
    if (this.#take(/^\./)) return ANY_CHARACTER;
    if (this.#take(/^@/, 'anystring')) return anyNumberOf(ANY_CHARACTER);
    if (this.#take(/^#/, 'empty')) return setOf([]);
    if (this.#take(/^</, 'interval')) return this.#interval();
    if (this.#take(/^\[/)) return this.#class();
    if (this.#take(/^\(/)) {
      const inner = this.#union();
      if (!this.#take(/^\)/)) throw this.#stray('(', 'is never closed');
      return inner;
    }
    const [, quoted] = this.#take(/^"([^"]*)"/) ?? [];
    if (quoted !== undefined) return sequenceOf(Array.from(quoted, (one) => setOf(this.#cased(span(one)))));
    const [misplaced] = this.#take(/^["{?*+]/) ?? [];
    if (misplaced) throw this.#stray(misplaced, /["{]/.test(misplaced) ? 'leads nowhere' : 'repeats nothing');
    return setOf(this.#namedClass() ?? this.#cased(span(this.#character())));
  }

  #interval(): Expression {
    const [, one, other] = this.#take(/^(\d{1,10})-(\d{1,10})>/) ?? [];
    if (!one || !other) throw this.#stray('<', 'starts no interval such as <1-100>');
    return intervalOf(one, other);
  }

  #class(): Expression {
    const isNegated = this.#take(/^\^/) !== undefined;
    const members: (readonly CharacterRange[])[] = [];
    do {
      if (this.#rest === '') throw this.#stray('[', 'is never closed');
      members.push(this.#namedClass() ?? this.#cased(this.#range()));
    } while (!this.#take(/^\]/));
    return setOf(isNegated ? allBut(members.flat()) : members.flat());
  }

  #range(): CharacterRange {
    const first = this.#character();
    const last = this.#take(/^-(?=[^\]])/) ? this.#character() : first;
    if (codeOf(first) <= codeOf(last)) return span(first, last);
    throw this.#malformed(`has the range ${first}-${last}`, 'Put the lower character first.');
  }

  #namedClass(): readonly CharacterRange[] | undefined {
    const [, name = ''] = this.#take(/^\\([dswDSW])/) ?? [];
    const ranges = NAMED_CLASSES[name.toLowerCase()];
    return ranges && (name in NAMED_CLASSES ? ranges : allBut(ranges));
  }

  #character(): string {
    const [, escaped, plain] = this.#take(/^(?:\\(.)|([^\\]))/su) ?? [];
    const character = escaped ?? plain;
    if (character === undefined) throw this.#stray('\\', 'leads nowhere');
    return character;
  }

  #cased(range: CharacterRange): CharacterRange[] {
    return this.#caseInsensitive ? inAnyCase(range) : [range];
  }

  /** Moves past `token` if it comes next, and its flag is on. */
  #take(token: RegExp, flag?: RegexpFlag): (string | undefined)[] | undefined {
    const found = flag && !this.#flags.includes(flag) ? null : token.exec(this.#rest);
    if (found) this.#rest = this.#rest.slice(found[0].length);
    return found ?? undefined;
  }

  #stray(character: string, problem: string): KalendsError {
    const hint = `Put a backslash before a ${character} that stands for itself.`;
    return this.#malformed(`has a ${character} that ${problem}`, hint);
  }

  #malformed(problem: string, hint: string): KalendsError {
    return badRegexp(this.#pattern, problem, hint);
  }
}

function joined(kind: 'union' | 'intersection', parts: readonly Expression[]): Expression {
  const [only] = parts;
  return only && parts.length === 1 ? only : { kind, parts };
}
