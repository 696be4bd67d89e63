import type { Target } from '../../search/target.ts';
import type { Bucketing } from '../kind.ts';
import type { ValuesOptions } from '../options.ts';
import { checkSourceCount, groupingOf, partsOf, type Source, sourceFrom } from '../tuples.ts';
import { planTerms, planTop, type TermsOptions, type TopOptions } from './terms.ts';

export interface MultiTermsOptions extends TopOptions {
  readonly terms: readonly (ValuesOptions & Pick<TermsOptions, 'dropsNanos'>)[];
}

/** A bucket for each of the top combinations of some fields' values. */
export async function planMultiTerms(
  options: MultiTermsOptions,
  targets: readonly Target[],
): Promise<Bucketing> {
  checkSourceCount('terms', options.terms.length, 2);
  const sources: Source[] = [];
  for (const term of options.terms)
    sources.push(sourceFrom(term.field ?? '_script', await planTerms(term, targets), term, targets));
  const top = await planTop(groupingOf(sources), options, targets);
  return { ...top, labelOf: (key) => ({ parts: partsOf(key, sources) }) };
}
