import { attempt, isFailure, KalendsError } from '../../common/errors.ts';
import { quote } from '../../json/stringify.ts';
import type { Mapping } from '../../mapping/mapping.ts';
import { kindOf, QUERY_KINDS } from '../../query/all-kinds.ts';
import {
  checkRestricts,
  clausesIn,
  type LeafClause,
  leafClausesIn,
  unmappedNegatedList,
} from '../../query/clauses.ts';
import { ALL, NONE } from '../../query/condition.ts';
import { keywordFieldOf } from '../../query/field-names.ts';
import { certainMatches } from '../../query/leaves.ts';
import { Lookups } from '../../query/lookups.ts';
import type { Query } from '../../query/query.ts';
import { resolveQuery } from '../../query/resolve.ts';
import type { Condition } from '../../query/resolved.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { scopeOf } from '../catalog/scope.ts';
import type { Access } from './access.ts';
import { wholeOf } from './fields.ts';

/** The documents of an index that the caller's key lets through. */
export function keyCondition({ key }: Access, index: IndexDefinition, now: number): Condition {
  if (!key?.filter) return ALL;
  const { filter } = key;
  const condition = attempt(() => {
    checkShape(filter);
    return resolveKeyFilter(filter, wholeOf(index), now);
  });
  if (!isFailure(condition)) return condition;
  const message = `The filter of the API key does not fit index "${index.name}".`;
  // The cause may name a hidden field.
  if (key.fields) {
    const hint = 'Have the key made again, which shows the cause.';
    throw new KalendsError('FORBIDDEN', message, { index: index.name, hint });
  }
  throw new KalendsError('FORBIDDEN', `${message} ${condition.message}`, {
    ...condition.details,
    index: index.name,
  });
}

/** Throws unless a key can have this filter, and it fits these indexes. */
export function checkKeyFilter(filter: Query, indexes: readonly IndexDefinition[], now: number): void {
  checkShape(filter);
  for (const index of indexes) resolveKeyFilter(filter, index, now);
}

/** Refuses the kinds and options that no key may have, and a filter that hides nothing. */
function checkShape(filter: Query): void {
  for (const { query } of clausesIn(filter)) {
    const kind = kindOf(query);
    if (kind.keyFilter === 'refused') throw unfit(`a ${quote(query.kind)} query`);
    if ('clauses' in kind) continue;
    if (kind.compares !== 'nothing' && kind.field(query) === undefined)
      throw unfit('a query that names no field');
    const { refusedOptions } = kind.keyFilter;
    const refused = Object.entries(query).find(([name, value]) => refusedOptions.includes(name) && value);
    if (refused) throw unfit(quote(refused[0]));
  }
  checkRestricts(filter);
  if (matchesAll(filter)) throw hidesNothing();
}

function matchesAll(query: Query): boolean {
  const kind = kindOf(query);
  if (!('clauses' in kind)) return kind.asksFor(query) === 'all';
  return kind.keyFilter !== 'refused' && kind.keyFilter.matchesAll(query, matchesAll);
}

type FieldClause = LeafClause & { readonly field: string };

function resolveKeyFilter(filter: Query, index: IndexDefinition, now: number): Condition {
  const { mapping } = index;
  const leaves = leafClausesIn(filter).flatMap((clause): FieldClause[] => {
    const field = clause.kind.field(clause.query);
    return field === undefined ? [] : [{ field, ...clause }];
  });
  for (const leaf of leaves) checkWholeValues(leaf, mapping);
  // A field that is not mapped matches nothing, so its negation would let everything through.
  const isUnmapped = ({ kind, field }: FieldClause): boolean =>
    field !== '_id' &&
    !mapping.field(field) &&
    !(kind.compares === 'presence' && hasFieldsUnder(field, mapping));
  if (leaves.some((leaf) => leaf.isNegated && isUnmapped(leaf))) return NONE;
  if (unmappedNegatedList(filter, mapping) !== undefined) return NONE;
  const lookups = new Lookups();
  const { condition } = resolveQuery(filter, scopeOf(index, now), lookups);
  // Nothing answers a lookup here, so it would match nothing, and its negation everything.
  if (lookups.isOpen) throw unfit('a query that depends on other documents');
  if (condition.kind === 'all' && !leaves.some(({ field }) => field === '_index')) throw hidesNothing();
  return certainMatches(condition, mapping);
}

const hasFieldsUnder = (name: string, { fields }: Mapping): boolean =>
  fields.some(({ path }) => path.startsWith(`${name}.`));

/** Refuses a query that would compare the single words of a text field. */
function checkWholeValues({ query, kind, field: name }: FieldClause, mapping: Mapping): void {
  const field = mapping.field(name);
  if (!field?.traits.isText || kind.compares === 'presence') return;
  const keyword = keywordFieldOf(field, 'equality', mapping);
  if (keyword && query.strict && kind.compares === 'wholeValues') return;
  const message = `Field "${name}" is of type text, where "acme" would also match "acme-labs".`;
  throw new KalendsError('INVALID_QUERY', message, {
    field: name,
    hint: `Filter on a keyword field, such as "${keyword?.path ?? `${name}.keyword`}".`,
  });
}

function hidesNothing(): KalendsError {
  return new KalendsError('INVALID_QUERY', 'The filter matches every document.', {
    field: 'filter',
    hint: 'Leave it out for a key that sees them all.',
  });
}

function unfit(what: string): KalendsError {
  const fieldKinds = Object.entries(QUERY_KINDS)
    .filter(([, kind]) => kind.keyFilter !== 'refused' && 'compares' in kind && kind.compares !== 'nothing')
    .map(([name]) => name);
  return new KalendsError('INVALID_QUERY', `The filter of an API key cannot have ${what}.`, {
    field: 'filter',
    hint: `Use ids, or ${fieldKinds.join(', ')} with a field, and combine them with bool or nested.`,
  });
}
