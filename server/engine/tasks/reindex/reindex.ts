import { itemAt } from '../../../common/collections.ts';
import { KalendsError } from '../../../common/errors.ts';
import type { SourceFilter } from '../../../json/source-filter.ts';
import { presentPosition } from '../../../store/change-feed.ts';
import { newIndexId } from '../../../store/index-storage.ts';
import type { Permit } from '../../access/access.ts';
import type { Catalog, IndexDefinition } from '../../catalog/catalog.ts';
import { resolveDatedName } from '../../catalog/dated-names.ts';
import { givenSettings, settingOf } from '../../catalog/index-settings.ts';
import { countDocuments, createIndex, updateMappings } from '../../catalog/indexes.ts';
import { checkMappingTypeName } from '../../catalog/mapping-type.ts';
import { planIndex } from '../../catalog/new-index.ts';
import { indexNotFound, resolveIndexes, resolveWriteIndex } from '../../catalog/resolve.ts';
import { mayAutoCreate } from '../../catalog/template.ts';
import { requireName } from '../../catalog/visibility.ts';
import type { Uses } from '../../engine.ts';
import { type FreshContext, type FreshOption, FreshRead } from '../../fresh/fresh-read.ts';
import type { KeyedRequest } from '../../writes/idempotency-key.ts';
import { type Pinned, pinSource, requireSources, type SourceRequest } from '../documents/pin.ts';
import {
  type CopiedMapping,
  type CopyAction,
  type CopyDestination,
  excludeEachOther,
  type WalkCheckpoint,
  type WalkOptions,
  type WalkRequest,
} from '../documents/request.ts';
import { checkStart, describeTask, progressAtStart, type StartOptions } from '../documents/start.ts';
import { RemoteClient } from '../remote/client.ts';
import { fetchMappings } from '../remote/mappings.ts';
import { checkRemote, type Remote } from '../remote/remote.ts';
import type { AuthHeaders } from '../remote/secrets.ts';
import type { TaskContext } from '../run.ts';
import type { Task } from '../task.ts';
import { startOnce, startTask } from '../tasks.ts';
import { adoptFields } from './adopt-fields.ts';
import { planWithSettings } from './destinations.ts';
import { mappingOf, planDestination } from './mapping.ts';
import { mergeMappings } from './source-mapping.ts';
import { aliasOn, skipSeqNos } from './swap.ts';

// This file checks and starts a reindex, and job.ts runs it as a walk over the source (../documents/). Before each
// batch, collisions.ts keeps copies from replacing each other, and destinations.ts gives the destination the sources'
// fields. live.ts also follows the writes to the source, and swap.ts then moves the alias.

export interface ReindexRequest extends StartOptions {
  readonly source: Omit<SourceRequest, 'freshRead'> &
    FreshOption & { readonly filter?: SourceFilter; readonly remote?: Remote };
  readonly destination: CopyDestination;
  /**
   * By default the destination takes the sources' fields where it would guess, and a new one their settings too.
   * True gives it their whole mappings first, or refuses. False has it guess.
   */
  readonly copyMapping?: boolean;
  /** Follows the writes to the source during the copy, and then moves this alias to the destination. */
  readonly live?: { readonly alias: string };
}

/** A source that has been checked, whether it is local or remote. */
interface OpenedSource {
  readonly source: WalkRequest['source'];
  readonly pinned?: Pinned;
  readonly credentials?: AuthHeaders;
  mappings(): Promise<CopiedMapping[]>;
}

export function reindex(context: TaskContext & FreshContext, request: ReindexRequest): Promise<Task> {
  const { remote } = request.source;
  if (remote && request.sort?.some(({ nested }) => nested?.length)) {
    const details = { field: 'sort', hint: 'Leave "nested" out.' };
    throw new KalendsError('INVALID_REQUEST', 'A nested sort of a remote source is not supported.', details);
  }
  if (remote && request.source.fresh !== undefined) {
    const details = { field: 'fresh', hint: 'Leave "fresh" out.' };
    throw new KalendsError('INVALID_REQUEST', 'A remote source cannot be waited for.', details);
  }
  // Leave the credentials out of the idempotency digest, from which a password could be guessed.
  const content = {
    ...request,
    source: { ...request.source, remote: remote && [remote.host, remote.query] },
  };
  return startOnce(context, request.idempotencyKey, content, (keyed) => start(context, request, keyed));
}

