import type { CompiledScript, ScriptContext } from './compile.ts';
import { Thrown } from './runtime/exception.ts';
import { LimitReached, resetMeter } from './runtime/meter.ts';
import { scriptError } from './script-error.ts';

const MAX_MESSAGE_LENGTH = 1000;

/** Meters all of one run: making its variables, the script itself, and reading what it left. */
export function run<Result>(script: CompiledScript, context: ScriptContext, work: () => Result): Result {
  if (script.context !== context)
    throw new TypeError(`A script for ${script.context} was run for ${context}.`);
  resetMeter();
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitReached) throw scriptError('SCRIPT_RUNTIME_ERROR', script.source, error);
    if (!(error instanceof Thrown)) throw error;
    const { type, message } = error.exception;
    throw scriptError('SCRIPT_RUNTIME_ERROR', script.source, {
      offset: error.offset,
      message: message === null ? type : `${type}: ${message.slice(0, MAX_MESSAGE_LENGTH).toWellFormed()}`,
      hint: error.hint?.(),
    });
  }
}
