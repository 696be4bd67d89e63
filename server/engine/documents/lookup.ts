import { groupBy, itemAt } from '../../common/collections.ts';
import { attempt, isFailure, KalendsError } from '../../common/errors.ts';
import { quote } from '../../json/stringify.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import type { Permit } from '../access/access.ts';
import type { Catalog, IndexDefinition } from '../catalog/catalog.ts';
import { fixedMappingTypeOf, hasMappingType } from '../catalog/mapping-type.ts';
import { resolveOneIndex } from '../catalog/resolve.ts';
import type { FreshOption, FreshRead } from '../fresh/fresh-read.ts';
import type { FoundDocument } from './document.ts';
import { type FilteredRead, readFiltered } from './filtered.ts';
import { routingFor } from './routing.ts';

export interface DocumentRef extends FreshOption {
  /** An index, or an alias of one. */
  readonly index: string;
  readonly id: string;
  /** Under another mapping type than the index's, nothing is found. */
  readonly type?: string;
  readonly routing?: string;
  /** The document must be at this version, if it exists. */
  readonly version?: number | bigint;
}

export interface Lookup {
  readonly ref: DocumentRef;
  /** The right of the caller who asked, since one read may serve several callers. */
  readonly permit: Permit;
  readonly freshRead: FreshRead;
}

export interface GetResult {
  /** The index's own name, once the reference has been resolved. */
  readonly index: string;
  /** The mapping type of that index, if it has settled on one. */
  readonly type?: string;
  readonly id: string;
  /** Undefined when the index holds no such id. */
  readonly outcome: FoundDocument | KalendsError | undefined;
}

/** One result for each look-up, in order, with one read for each index. One that fails does not disturb the others. */
export async function lookUp(
  catalog: Catalog,
  snapshot: Snapshot,
  lookups: readonly Lookup[],
  readOf: (index: IndexDefinition) => FilteredRead,
  mayWait = true,
): Promise<GetResult[]> {
  const located = lookups.map(({ ref, permit, freshRead }) => ({
    ref,
    freshRead,
    index: attempt(() => locate(catalog, ref, permit)),
  }));
  const waiting = located.filter(({ index, freshRead }) => !isFailure(index) && !freshRead.mayRead(index));
  if (!mayWait && waiting.length > 0) throw new Error('A get has yet to wait for its follower.');
  for (const [freshRead, group] of groupBy(waiting, ({ freshRead }) => freshRead)) {
    const admitted = await freshRead.admitEach(
      group.map(({ index }) => index),
      snapshot,
    );
    group.forEach((one, at) => (one.index = itemAt(admitted, at)));
  }
  const reads = [...groupBy(located, ({ index }) => index)].map(async ([index, group]) => {
    const ids = group.map(({ ref }) => ref.id);
    return [
      index,
      isFailure(index) ? undefined : await readFiltered(snapshot, index, ids, readOf(index)),
    ] as const;
  });
  const documents = new Map(await Promise.all(reads));

  return located.map(({ ref, index }) => {
    if (isFailure(index)) return { index: index.details.index ?? ref.index, id: ref.id, outcome: index };
    const stored = hasMappingType(index, ref.type) ? documents.get(index)?.get(ref.id) : undefined;
    return {
      index: index.name,
      type: fixedMappingTypeOf(index),
      id: ref.id,
      outcome: stored && checkVersion({ index, stored }, ref),
    };
  });
}

export function locate(
  catalog: Catalog,
  { index, id, routing }: DocumentRef,
  permit: Permit,
): IndexDefinition {
  const named = resolveOneIndex(catalog, index, permit);
  routingFor(named, id, routing);
  return named.index;
}

export function checkVersion(
  found: FoundDocument,
  { id, version }: DocumentRef,
): FoundDocument | KalendsError {
  if (version === undefined || version === found.stored.version) return found;
  return new KalendsError(
    'VERSION_CONFLICT',
    `Document ${quote(id)} is at version ${found.stored.version}, not ${version}.`,
    {
      index: found.index.name,
      field: 'version',
      value: version,
      hint: 'Only the latest version is kept. Leave out "version" to read it.',
    },
  );
}
