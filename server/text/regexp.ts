import { RE2JS, RE2JSException } from 're2js';
import type { KalendsError } from '../common/errors.ts';
import { buildAutomaton } from './regexp/automaton.ts';
import { type Expression, partsOf } from './regexp/expression.ts';
import { badRegexp, DEFAULT_MAX_LENGTH, parseRegexp, type RegexpOptions } from './regexp/parse.ts';

/** A pattern for whole terms, which runs in time linear in their length. */
export interface Regexp {
  /** What every matching term starts with. */
  readonly prefix: string;
  /** Each character of a term costs this many steps at most. */
  readonly size: number;
  /** What building its automaton has cost, in the same steps. */
  readonly setupSteps: number;
  matches(term: string): boolean;
}

/** Counted repeats multiply a pattern's size, and with it the cost of each character that it reads. */
const MAX_PROGRAM_SIZE = 10_000;
/** A step in building an automaton takes about as long as this many in matching. */
const BUILD_STEP_COST = 100;

/** Reads Lucene's syntax. */
export function compileRegexp(pattern: string, options: RegexpOptions = {}, allowedLength?: number): Regexp {
  const expression = parseRegexp(pattern, options, allowedLength);
  const [prefix] = prefixOf(expression);
  const tooComplex = (hint: string): KalendsError => badRegexp(pattern, 'is too complex', hint);
  if (needsAutomaton(expression)) {
    const automaton = buildAutomaton(expression);
    if (!automaton) throw tooComplex('Use smaller repeats, or a "bool" query in the place of ~ and &.');
    return {
      prefix,
      size: 1,
      setupSteps: automaton.buildSteps * BUILD_STEP_COST,
      matches: automaton.matches,
    };
  }
  const program = programOf(expression);
  const size = program?.programSize() ?? Infinity;
  if (!program || size > MAX_PROGRAM_SIZE) throw tooComplex('Use smaller repeats.');
  return { prefix, size, setupSteps: 0, matches: (term) => program.matches(term) };
}

/** Whether no term can fail it. False for one that is too long or too complex to tell. */
export const matchesEveryTerm = (
  pattern: string,
  options: RegexpOptions,
  allowedLength = DEFAULT_MAX_LENGTH,
): boolean =>
  pattern.length <= allowedLength &&
  buildAutomaton(parseRegexp(pattern, options, allowedLength))?.matchesEveryTerm === true;

const needsAutomaton = (expression: Expression): boolean =>
  expression.kind === 'complement' ||
  expression.kind === 'intersection' ||
  partsOf(expression).some(needsAutomaton);

/** Undefined if it is past RE2's own limits, such as a thousand repeats. */
function programOf(expression: Expression): RE2JS | undefined {
  try {
    return RE2JS.compile(inRe2Syntax(expression));
  } catch (error) {
    if (error instanceof RE2JSException) return undefined;
    throw error;
  }
}

const escaped = (code: number): string => `\\x{${code.toString(16)}}`;

function inRe2Syntax(expression: Expression): string {
  if (expression.kind === 'set') {
    const ranges = expression.ranges.map(([first, last]) => `${escaped(first)}-${escaped(last)}`);
    return ranges.length > 0 ? `[${ranges.join('')}]` : String.raw`[^\s\S]`;
  }
  const group = `(?:${partsOf(expression)
    .map(inRe2Syntax)
    .join(expression.kind === 'union' ? '|' : '')})`;
  if (expression.kind !== 'repeat') return group;
  return `${group}{${expression.min},${expression.max === Infinity ? '' : expression.max}}`;
}

/** What every match starts with, and whether it is the only match. */
function prefixOf(expression: Expression): [prefix: string, isWhole: boolean] {
  switch (expression.kind) {
    case 'set': {
      const [only, ...others] = expression.ranges;
      return only && only[0] === only[1] && others.length === 0
        ? [String.fromCodePoint(only[0]), true]
        : ['', false];
    }
    case 'sequence': {
      const parts = expression.parts.map(prefixOf);
      const open = parts.findIndex(([, isWhole]) => !isWhole);
      const fixed = open < 0 ? parts : parts.slice(0, open + 1);
      return [fixed.map(([prefix]) => prefix).join(''), open < 0];
    }
    case 'intersection': {
      const prefixes = expression.parts.map((part) => prefixOf(part)[0]);
      return [prefixes.reduce((longest, one) => (one.length > longest.length ? one : longest)), false];
    }
    case 'union':
    case 'repeat':
    case 'complement':
      return ['', false];
  }
}

/** Normalizes a pattern, apart from its escapes: `\D` is not `\d`. */
export function normalizeRegexp(pattern: string, normalize: (text: string) => string): string {
  return pattern.replace(/\\.|([^\\]+)/gsu, (source, plain: string | undefined) =>
    plain === undefined ? source : normalize(plain),
  );
}
