import { KalendsError } from '../../../common/errors.ts';
import { dynamicUnder } from '../../../mapping/dynamic.ts';
import {
  checkRestricts,
  type LeafClause,
  leafClausesIn,
  standalone,
  unmappedNegatedList,
} from '../../../query/clauses.ts';
import { allOf, anyOf, not } from '../../../query/condition.ts';
import { describeCondition } from '../../../query/describe.ts';
import { keywordFieldOf } from '../../../query/field-names.ts';
import { restrictsNothing } from '../../../query/kind.ts';
import { Lookups } from '../../../query/lookups.ts';
import type { Query } from '../../../query/query.ts';
import { resolveQuery } from '../../../query/resolve.ts';
import type { Condition } from '../../../query/resolved.ts';
import type { Scope } from '../../../query/scope.ts';
import { countIn } from '../../../search/count.ts';
import { DEFAULT_MAX_LENGTH } from '../../../text/regexp/parse.ts';
import { withLookups } from '../../search/lookups.ts';
import type { Target } from '../../search/target.ts';

/** Refuses a by-query task whose query, or whose alias's filter, may take documents that it does not mean. */
export async function guardQuery(query: Query | undefined, targets: readonly Target[]): Promise<void> {
  const regexpLengths = targets.map(({ scope }) => scope.maxRegexpLength ?? 0);
  if (query) checkRestricts(query, Math.max(DEFAULT_MAX_LENGTH, ...regexpLengths));
  const searchedMappings = targets.map(({ index }) => index.mapping);
  for (const target of targets) {
    const { aliasFilter, scope } = target;
    // Skip an index that has no fields yet, since none of its documents has a value.
    if (scope.mapping.state.entries.length === 0 && dynamicUnder([], scope.mapping.options) !== 'false')
      continue;
    if (query) await checkLeaves(query, target, { ...scope, searchedMappings });
    if (!aliasFilter) continue;
    checkRestricts(aliasFilter, scope.maxRegexpLength);
    await checkLeaves(aliasFilter, target, { ...scope, strict: false, searchedMappings: undefined });
  }
}

async function checkLeaves(whole: Query, target: Target, searched: Scope): Promise<void> {
  for (const clause of leafClausesIn(whole)) {
    const { query, kind, isNegated } = clause;
    // A negation lets through all of an index that lacks its field.
    const scope =
      isNegated || kind.mayNegate ? { ...searched, searchedMappings: [searched.mapping] } : searched;
    checkWholeValues(clause, scope);
    const lookups = new Lookups();
    const { condition } = resolveQuery(query, { ...scope, strict: true }, lookups);
    if (!lookups.isOpen) checkExtent(clause, condition, scope);
    if (!query.strict) await checkStrictAndLenientAgree(standalone(clause), target);
    if (isNegated && lookups.values.isOpen) await checkLookup(standalone(clause), target);
  }
  const path = unmappedNegatedList(whole, searched.mapping);
  if (path === undefined) return;
  throw restrictsNothing(
    `a "nested" under "mustNot" on "${path}", which index "${searched.indexName}" does not map`,
    'Check the path, and name only the indexes that have it.',
    path,
  );
}

function checkWholeValues({ query, kind }: LeafClause, { mapping }: Scope): void {
  if (kind.compares !== 'wholeValues') return;
  const field = mapping.field(kind.field(query) ?? '');
  if (!field?.traits.isText || keywordFieldOf(field, 'equality', mapping)) return;
  const message = `Field "${field.path}" is of type text, where the term "acme" would also match "acme-labs".`;
  throw new KalendsError('INVALID_QUERY', message, {
    field: field.path,
    hint: 'Use a keyword field for whole values, or "match" for words.',
  });
}

/**
 * Refuses a clause whose lenient and strict readings match different documents. Elasticsearch reads a term on a text
 * field as one word, and a month as its first day.
 */
async function checkStrictAndLenientAgree(query: Query, target: Target): Promise<void> {
  const { reader, scope, visible } = target;
  const readAs = (strict: boolean): Promise<Condition> =>
    withLookups(
      target,
      (lookups) => resolveQuery(query, { ...scope, strict, searchedMappings: undefined }, lookups).condition,
    );
  const [meant, read] = [await readAs(true), await readAs(false)];
  const [meantText, readText] = [
    describeCondition(meant, scope.mapping),
    describeCondition(read, scope.mapping),
  ];
  const onlyOne = anyOf([allOf([meant, not(read)]), allOf([read, not(meant)])]);
  if (meantText === readText || (await countIn({ reader, condition: allOf([visible, onlyOne]) })) === 0)
    return;
  throw new KalendsError(
    'INVALID_QUERY',
    `A clause seems to say ${meantText}, but would be read as ${readText}.`,
    {
      hint: 'Name the keyword multi-field for whole values, use "match" for words, and write a date with its day.',
    },
  );
}

/** Refuses a clause that resolves to all documents, or under a negation to none, without having asked for that. */
function checkExtent({ query, kind, isNegated }: LeafClause, condition: Condition, scope: Scope): void {
  if (condition.kind === kind.asksFor(query) || kind.field(query) === '_index') return;
  const name = `a "${query.kind}"`;
  const hint = 'Look for a text or a value that was empty, and for a field that is not mapped.';
  if (isNegated && condition.kind === 'none')
    throw restrictsNothing(
      `${name} under "mustNot" that can match nothing in index "${scope.indexName}"`,
      hint,
    );
  if (!isNegated && condition.kind === 'all')
    throw restrictsNothing(`${name} that matches all of index "${scope.indexName}"`, hint);
}

async function checkLookup(query: Query, target: Target): Promise<void> {
  const { condition } = await withLookups(target, (lookups) => resolveQuery(query, target.scope, lookups));
  if (condition.kind !== 'none') return;
  throw restrictsNothing(
    `a "${query.kind}" under "mustNot" that finds no values`,
    'Check its "id" and its "path".',
  );
}
