// Painless scripts. syntax/ parses a source, and compiler/ turns the tree into closures. Those work on the values of
// runtime/, and call the Java methods of library/. Nothing is handed to `eval`, and every run is metered (limits.ts).
// update-context.ts, index-context.ts and search-context.ts run a compiled script on a document, and
// bucket-context.ts on the numbers of buckets.
import { LRUCache } from 'lru-cache';
import { getOrCreate } from '../common/collections.ts';
import { compileProgram } from './compiler/program.ts';
import { LIMITS } from './limits.ts';
import type { Value } from './runtime/values.ts';
import { CompileFailure, scriptError } from './script-error.ts';
import { parseProgram } from './syntax/parse.ts';
import type { Program } from './syntax/tree.ts';

/** The variables of each context, in the order in which `main` takes them. */
const VARIABLES = {
  update: ['params', 'ctx'],
  index: ['params', '_doc', '_old_doc'],
  filter: ['params', 'doc'],
  score: ['params', 'doc', '_score'],
  aggs: ['params', 'doc', '_score', '_value'],
  bucket: ['params'],
  window: ['params', 'values'],
} as const;

export type ScriptContext = keyof typeof VARIABLES;
export const SCRIPT_CONTEXTS = Object.keys(VARIABLES) as ScriptContext[];

export interface CompiledScript {
  readonly source: string;
  readonly context: ScriptContext;
  /** Whether it names `_score`, so that a sort has to compute it. */
  readonly readsScore: boolean;
  readonly main: (variables: readonly Value[]) => Value;
}

const MAX_CACHED_SCRIPTS = 200;
/** Closures take some hundred times the room of their source. */
const MAX_CACHED_CHARACTERS = 4 * LIMITS.sourceLength;

const cache = new LRUCache<string, CompiledScript>({
  max: MAX_CACHED_SCRIPTS,
  maxSize: MAX_CACHED_CHARACTERS,
  // lru-cache refuses a size of 0.
  sizeCalculation: ({ source }) => source.length || 1,
});

export function compileScript(source: string, context: ScriptContext): CompiledScript {
  return getOrCreate(cache, `${context} ${source}`, () => compile(source, context));
}

/** For a script whose context is not known yet. */
export function checkSyntax(source: string): void {
  withProgram(source, () => undefined);
}

function compile(source: string, context: ScriptContext): CompiledScript {
  return {
    source,
    context,
    readsScore: (context === 'score' || context === 'aggs') && /\b_score\b/.test(source),
    main: withProgram(source, (program) => compileProgram(program, VARIABLES[context])),
  };
}

function withProgram<Result>(source: string, use: (program: Program) => Result): Result {
  try {
    if (source.length > LIMITS.sourceLength) {
      const message = `The script is longer than ${LIMITS.sourceLength} characters.`;
      throw new CompileFailure(LIMITS.sourceLength, message, 'Pass data in params.');
    }
    return use(parseProgram(source));
  } catch (error) {
    throw error instanceof CompileFailure ? scriptError('SCRIPT_COMPILE_ERROR', source, error) : error;
  }
}
