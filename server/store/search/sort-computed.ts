import { MaxKey, MinKey } from 'mongodb';
import type { Value } from '../../mapping/values/value.ts';
import type { SortKey } from '../../query/sort.ts';
import { type DocumentRow, lowestPath } from '../layout.ts';
import { StoredDocument, WITHOUT_TERMS } from '../rows.ts';
import { type Expression, literal } from './expression.ts';
import type { FoundRow, HitRequest, PageStart } from './hits.ts';
import { aggregateMatches, highestOf, type Matches } from './scan.ts';

type KeyedRow = DocumentRow & { keys: Record<string, Value | MinKey | MaxKey> };

/** The plain plan: compute every match's sort values, and keep the first. It serves any sort. */
export async function findByComputedKeys(matches: Matches, request: HitRequest): Promise<FoundRow[]> {
  const { keys, idsDescend, score, start, limit } = request;
  const byKey = <Item>(itemOf: (key: SortKey) => Item, prefix = ''): Record<string, Item> =>
    Object.fromEntries(keys.map((key, position) => [`${prefix}k${position}`, itemOf(key)]));

  const rows = await aggregateMatches<KeyedRow>(matches, [
    { $set: { keys: byKey((key) => valueOf(key, score)) } },
    ...(start ? [{ $match: { $expr: isAfter(request, start) } }] : []),
    { $project: WITHOUT_TERMS },
    { $sort: { ...byKey((key) => (key.descending ? -1 : 1), 'keys.'), _id: idsDescend ? -1 : 1 } },
    { $limit: limit },
  ]);
  return rows.map(({ keys: values, ...row }) => ({
    document: new StoredDocument(row),
    values: Object.values(values).map((value) => (typeof value === 'object' ? null : value)),
  }));
}

/** MongoDB sorts a missing value first. These two sort before and after everything. */
const missingAs = ({ descending, missingFirst }: SortKey): MinKey | MaxKey =>
  missingFirst === descending ? new MaxKey() : new MinKey();

function valueOf(key: SortKey, score: Expression = 0): Expression {
  switch (key.kind) {
    case 'id':
      return '$_id';
    case 'score':
      return typeof score === 'number' ? literal(score) : score;
    case 'absent':
      return literal(missingAs(key));
    case 'field': {
      const value = key.mode === 'max' ? highestOf(key.field) : `$${lowestPath(key.field)}`;
      return { $ifNull: [value, literal(key.missingValue ?? missingAs(key))] };
    }
  }
}

function isAfter({ keys, idsDescend }: HitRequest, { values, tie }: PageStart): Expression {
  const afterTie = tie
    ? { [`${idsDescend ? '$lt' : '$gt'}${tie.inclusive ? 'e' : ''}`]: ['$_id', literal(tie.id)] }
    : false;
  return keys.reduceRight<Expression>((whenEqual, key, position) => {
    const pair = [`$keys.k${position}`, literal(values[position] ?? missingAs(key))];
    return { $cond: [{ $eq: pair }, whenEqual, { [key.descending ? '$lt' : '$gt']: pair }] };
  }, afterTie);
}
