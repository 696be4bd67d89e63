import { groupBy, itemAt } from '../../collections.ts';
import { attempt, KalendsError, orThrow } from '../../errors.ts';
import { quote } from '../../json/stringify.ts';
import { readDocumentsAt, type DocumentRead } from '../../store/documents.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import type { Access, Permit } from '../access/access.ts';
import { keyCondition } from '../access/filter.ts';
import { readWithCatalog } from '../catalog/assumption.ts';
import type { Catalog, IndexDefinition } from '../catalog/catalog.ts';
import { hasType, settledTypeOf } from '../catalog/mapping-type.ts';
import { resolveOneIndex } from '../catalog/resolve.ts';
import type { Engine } from '../engine.ts';
import type { FoundDocument } from './document.ts';
import { routingFor } from './routing.ts';

export interface DocumentRef {
  /** An index, or an alias of one. */
  readonly index: string;
  readonly id: string;
  /** Under another mapping type than the index's, nothing is found. */
  readonly type?: string;
  readonly routing?: string;
  /** The document must be at this version, if it exists. */
  readonly version?: number | bigint;
}

export interface MultiGetRequest {
  /** The defaults for the references. */
  readonly index?: string;
  readonly routing?: string;
  readonly refs: readonly (Omit<DocumentRef, 'index'> & { readonly index?: string })[];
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

const MAX_REFS = 10_000;

export async function getDocument(
  engine: Engine,
  ref: DocumentRef,
  withSource = true,
): Promise<FoundDocument | undefined> {
  return orThrow(itemAt(await getDocuments(engine, { refs: [ref] }, withSource), 0).outcome);
}

export async function documentExists(engine: Engine, ref: DocumentRef): Promise<boolean> {
  return (await getDocument(engine, ref, false)) !== undefined;
}

/** One result for each reference, in order, with one read for each index. One that fails does not disturb the others. */
export async function getDocuments(
  engine: Engine,
  request: MultiGetRequest,
  withSource = true,
): Promise<GetResult[]> {
  const refs = completeRefs(request);
  const { access, place } = engine;
  return readWithCatalog(engine, (catalog, snapshot) =>
    readRefs({ catalog, snapshot, access }, refs, { withSource, countSource: place?.counterFor(refs) }),
  );
}

async function readRefs(
  { catalog, snapshot, access }: { catalog: Catalog; snapshot: Snapshot; access: Access },
  refs: readonly DocumentRef[],
  read: DocumentRead,
): Promise<GetResult[]> {
  const located = refs.map((ref) => ({ ref, index: attempt(() => locate(catalog, ref, access.read)) }));
  const reads = [...groupBy(located, ({ index }) => index)].map(async ([index, group]) => {
    const ids = group.map(({ ref }) => ref.id);
    return [
      index,
      index instanceof KalendsError
        ? undefined
        : await readDocumentsAt(snapshot, index, ids, {
            condition: keyCondition(access, index, Date.now()),
            ...read,
          }),
    ] as const;
  });
  const documents = new Map(await Promise.all(reads));

  const shown = new Set<unknown>();
  return located.map(({ ref, index }) => {
    if (index instanceof KalendsError)
      return { index: index.details.index ?? ref.index, id: ref.id, outcome: index };
    const stored = hasType(index, ref.type) ? documents.get(index)?.get(ref.id) : undefined;
    // A document that is asked for twice is read once, but printed twice.
    if (stored && shown.has(stored)) read.countSource?.(stored.source);
    shown.add(stored);
    return {
      index: index.name,
      type: settledTypeOf(index),
      id: ref.id,
      outcome: stored && checkVersion({ index, stored }, ref),
    };
  });
}

function completeRefs({ refs, ...defaults }: MultiGetRequest): DocumentRef[] {
  if (refs.length > MAX_REFS) {
    throw new KalendsError(
      'LIMIT_EXCEEDED',
      `A multi-get may ask for ${MAX_REFS} documents, and this one asks for ${refs.length}.`,
      {
        hint: 'Split it into several.',
      },
    );
  }
  return refs.map(({ index = defaults.index, routing = defaults.routing, ...ref }) => {
    if (index !== undefined) return { index, routing, ...ref };
    throw new KalendsError('INVALID_REQUEST', `The reference to ${quote(ref.id)} names no index.`, {
      field: 'index',
      hint: 'Name one there, or as the default of the request.',
    });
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
