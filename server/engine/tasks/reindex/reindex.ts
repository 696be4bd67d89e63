import { itemAt } from '../../../collections.ts';
import { KalendsError } from '../../../errors.ts';
import type { SourceFilter } from '../../../json/source-filter.ts';
import { presentPosition } from '../../../store/change-feed.ts';
import { newIndexId } from '../../../store/index-storage.ts';
import type { Catalog, IndexDefinition } from '../../catalog/catalog.ts';
import { resolveDatedName } from '../../catalog/dated-names.ts';
import { countDocuments, createIndex, updateMappings } from '../../catalog/indexes.ts';
import { checkTypeName } from '../../catalog/mapping-type.ts';
import { planIndex } from '../../catalog/new-index.ts';
import { indexNotFound, resolveIndexes, resolveWriteIndex } from '../../catalog/resolve.ts';
import type { Engine } from '../../engine.ts';
import { pinSource, requireSources, type SourceRequest } from '../documents/pin.ts';
import {
  type CopiedMapping,
  type Destination,
  excludeEachOther,
  type WalkCheckpoint,
  type WalkRequest,
} from '../documents/request.ts';
import { checkStart, describeTask, progressAtStart, type StartOptions } from '../documents/start.ts';
import { RemoteClient } from '../remote/client.ts';
import { fetchMappings } from '../remote/mappings.ts';
import { checkRemote, type Remote } from '../remote/remote.ts';
import type { Task } from '../task.ts';
import { startTask } from '../tasks.ts';
import { mappingOf, planDestination } from './mapping.ts';
import { aliasOn } from './swap.ts';

export interface ReindexRequest extends StartOptions {
  readonly source: SourceRequest & { readonly filter?: SourceFilter; readonly remote?: Remote };
  readonly destination: Destination;
  /** Gives the destination the source's mapping first. A new destination gets its settings too. */
  readonly copyMapping?: boolean;
  /** Follows the writes to the source during the copy, and then moves this alias to the destination. */
  readonly live?: { readonly alias: string };
}

export async function reindex(engine: Engine, request: ReindexRequest): Promise<Task> {
  const { copyMapping = false, live, dryRun } = request;
  checkOptions(request);
  const options = await checkStart(engine, request);
  const catalog = await engine.catalog.current();
  const destination = { ...request.destination, index: resolveDatedName(request.destination.index) };
  const planned = destinationIn(catalog, destination.index, copyMapping || live !== undefined);
  // The feed starts before the lanes are noted, so that every later change is in it.
  const position =
    live && (await presentPosition(engine.database, await checkLive(engine, catalog, request, planned)));

  const remote = request.source.remote && checkRemote(engine, request.source, request.source.remote);
  const pinned = remote ? undefined : await pinSource(engine, request.source, options, options.now);
  const source = remote?.source ?? pinned?.source;
  if (!source) throw new Error('A source is either remote or pinned.');
  const indexes = pinned?.indexes ?? [];
  requireSources(indexes);
  if (indexes.some(({ id }) => id === planned.id)) throw intoItself(planned.name);

  let copied: CopiedMapping | undefined;
  if (copyMapping) {
    const copies = remote
      ? await fetchMappings(new RemoteClient(engine, remote.source, remote.headers))
      : indexes.map(mappingOf);
    copied = mappingOf(planDestination(catalog, destination.index, copies));
  }
  const exists = catalog.has(destination.index);
  let target = planned;
  if (!dryRun && exists && copied) await updateMappings(engine, [planned.name], copied.mappings);
  if (!dryRun && !exists && (copied || live))
    target = await createIndex(engine, { name: destination.index, ...copied });

  const from = `[${request.source.index.join(', ')}]${remote ? ` at ${remote.source.host}` : ''}`;
  return startTask<WalkRequest, WalkCheckpoint>(engine, {
    kind: 'reindex',
    description: describeTask(
      `${live ? 'live ' : ''}reindex from ${from} to [${destination.index}]`,
      options,
    ),
    request: {
      ...options,
      source,
      action: {
        kind: 'copy',
        destination: live ? { ...destination, index: target.name } : destination,
        filter: request.source.filter,
        copied: dryRun ? copied : undefined,
        isGuessed: !exists && !copyMapping,
        live: live && { alias: live.alias, destination: { name: target.name, id: target.id } },
      },
    },
    checkpoint: { position },
    progress: progressAtStart(request, pinned),
    requestsPerSecond: request.requestsPerSecond,
    secret: remote?.headers && (await engine.secrets.seal(remote.headers)),
  });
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
  if (destination.type !== undefined) checkTypeName(destination.type);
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
function destinationIn(catalog: Catalog, name: string, isCreatedOnPurpose: boolean): IndexDefinition {
  if (catalog.has(name)) return resolveWriteIndex(catalog, name).index;
  if (!isCreatedOnPurpose && !catalog.settings.autoCreateIndex) throw indexNotFound(catalog, name);
  return planIndex(catalog, { name }, newIndexId());
}

/** Returns the one source. The destination must hold nothing else, because the task deletes from it. */
async function checkLive(
  engine: Engine,
  catalog: Catalog,
  { source, live }: ReindexRequest,
  destination: IndexDefinition,
): Promise<IndexDefinition> {
  const reached = resolveIndexes(catalog, source.index, source);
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
  aliasOn(index, live?.alias ?? '');
  if ((await countDocuments(engine, destination)) === 0) return index;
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
