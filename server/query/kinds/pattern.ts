import { quote } from '../../json/stringify.ts';
import { type Field, isTextField } from '../../mapping/field.ts';
import { matchesEveryTerm } from '../../text/regexp.ts';
import type { RegexpOptions } from '../../text/regexp/parse.ts';
import { MATCHES_NOTHING } from '../combine.ts';
import { type LeafKind, restrictsNothing } from '../kind.ts';
import type { Query } from '../query.ts';
import type { Resolution } from '../resolution.ts';
import type { ResolvedQuery } from '../resolved.ts';
import { fieldError, type Scope } from '../scope.ts';
import { termLevelField } from '../text/fields.ts';
import { matchPattern, normalizePattern, type Pattern } from '../text/patterns.ts';
import { normalized } from '../text/terms.ts';

interface PatternQuery {
  readonly field: string;
  readonly value: string;
  readonly caseInsensitive?: boolean;
}

declare module '../query.ts' {
  interface QueryMembers {
    prefix: PatternQuery;
    wildcard: PatternQuery;
    regexp: PatternQuery & RegexpOptions;
  }
}

type PatternKind = Pattern['kind'];

function fitsEveryTerm(query: Query<PatternKind>, maxRegexpLength: number | undefined): boolean {
  if (query.kind === 'regexp') return matchesEveryTerm(query.value, query, maxRegexpLength);
  return query.kind === 'prefix' ? query.value === '' : /^\*+$/.test(query.value);
}

const ANY_PATTERN: Omit<LeafKind<PatternKind>, 'keyFilter'> = {
  resolve: resolvePattern,
  field: ({ field }) => field,
  compares: 'terms',
  asksFor: () => 'some',
  mayNegate: false,
  checkRestricts(query, _isNegated, maxRegexpLength) {
    if (!fitsEveryTerm(query, maxRegexpLength)) return;
    const { kind, field, value } = query;
    throw restrictsNothing(
      `the ${kind} ${quote(value)}, which any value of "${field}" fits`,
      'Use "exists" if that is what you mean.',
      field,
    );
  },
};

export const PREFIX_KIND: LeafKind<'prefix'> = { ...ANY_PATTERN, keyFilter: { refusedOptions: [] } };
export const WILDCARD_KIND: LeafKind<'wildcard'> = { ...ANY_PATTERN, keyFilter: { refusedOptions: [] } };
// A regular expression is expanded against the index's terms, so it depends on other documents.
export const REGEXP_KIND: LeafKind<'regexp'> = { ...ANY_PATTERN, keyFilter: 'refused' };

function resolvePattern(query: Query<PatternKind>, resolution: Resolution): ResolvedQuery {
  const field = termLevelField(query, resolution);
  if (!field) return MATCHES_NOTHING;
  if (isTextField(field) && !query.caseInsensitive) {
    const analyzed = normalizePattern(query, (text) => field.analyzers.index.normalize(text));
    checkPattern(field, query.value, analyzed.value, resolution);
  }
  return matchPattern(
    field,
    normalizePattern(query, (text) => normalized(field, text)),
    resolution,
  );
}

/** In a strict scope, refuses a pattern that the field's filters would change, such as one with capitals. */
function checkPattern(field: Field, given: string, analyzed: string, { strict }: Scope): void {
  if (!strict || analyzed === given) return;
  throw fieldError(
    field,
    `Field "${field.path}" is of type text, and none of its words can fit ${quote(given)}.`,
    `Write ${quote(analyzed)} to match words, or name a keyword field such as "${field.path}.keyword".`,
  );
}
