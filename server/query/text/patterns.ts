import { sumOf } from '../../common/collections.ts';
import { termKey } from '../../mapping/field-values.ts';
import type { Field } from '../../mapping/field.ts';
import { compileRegexp, normalizeRegexp } from '../../text/regexp.ts';
import type { RegexpOptions } from '../../text/regexp/parse.ts';
import {
  escapeWildcard,
  literalPrefix,
  matchesWildcard,
  normalizeWildcard,
  parseWildcard,
} from '../../text/wildcard.ts';
import { keysStartingWith, withAnyTerm } from '../condition.ts';
import type { Resolution } from '../resolution.ts';
import type { Condition, ResolvedQuery } from '../resolved.ts';
import { checkTermCount } from '../scope.ts';
import { boostOf, constant } from '../score.ts';
import { requireStrings } from './terms.ts';

export interface Pattern extends RegexpOptions {
  readonly kind: 'prefix' | 'wildcard' | 'regexp';
  readonly value: string;
}

const USES = { prefix: 'by a prefix', wildcard: 'by a wildcard', regexp: 'by a regular expression' };

/** Applies `normalize` to the characters of a pattern that stand for themselves. */
export function normalizePattern(pattern: Pattern, normalize: (text: string) => string): Pattern {
  const { kind, value } = pattern;
  if (kind === 'prefix') return { ...pattern, value: normalize(value) };
  return { ...pattern, value: (kind === 'wildcard' ? normalizeWildcard : normalizeRegexp)(value, normalize) };
}

/** The terms that fit a pattern, which has been normalized. Every match scores the same. */
export function matchPattern(field: Field, pattern: Pattern, resolution: Resolution): ResolvedQuery {
  resolution.countClauses(1);
  requireStrings(field, USES[pattern.kind]);
  return { condition: conditionOf(field, pattern, resolution), score: constant(boostOf(field)) };
}

function conditionOf(
  field: Field,
  { kind, value, caseInsensitive = false, flags }: Pattern,
  resolution: Resolution,
): Condition {
  switch (kind) {
    case 'prefix':
      return caseInsensitive
        ? wildcardCondition(field, `${escapeWildcard(value)}*`, true)
        : { kind: 'termRange', range: keysStartingWith(termKey(field, value)) };
    case 'wildcard':
      return wildcardCondition(field, value, caseInsensitive);
    case 'regexp': {
      const regexp = compileRegexp(value, { caseInsensitive, flags }, resolution.maxRegexpLength);
      const candidates = resolution.lookups.terms.ask({
        range: keysStartingWith(termKey(field, regexp.prefix)),
      });
      resolution.countSteps(regexp.setupSteps + sumOf(candidates, ({ length }) => length) * regexp.size);
      const terms = candidates.filter((key) => regexp.matches(key.slice(field.prefix.length)));
      checkTermCount(field.path, terms.length, resolution);
      return withAnyTerm(terms);
    }
  }
}

export function wildcardCondition(field: Field, pattern: string, caseInsensitive: boolean): Condition {
  const wildcard = parseWildcard(pattern, caseInsensitive);
  return {
    kind: 'termPattern',
    wildcard: pattern,
    range: keysStartingWith(termKey(field, literalPrefix(wildcard))),
    matches: (key) =>
      key.startsWith(field.prefix) && matchesWildcard(wildcard, key.slice(field.prefix.length)),
  };
}
