import { type Condition, conjunctsOf } from '../../query/condition.ts';
import type { DOCUMENT_INDEXES } from '../layout.ts';

/** Past this, MongoDB no longer merges the sorted runs of several terms. */
const MAX_MERGED_TERMS = 200;

/**
 * The MongoDB index that is certain to serve a condition best, if there is one. MongoDB's own choice
 * costs a trial run, and a plan that it cached for a rare term can be ruinous for a common one.
 */
export function hintFor(condition: Condition): keyof typeof DOCUMENT_INDEXES | undefined {
  const others = conjunctsOf(condition).filter((clause) => !isOnMainDate(clause));
  const [only] = others;
  if (only === undefined) return condition.kind === 'all' ? undefined : 'at';
  return others.length === 1 && only.kind === 'terms' && only.terms.length <= MAX_MERGED_TERMS
    ? 'terms'
    : undefined;
}

function isOnMainDate(clause: Condition): boolean {
  if (clause.kind === 'anyOf') return clause.clauses.every(isOnMainDate);
  return (
    (clause.kind === 'range' || clause.kind === 'values') &&
    !!clause.field.isMainDate &&
    !clause.field.holdsSeveral
  );
}
