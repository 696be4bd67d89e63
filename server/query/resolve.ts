import { KalendsError } from '../errors.ts';
import { matchesGlob } from '../glob.ts';
import { parseMinimumShouldMatch } from '../text/minimum-should-match.ts';
import { ALL, allOf, anyOf, atLeast, type Condition, NONE, not } from './condition.ts';
import { metadataExists } from './metadata.ts';
import type { BoolQuery, Query } from './query.ts';
import { resolveTerm, resolveTerms } from './resolve-equality.ts';
import { resolveRange, resolveTimeOfDay } from './resolve-range.ts';
import type { Scope } from './scope.ts';
import { constant, type ResolvedQuery, whenMatched } from './score.ts';

/** Resolves a query against one index: its fields, its dates and its scores. A field that is not mapped matches nothing. */
export function resolveQuery(query: Query, scope: Scope, outerBoost = 1): ResolvedQuery {
  const boost = outerBoost * checkedBoost(query.boost);
  const scored = (condition: Condition): ResolvedQuery => ({ condition, score: constant(boost) });
  switch (query.kind) {
    case 'matchAll':
      return scored(ALL);
    case 'matchNone':
      return scored(NONE);
    case 'ids':
      return scored(query.values.length === 0 ? NONE : { kind: 'ids', ids: query.values });
    case 'exists':
      return scored(resolveExists(query.field, scope));
    case 'term':
      return resolveTerm(query, scope, boost);
    case 'terms':
      return resolveTerms(query, scope, boost);
    case 'range':
      return resolveRange(query, scope, boost);
    case 'timeOfDay':
      return resolveTimeOfDay(query, scope, boost);
    case 'bool':
      return resolveBool(query, scope, boost);
  }
}

function checkedBoost(boost = 1): number {
  if (boost >= 0 && Number.isFinite(boost)) return boost;
  throw new KalendsError('INVALID_QUERY', `A boost cannot be ${boost}.`, {
    field: 'boost',
    value: boost,
    hint: 'Use a number between 0 and 1 to lower a score.',
  });
}

/** An object exists when any field in it does. */
function resolveExists(pattern: string, { mapping }: Scope): Condition {
  const metadata = metadataExists(pattern);
  if (metadata) return metadata;
  const named = mapping.field(pattern);
  if (named && !named.isIndexed) {
    throw new KalendsError(
      'INVALID_QUERY',
      `Field "${pattern}" is kept in the source alone, so it cannot be found.`,
      {
        field: pattern,
        hint: 'Map the field with "index" or "doc_values" on.',
      },
    );
  }
  const fields = named
    ? [named]
    : mapping.fields.filter(({ path }) => matchesGlob(pattern, path) || matchesGlob(`${pattern}.*`, path));
  return anyOf(fields.filter((field) => field.isIndexed).map((field) => ({ kind: 'exists', field })));
}

function resolveBool(query: BoolQuery, scope: Scope, boost: number): ResolvedQuery {
  const resolveAll = (clauses: readonly Query[] = []): ResolvedQuery[] =>
    clauses.map((clause) => resolveQuery(clause, scope, boost));
  const conditionsOf = (clauses: readonly ResolvedQuery[]): Condition[] =>
    clauses.map(({ condition }) => condition);
  const [must, filter] = [resolveAll(query.must), resolveAll(query.filter)];
  const [should, mustNot] = [resolveAll(query.should), resolveAll(query.mustNot)];
  const required = [...must, ...filter];
  if (required.length + should.length + mustNot.length === 0)
    return { condition: ALL, score: constant(boost) };

  // With nothing else required, one optional clause has to match.
  const fewest = required.length === 0 && should.length > 0 ? 1 : 0;
  const asked =
    query.minimumShouldMatch === undefined
      ? 0
      : parseMinimumShouldMatch(query.minimumShouldMatch)(should.length);
  const optional = atLeast(Math.max(fewest, asked), conditionsOf(should));
  return {
    condition: allOf([...conditionsOf(required), optional, not(anyOf(conditionsOf(mustNot)))]),
    score: { kind: 'sum', parts: [...must.map(({ score }) => score), ...should.map(whenMatched)] },
  };
}
