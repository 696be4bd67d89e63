import type { LenientlyIndexed } from '../../bson/index-leniently.ts';
import type { KalendsError } from '../../common/errors.ts';
import { attemptSteps, runSteps, type Steps } from '../../common/steps.ts';
import type { IndexedDocument } from '../../mapping/index-document.ts';

/** Only a lenient write has `problems`. */
export type Analyzed = IndexedDocument & Partial<Pick<LenientlyIndexed, 'problems'>>;

/**
 * Ends a write whose source is too large to be analyzed at once. Applying a write cannot wait, so the plan analyzes
 * the source with pauses, and then applies the write again with the result.
 */
export class LargeDocument extends Error {
  readonly #steps: Steps<Analyzed>;

  constructor(steps: Steps<Analyzed>) {
    super();
    this.#steps = steps;
  }

  analyze(): Promise<Analyzed | KalendsError> {
    return runSteps(attemptSteps(this.#steps));
  }
}
