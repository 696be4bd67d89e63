import { usualIdType } from '../../bson/converter.ts';
import { inferKinds, withInferredFields } from '../../bson/infer.ts';
import { KalendsError } from '../../common/errors.ts';
import { mapPaced } from '../../common/pace.ts';
import { finishSteps, runSteps } from '../../common/steps.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, type JsonObject, type JsonValue } from '../../json/value.ts';
import { declareGivenMapping } from '../../mapping/declaration.ts';
import { writeCatalog } from '../../store/catalog.ts';
import { withFairLock } from '../../store/fair-lock.ts';
import { cannotFollow } from '../../store/follow/failures.ts';
import { checkCollection, readDeployment } from '../../store/follow/inspect.ts';
import { keyOf, valueOfKey } from '../../store/follow/keys.ts';
import type { Namespace } from '../../store/follow/source.ts';
import { createIndexStorage, dropIndexStorage, newIndexId } from '../../store/index-storage.ts';
import { UNRESTRICTED } from '../access/access.ts';
import { checkAliases } from '../catalog/alias-rules.ts';
import type { Catalog, IndexDefinition } from '../catalog/catalog.ts';
import { followUp } from '../catalog/change.ts';
import { differenceOf } from '../catalog/entries.ts';
import { planIndex } from '../catalog/new-index.ts';
import type { Uses } from '../engine.ts';
import { type NewTask, newTaskId, startTask } from '../tasks/tasks.ts';
import { FollowedCollection } from './collection.ts';
import { type Follower, findFollower, getFollower } from './followers.ts';
import { withOmitted } from './mirror.ts';
import type { FollowCheckpoint, FollowRequest } from './state.ts';

const SAMPLE = { documents: 1000, bytes: 16_000_000 };
const MONGODB_DATABASES = ['admin', 'config', 'local'];

export interface FollowCollectionRequest extends Namespace {
  /** By default the collection's name, in lower case. */
  readonly index?: string;
  /** The fields that are left out of it are inferred from a sample. */
  readonly mappings?: JsonValue;
  readonly settings?: JsonValue;
  /** A MongoDB filter, in Extended JSON. */
  readonly filter?: JsonValue;
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  /** The most documents that a copy reads in a second. */
  readonly requestsPerSecond?: number;
}

type StartContext = Uses<'access' | 'database' | 'catalog' | 'tasks' | 'following' | 'limits'>;

/**
 * Creates an index and starts its follower. A request for what is already followed returns that follower. The
 * operator, who names a collection on the command line, is not bound by `--follow-allow`.
 */
export async function followCollection(
  context: StartContext,
  given: FollowCollectionRequest,
  { isOperator = false } = {},
): Promise<Follower> {
  const { database, collection, index = collection.toLowerCase(), include, exclude } = given;
  const request: FollowRequest = {
    index,
    database,
    collection,
    filter: readFilter(given.filter),
    include,
    exclude,
  };
  context.access.admin.require(index);
  if (!isOperator) context.following.requireAllowed(request);
  checkNamespace(request);
  const existing = async (): Promise<Follower | undefined> => {
    const follower = await findFollower(context, index);
    return follower && isSameRequest(follower, request, isOperator) ? follower : undefined;
  };
  try {
    const earlier = await existing();
    if (earlier) return earlier;
    await start(context, given, request);
    return await getFollower(context, index);
  } catch (error) {
    // Several servers may have been started with the same `--follow`.
    const winner =
      error instanceof KalendsError && error.code === 'INDEX_ALREADY_EXISTS' && (await existing());
    if (winner) return winner;
    throw error;
  }
}