async function start(
  context: TaskContext & FreshContext,
  request: ReindexRequest,
  idempotency?: KeyedRequest,
): Promise<Task> {
  const { copyMapping, live, dryRun } = request;
  checkOptions(request);
  const options = await checkStart(context, request);
  const catalog = await context.catalog.current();
  const name = resolveDatedName(request.destination.index);
  const exists = catalog.has(name);
  const isShaped = copyMapping === true || live !== undefined;
  const permit = isShaped ? context.access.admin : context.access.write;
  let target = destinationIn(catalog, name, permit, isShaped);
  // The feed starts before the lanes are noted, so that every later change is in it.
  const followed = live && (await checkLive(context, catalog, request.source, live.alias, target));
  const position = followed && (await presentPosition(context.database, followed));

  const opened = await openSource(context, request.source, options, options.now);
  const { source, pinned, credentials } = opened;
  if (pinned?.indexes.some(({ id }) => id === target.id)) throw intoItself(target.name);
  const copied = copyMapping
    ? mappingOf(planDestination(catalog, name, await opened.mappings(), permit))
    : undefined;
  if (!dryRun && exists && copied)
    await updateMappings(context, [target.name], copied.mappings, { isCopy: true });
  const copiesFields = fieldsToCopy(request, exists ? target : undefined);
  const local = copiesFields && pinned?.indexes.map(mappingOf);
  if (local && !copied) {
    if (!exists) target = planWithSettings(catalog, name, local);
    // What the mappings alone rule out is refused now.
    if (copiesFields !== 'used' && !options.script) {
      const all = { withOptions: false, withUnused: true, isScripted: false, samples: new Map() };
      adoptFields(target.mapping, mergeMappings(local, request.source.filter), all);
    }
  }
  const isCreated = !dryRun && !exists && isShaped;
  if (isCreated)
    target = await createIndex(context, {
      name,
      settings: givenSettings(target.settings),
      ...copied,
      isCopy: true,
    });
  if (live && pinned) await skipSeqNos(context, itemAt(pinned.source.indexes, 0), target);
  const destination = { name: target.name, id: target.id };

  const from = `[${request.source.index.join(', ')}]${source.kind === 'remote' ? ` at ${source.host}` : ''}`;
  const action: CopyAction = {
    kind: 'copy',
    destination: { ...request.destination, index: live ? target.name : name },
    filter: request.source.filter,
    copied: dryRun ? copied : undefined,
    isGuessed: !exists && copyMapping === false,
    copiesFields,
    live: live && { alias: live.alias, destination },
  };
  return startTask<WalkRequest, WalkCheckpoint>(context, {
    kind: 'reindex',
    description: describeTask(`${live ? 'live ' : ''}reindex from ${from} to [${name}]`, options),
    request: { ...options, source, action },
    checkpoint: {
      position,
      destination: exists || isCreated ? destination : undefined,
      mappings: live && local?.[0]?.mappings,
      analysis: live && pinned?.indexes[0] && settingOf(pinned.indexes[0].settings, 'analysis'),
    },
    progress: progressAtStart(request, pinned),
    requestsPerSecond: request.requestsPerSecond,
    secret: credentials && (await context.secrets.seal(credentials)),
    idempotency,
  });
}

/** `existing` is the destination, unless it is new. */
function fieldsToCopy(
  { copyMapping, live, source }: ReindexRequest,
  existing: IndexDefinition | undefined,
): CopyAction['copiesFields'] {
  if (copyMapping === false) return undefined;
  const { entries = [], options = {} } = existing?.mapping.state ?? {};
  const isBlank = entries.length + Object.keys(options).length === 0;
  if (isBlank && !copyMapping) return 'withOptions';
  if (copyMapping || live) return 'all';
  // A destination is created beforehand for a remote whose mapping cannot be read, or has types that Kalends lacks.
  return source.remote ? undefined : 'used';
}

