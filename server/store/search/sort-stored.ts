import type { Document } from 'mongodb';
import { itemAt } from '../../collections.ts';
import { compareValues, type Value } from '../../mapping/values/value.ts';
import { conjunctsOf } from '../../query/condition.ts';
import type { FieldSortKey, SortKey } from '../../query/sort.ts';
import { lowestPath } from '../layout.ts';
import { StoredDocument, WITHOUT_TERMS } from '../rows.ts';
import { toFilter } from './filter.ts';
import { hintFor } from './hint.ts';
import type { FoundRow, HitRequest, PageStart } from './hits.ts';
import { type Matches, readMatches } from './scan.ts';

/** One contiguous part of the order, which MongoDB can read from an index without sorting. */
interface Stretch {
  readonly filter: Document;
  readonly sort: Record<string, 1 | -1>;
}

/** Whether the order is that of something in the row as it stands: one single-valued field, or the id. */
export function hasStoredKey({ keys, score }: HitRequest): boolean {
  const [key] = keys;
  if (!key || keys.length > 1) return false;
  if (key.kind === 'field') return !key.field.holdsSeveral && key.missingValue === undefined;
  return key.kind === 'id' || (key.kind === 'score' && typeof score === 'number');
}

/** The fast plan: read stretch after stretch until the page is full. Its cost does not grow with the page's depth. */
export async function findByStoredKey(matches: Matches, request: HitRequest): Promise<FoundRow[]> {
  const { index, condition } = matches;
  const key = itemAt(request.keys, 0);
  const stretches = key.kind === 'field' ? fieldStretches(key, request, matches) : idStretches(key, request);
  const hint = key.kind === 'field' && key.field.isMainDate ? hintFor(condition) : undefined;

  const found: FoundRow[] = [];
  for (const { filter, sort } of stretches) {
    const limit = request.limit - found.length;
    if (limit === 0) break;
    const settings = { sort, limit, batchSize: limit, hint, projection: WITHOUT_TERMS, allowDiskUse: true };
    const rows = await readMatches(matches, (database, options) =>
      database.documents(index).find({ $and: [toFilter(condition), filter] }, { ...options, ...settings }),
    );
    for (const row of rows) {
      const document = new StoredDocument(row);
      found.push({ document, values: [valueOf(key, document, request)] });
    }
  }
  return found;
}

function valueOf(key: SortKey, document: StoredDocument, { score }: HitRequest): Value | null {
  if (key.kind === 'field') return document.valuesOf(key.field)[0] ?? null;
  return key.kind === 'id' ? document.id : Number(score);
}

const beyond = (descending: boolean, value: Value, inclusive = false): Document => ({
  [`${descending ? '$lt' : '$gt'}${inclusive ? 'e' : ''}`]: value,
});

/** The documents that match `filter`, by id, from the start's tie on. */
function tieStretch(filter: Document, { idsDescend }: HitRequest, start?: PageStart): Stretch[] {
  const sort = { _id: idsDescend ? -1 : 1 } as const;
  if (!start) return [{ filter, sort }];
  return start.tie
    ? [{ filter: { ...filter, _id: beyond(idsDescend, start.tie.id, start.tie.inclusive) }, sort }]
    : [];
}

function idStretches(key: SortKey, request: HitRequest): Stretch[] {
  const { start, score } = request;
  const value = start?.values[0] ?? null;
  if (!start || value === null) return tieStretch({}, request);
  if (key.kind === 'id') {
    return tieStretch({}, request, { ...start, tie: start.tie ?? { id: String(value), inclusive: false } });
  }
  // Every match has the same score, which lies before the start, at it, or after it.
  const order = compareValues(Number(score), value) * (key.descending ? -1 : 1);
  return order < 0 ? [] : tieStretch({}, request, order === 0 ? start : undefined);
}

function fieldStretches(key: FieldSortKey, request: HitRequest, { condition }: Matches): Stretch[] {
  const { start, idsDescend } = request;
  const path = lowestPath(key.field);
  const sort = { [path]: key.descending ? -1 : 1, _id: idsDescend ? -1 : 1 } as const;
  const ties = (value: Value | null, from?: PageStart): Stretch[] =>
    tieStretch({ [path]: value }, request, from).map(({ filter }) => ({ filter, sort }));

  const isRequired = conjunctsOf(condition).some((clause) => 'field' in clause && clause.field === key.field);
  const missing = (from?: PageStart): Stretch[] => (isRequired ? [] : ties(null, from));
  // A comparison matches values of its own type only, so this leaves out the missing ones.
  const lowest = key.field.type === 'keyword' || key.field.type === 'ip' ? '' : -Infinity;
  const present = [{ filter: { [path]: { $gte: lowest } }, sort }];

  if (!start) return key.missingFirst ? [...missing(), ...present] : [...present, ...missing()];
  const value = start.values[0] ?? null;
  if (value === null) return [...missing(start), ...(key.missingFirst ? present : [])];
  const rest = { filter: { [path]: beyond(key.descending, value) }, sort };
  return [...ties(value, start), rest, ...(key.missingFirst ? [] : missing())];
}
