import { getOrCreate } from '../../common/collections.ts';
import { type Language, Languages } from './derivatives.ts';
import { type Expression, LAST_CODE_POINT, partsOf } from './expression.ts';

/** An automaton can need exponentially many states, so building one stops here. */
const MAX_BUILD_STEPS = 100_000;

/** A deterministic automaton, which reads each character of a term once. */
export interface Automaton {
  readonly buildSteps: number;
  readonly matchesEveryTerm: boolean;
  readonly matches: (term: string) => boolean;
}

class TooManySteps extends Error {}

/** Undefined if that takes too many steps. All states are built at once, so a refusal never depends on a term. */
export function buildAutomaton(expression: Expression): Automaton | undefined {
  try {
    return build(expression);
  } catch (error) {
    if (error instanceof TooManySteps) return undefined;
    throw error;
  }
}

function build(expression: Expression): Automaton {
  let buildSteps = 0;
  const languages = new Languages((steps) => {
    if ((buildSteps += steps) > MAX_BUILD_STEPS) throw new TooManySteps();
  });
  // The expression cannot tell apart the characters from one of these up to the next.
  const starts = [...new Set([0, ...edgesIn(expression)])].sort((left, right) => left - right);
  const states = new Map<Language, number>([[languages.of(expression), 0]]);
  const moves: number[] = [];
  // A map's iterator also visits the entries that are added meanwhile.
  for (const state of states.keys())
    for (const start of starts)
      moves.push(getOrCreate(states, languages.derive(state, start), () => states.size));
  const accepts = Array.from(states.keys(), ({ hasEmptyText }) => hasEmptyText);
  return { buildSteps, matchesEveryTerm: accepts.every(Boolean), matches: matcher(starts, moves, accepts) };
}

function edgesIn(expression: Expression): number[] {
  if (expression.kind !== 'set') return partsOf(expression).flatMap(edgesIn);
  return expression.ranges.flatMap(([first, last]) => (last < LAST_CODE_POINT ? [first, last + 1] : first));
}

/** `moves` has a row for each state, with a column for each of `starts`. */
function matcher(
  starts: readonly number[],
  moves: readonly number[],
  accepts: readonly boolean[],
): Automaton['matches'] {
  function columnOf(code: number): number {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] ?? 0) <= code) low = middle;
      else high = middle - 1;
    }
    return low;
  }
  return (term) => {
    let state = 0;
    for (const character of term)
      state = moves[state * starts.length + columnOf(character.codePointAt(0) ?? 0)] ?? 0;
    return accepts[state] === true;
  };
}
