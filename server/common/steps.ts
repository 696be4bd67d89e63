import { isFailure, type KalendsError } from './errors.ts';
import { Pacer } from './pace.ts';

// Pure code cannot wait, so work that may be long is a generator, which yields wherever it may be paused. That costs
// time, so a function named `…InSteps` stands beside a plain one that gives the same result for ordinary sizes.

export type Steps<Result> = Generator<void, Result, void>;

/** How many cheap items one step takes. */
const STEP_SIZE = 2048;

export async function runSteps<Result>(steps: Steps<Result>, pacer = new Pacer()): Promise<Result> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    if (pacer.isDue) await pacer.pause();
  }
}

/** Runs them with no pause. */
export function finishSteps<Result>(steps: Steps<Result>): Result {
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

/** As `attempt`: a failure becomes the result. */
export function* attemptSteps<Result>(steps: Steps<Result>): Steps<Result | KalendsError> {
  try {
    return yield* steps;
  } catch (error) {
    if (isFailure(error)) return error;
    throw error;
  }
}

export function* forEachInSteps<Item>(items: Iterable<Item>, visit: (item: Item) => void): Steps<void> {
  let count = 0;
  for (const item of items) {
    visit(item);
    if (++count % STEP_SIZE === 0) yield;
  }
}

export function* slicesOf<Item>(items: readonly Item[]): Generator<Item[]> {
  for (let from = 0; from < items.length; from += STEP_SIZE) yield items.slice(from, from + STEP_SIZE);
}

type Order<Item> = (left: Item, right: Item) => number;

/** A stable merge sort, into a new list. */
export function* sortInSteps<Item>(items: readonly Item[], order: Order<Item>): Steps<Item[]> {
  if (items.length <= STEP_SIZE) {
    yield;
    return items.toSorted(order);
  }
  const middle = items.length >>> 1;
  const left = yield* sortInSteps(items.slice(0, middle), order);
  const right = yield* sortInSteps(items.slice(middle), order);
  const merged: Item[] = [];
  for (let first = 0, second = 0; merged.length < items.length;) {
    const takesLeft =
      second === right.length ||
      (first < left.length && order(left[first] as Item, right[second] as Item) <= 0);
    if (merged.push((takesLeft ? left[first++] : right[second++]) as Item) % STEP_SIZE === 0) yield;
  }
  return merged;
}
