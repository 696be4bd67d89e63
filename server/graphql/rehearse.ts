import type { GraphQLResolveInfo } from 'graphql';
import type { Context } from './builder.ts';
import { readAhead, type Selected } from './selection.ts';

interface Step {
  readonly field: Selected;
  readonly next: readonly Step[];
}

/**
 * Tries the selection on a value that a resolver is about to return, and throws what the executor would meet only
 * once the resolver's work is done for good. Fields with no arguments cannot be asked wrongly, and are passed over.
 */
export async function rehearse<Value>(
  value: Value,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Value> {
  await take(stepsUnder(readAhead(info)), value, context);
  return value;
}

function stepsUnder(parent: Selected): Step[] {
  return parent
    .children()
    .map((field) => ({ field, next: stepsUnder(field) }))
    .filter(({ field, next }) => field.takesArguments || next.length > 0);
}

async function take(steps: readonly Step[], source: unknown, context: Context): Promise<void> {
  for (const { field, next } of steps) {
    const result = await field.resolve(source, context);
    if (next.length > 0) for (const item of [result ?? []].flat()) await take(next, item, context);
  }
}