async function openSource(
  context: TaskContext & FreshContext,
  request: ReindexRequest['source'],
  options: WalkOptions,
  now: number,
): Promise<OpenedSource> {
  if (request.remote) {
    // Only a full admin may do this. No name pattern covers a remote's indexes, and the remote may trust any request
    // from this host.
    context.access.requireFullAdmin('reindex from a remote');
    const { source, credentials } = checkRemote(context, request, request.remote);
    return {
      source,
      credentials,
      mappings: () => fetchMappings(new RemoteClient(context, source, credentials)),
    };
  }
  // A copy outlasts its reply, so it is stale only if that was asked for.
  const freshRead = new FreshRead(context, request.fresh ?? true);
  const pinned = await pinSource(context, { ...request, freshRead }, context.access.read, options, now);
  requireSources(pinned.indexes);
  return { source: pinned.source, pinned, mappings: () => Promise.resolve(pinned.indexes.map(mappingOf)) };
}

function checkOptions({ source, destination, live, ...options }: ReindexRequest): void {
  if (source.index.length === 0)
    throw new KalendsError('INVALID_REQUEST', 'The source names no index.', {
      field: 'source.index',
      hint: 'Name one or more.',
    });
  if (source.filter?.enabled === false) {
    throw new KalendsError('INVALID_ARGUMENT', 'A reindex cannot leave out the whole source.', {
      field: 'source.source',
      hint: 'List the fields to copy, or those to leave out.',
    });
  }
  if (source.filter?.vectors === false) {
    throw new KalendsError(
      'INVALID_ARGUMENT',
      'A reindex leaves out only the vectors that it is told by name.',
      {
        field: 'source.source',
        hint: 'List their fields in "excludes".',
      },
    );
  }
  if (destination.type !== undefined) checkMappingTypeName(destination.type);
  if (destination.createOnly && (destination.versionType ?? 'internal') !== 'internal')
    throw excludeEachOther('createOnly', 'versionType');
  if (!live) return;
  const { maxDocs, sort, dryRun, conflicts } = options;
  const partial = {
    maxDocs,
    sort,
    dryRun,
    conflicts: conflicts === 'proceed',
    slice: source.slice,
    remote: source.remote,
    createOnly: destination.createOnly,
  };
  const [clash] = Object.entries(partial).find(([, value]) => value) ?? [];
  if (clash) throw excludeEachOther('live', clash, 'A live reindex writes a whole copy of one local index.');
}

/** The index that takes the writes, or the one that would be created. */
function destinationIn(
  catalog: Catalog,
  name: string,
  permit: Permit,
  isCreatedOnPurpose: boolean,
): IndexDefinition {
  permit.require(name);
  if (catalog.has(name)) return resolveWriteIndex(catalog, name, permit).index;
  if (!isCreatedOnPurpose && !mayAutoCreate(catalog, name)) throw indexNotFound(catalog, name, permit);
  return planIndex(catalog, { name }, newIndexId());
}

/** Returns the one source. The destination must hold nothing else, because the task deletes from it. */
async function checkLive(
  context: Uses<'access' | 'database' | 'catalog' | 'segments'>,
  catalog: Catalog,
  source: SourceRequest,
  alias: string,
  destination: IndexDefinition,
): Promise<IndexDefinition> {
  requireName(catalog, alias, context.access.admin);
  const reached = resolveIndexes(catalog, source.index, context.access.admin, source);
  if (reached.length !== 1) {
    throw new KalendsError(
      'INVALID_ARGUMENT',
      `A live reindex copies one index, and the source names ${reached.length}.`,
      {
        field: 'source.index',
        hint: 'Run one for each index.',
      },
    );
  }
  const { index } = itemAt(reached, 0);
  if (index.id === destination.id) throw intoItself(index.name);
  aliasOn(index, alias);
  if ((await countDocuments(context, destination)) === 0) return index;
  throw new KalendsError('INVALID_ARGUMENT', `Index "${destination.name}" has documents already.`, {
    index: destination.name,
    hint: 'A live reindex needs a destination that is new or empty.',
  });
}

function intoItself(index: string): KalendsError {
  return new KalendsError('INVALID_REQUEST', `Index "${index}" is both a source and the destination.`, {
    index,
    hint: 'Use an update by query to change an index in place.',
  });
}