async function start(
  context: StartContext,
  given: FollowCollectionRequest,
  asked: FollowRequest,
): Promise<void> {
  const { source } = context.following;
  const { index: name, database, collection } = asked;
  const [id, task] = [newIndexId(), newTaskId()];
  const { reader } = new FollowedCollection(context, asked);

  const deployment = await readDeployment(source, asked);
  await checkCollection(source, asked, { mustExist: true });
  const position = await reader.presentPosition();
  // It fails now if a page cannot be read with this filter.
  declareGivenMapping(given.mappings ?? {});
  await reader.readPage(undefined, 1);
  const found = await reader.readSample(SAMPLE.documents, SAMPLE.bytes);
  const ids = await mapPaced(found, (bytes) => ({ _id: valueOfKey(keyOf(bytes)) }));
  const request = { ...asked, idType: usualIdType(ids) };
  const sample = await new FollowedCollection(context, request).convert(found);
  const kinds = await runSteps(inferKinds(sample));

  const add = (catalog: Catalog): Catalog => {
    const { mappings, settings } = given;
    const index = planIndex(catalog, { name, mappings, settings }, id, (own) =>
      finishSteps(withInferredFields(own, kinds)),
    );
    const followed = { task, database, collection, isCopied: false, copies: 0 };
    return checkAliases(catalog.withIndexes([{ ...checkFollowable(index), followed }]), context.access.admin);
  };
  const omitted = withOmitted([], sample);
  await createWithTask(context, { id, name }, add, {
    id: task,
    kind: 'follow_collection',
    description: `follow [${database}.${collection}] as [${name}]`,
    request,
    checkpoint: { copy: { position }, deployment, copies: 0, omitted },
    progress: { total: await reader.estimateCount() },
    requestsPerSecond: given.requestsPerSecond,
    isIrrevocable: true,
  });
}

/** Stores the index and its task in one transaction. The task has no key, so it outlives the one that started it. */
async function createWithTask(
  context: StartContext,
  index: Pick<IndexDefinition, 'id' | 'name'>,
  add: (catalog: Catalog) => Catalog,
  task: NewTask<FollowRequest, FollowCheckpoint>,
): Promise<void> {
  const { database } = context;
  add(await context.catalog.current());
  await createIndexStorage(database, index);
  try {
    await withFairLock(database, async () => {
      const before = await context.catalog.current();
      const after = add(before);
      const write = differenceOf(before, after);
      if (!write) throw new Error('Adding an index changed nothing.');
      await startTask(
        { ...context, access: UNRESTRICTED },
        {
          ...task,
          async guard(session) {
            await writeCatalog(database, session, { ...write, expectedVersion: before.version });
          },
        },
      );
      await followUp(context, write, after);
    });
  } catch (error) {
    // Drop the collections only after a refusal. After a server-side failure the commit may have happened.
    if (error instanceof KalendsError && error.status < 500) await dropIndexStorage(database, index);
    throw error;
  }
}

function readFilter(filter: JsonValue | undefined): JsonObject | undefined {
  if (filter === undefined) return undefined;
  if (isJsonObject(filter)) return Object.keys(filter).length > 0 ? filter : undefined;
  throw new KalendsError('INVALID_ARGUMENT', `The filter must be an object, not ${quote(filter)}.`, {
    field: 'filter',
    hint: 'Write it as for find(), such as { "status": { "$ne": "draft" } }.',
  });
}

function checkNamespace(namespace: Namespace): void {
  const { database, collection } = namespace;
  if (!/^[^\s./\\"$\0]+$/.test(database) || !/^[^$\0.](?:[^$\0]*[^$\0.])?$/.test(collection)) {
    const hint = 'Name the database and the collection apart, such as "shop" and "orders".';
    throw cannotFollow(namespace, 'MongoDB does not allow that name', hint);
  }
  const hint = "Follow one of your application's collections.";
  if (MONGODB_DATABASES.includes(database) || collection.startsWith('system.'))
    throw cannotFollow(namespace, "it is one of MongoDB's own collections", hint);
}

function checkFollowable(index: IndexDefinition): IndexDefinition {
  if (!index.mapping.options._routing?.required) return index;
  throw new KalendsError('INVALID_MAPPING', 'A followed index cannot require a routing value.', {
    field: '_routing',
    hint: 'Leave "_routing" out of its mappings, and of the templates that match its name.',
  });
}

/** An operator who names only the collection accepts the filter and the fields that it is followed with. */
function isSameRequest(follower: Follower, request: FollowRequest, isOperator: boolean): boolean {
  const choices = ({ filter, include, exclude }: Follower | FollowRequest): string =>
    stringifyJson({ filter, include, exclude });
  if (follower.database !== request.database || follower.collection !== request.collection) return false;
  return choices(follower) === choices(request) || (isOperator && choices(request) === '{}');
}
