// Refuses unknown options at run time. The compiler catches them only in an object that is written in the call.
import { KalendsError } from './errors.ts';

/**
 * For each call, parts that are joined by `|`. The first says what it returns: `promise`, `iterator` or `value`. Each
 * of the others has the names of a parameter's options, with spaces between, or is empty if that takes no options.
 */
export type Signatures = Readonly<Partial<Record<string, string>>>;

type Call = (...args: unknown[]) => unknown;

/** The same calls, each of which first checks its options. The server checks the ones nested in those. */
export function checked<Calls extends object>(signatures: Signatures, calls: Calls): Calls {
  const members = Object.entries(calls).map(([name, member]: [string, unknown]) => {
    const signature = signatures[name];
    return [name, signature ? checkedCall(name, signature, member as Call) : member];
  });
  return Object.fromEntries(members) as Calls;
}

/** A refusal comes where any other failure of the call would: from its promise, or from its iterator. */
function checkedCall(name: string, signature: string, call: Call): Call {
  const [returns, ...parameters] = signature.split('|');
  const run: Call = (...args) => {
    for (const [position, given] of args.entries()) {
      const known = parameters[position];
      if (known) checkOptions(`${name}()`, given, known.split(' '));
      // `map` and `forEach` add a number and a list, which do no harm.
      else if (position >= parameters.length && isObject(given))
        throw invalidRequest(`${name}() takes no options as argument ${position + 1}.`);
    }
    return call(...args);
  };
  if (returns === 'value') return run;
  if (returns === 'promise') return async (...args) => await run(...args);
  return async function* (...args) {
    yield* run(...args) as AsyncGenerator;
  };
}

export function checkOptions(subject: string, given: unknown, known: readonly string[]): void {
  if (given === undefined || given === null) return;
  if (!isObject(given))
    throw invalidRequest(`${subject} takes its options as an object, and not as this ${kindOf(given)}.`);
  const field = Object.keys(given).find((name) => !known.includes(name));
  if (field === undefined) return;
  const nearest = nearMiss(field, known);
  const choices = known.length > 0 ? `Use one of: ${known.join(', ')}.` : 'Leave it out.';
  const hint = nearest ? `Did you mean "${nearest}"?` : choices;
  throw invalidRequest(`${subject} has no option "${field}". ${hint}`, { field, hint });
}

/** What the server would say, for a call that is refused before it is sent. */
export function invalidRequest(message: string, details?: { field: string; hint: string }): KalendsError {
  return new KalendsError({ code: 'INVALID_REQUEST', status: 400, message, ...details });
}

const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1);
const isObject = (value: unknown): value is object => kindOf(value) === 'Object';

/** The known name that `given` is most likely a misspelling of. Case and underscores do not count. */
function nearMiss(given: string, known: readonly string[]): string | undefined {
  const plain = (name: string): string => name.toLowerCase().replaceAll('_', '');
  const distances = known.map((name) => editDistance(plain(given), plain(name)));
  const least = Math.min(...distances);
  return least <= Math.ceil(given.length / 4) ? known[distances.indexOf(least)] : undefined;
}

function editDistance(left: string, right: string): number {
  let row = Array.from({ length: right.length + 1 }, (_, column) => column);
  for (const letter of left) {
    let [diagonal, before] = [Infinity, Infinity];
    row = row.map((above, column) => {
      before = Math.min(above + 1, before + 1, diagonal + (letter === right[column - 1] ? 0 : 1));
      diagonal = above;
      return before;
    });
  }
  return row[right.length] ?? 0;
}
