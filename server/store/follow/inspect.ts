import type { Document } from 'mongodb';
import { KalendsError } from '../../common/errors.ts';
import { hasCode } from '../failures.ts';
import { cannotFollow, fromSource } from './failures.ts';
import { type FollowSource, nameOf, type Namespace } from './source.ts';

/** The wire version of MongoDB 6.0. */
const MIN_WIRE_VERSION = 17;
const KALENDS_COLLECTIONS = ['root', 'lanes', 'taskLists'];

/** Tells one deployment from another, with no credentials. This shape is part of the storage format. */
export interface Deployment {
  /** It also holds Kalends's data, and so cannot be mistaken. */
  readonly isOwn: boolean;
  /** Absent for a sharded cluster. */
  readonly setName?: string;
  /** A replica set's members. For a sharded cluster, the routers in the URI and the members that hold the collection. */
  readonly hosts: readonly string[];
}

export class OtherDeployment extends KalendsError {
  constructor(namespace: Namespace) {
    super(
      'CANNOT_FOLLOW',
      `${nameOf(namespace)} was copied from another MongoDB than this server's source.`,
      {
        hint: 'Give every server the same KALENDS_FOLLOW_URI. If the collection has moved, copy it again.',
      },
    );
  }
}

/** The source as it is now. It throws unless that is the deployment that is `known`. */
export async function requireDeployment(
  source: FollowSource,
  namespace: Namespace,
  known: Deployment,
): Promise<Deployment> {
  const found = await readDeployment(source, namespace);
  if (!isSameDeployment(known, found)) throw new OtherDeployment(namespace);
  return found;
}

function isSameDeployment(known: Deployment, found: Deployment): boolean {
  if (known.isOwn && found.isOwn) return true;
  return known.setName === found.setName && known.hosts.some((host) => found.hosts.includes(host));
}

/** Throws unless the source has change streams. */
export async function readDeployment(source: FollowSource, namespace: Namespace): Promise<Deployment> {
  const hello = await fromSource(namespace, source.client.db('admin').command({ hello: 1 }));
  if (!('setName' in hello) && hello.msg !== 'isdbgrid') {
    throw cannotFollow(
      namespace,
      'its MongoDB is a standalone server, which has no change streams',
      'One member will do: restart mongod with --replSet rs0, then run rs.initiate() in mongosh once.',
    );
  }
  if (hello.maxWireVersion < MIN_WIRE_VERSION)
    throw cannotFollow(namespace, 'its MongoDB is older than 6.0', 'Upgrade it to 6.0 or later.');
  const { setName, hosts } = hello as Partial<Deployment>;
  return { isOwn: source.isOwn, setName, hosts: hosts ?? (await readClusterHosts(source, namespace)) };
}

/** A router tells a reader nothing of its cluster, except in the plan of a query. A missing database has none. */
async function readClusterHosts({ client }: FollowSource, namespace: Namespace): Promise<string[]> {
  const explain = { explain: { find: namespace.collection }, verbosity: 'queryPlanner' };
  const planning = client
    .db(namespace.database)
    .command(explain)
    .catch((error: unknown) => {
      if (hasCode(error, 'namespaceNotFound')) return {};
      throw error;
    });
  const { queryPlanner } = (await fromSource(namespace, planning)) as {
    queryPlanner?: { winningPlan?: { shards?: { connectionString: string }[] } };
  };
  const shards = queryPlanner?.winningPlan?.shards ?? [];
  const members = shards.flatMap(({ connectionString }) => connectionString.replace(/.*\//, '').split(','));
  const { srvHost, hosts } = client.options;
  return [...(srvHost ? [srvHost] : hosts.map(String)), ...members];
}

/** Throws unless the collection is an ordinary one. One that is missing will do, unless it `mustExist`. */
export async function checkCollection(
  source: FollowSource,
  namespace: Namespace,
  { mustExist }: { mustExist: boolean },
): Promise<void> {
  const { database, collection } = namespace;
  // With these two options, a user needs no right beyond those on the collection.
  const listing = source.client
    .db(database)
    .listCollections({}, { nameOnly: true, authorizedCollections: true });
  const all: Document[] = await fromSource(namespace, listing.toArray());
  // It holds the keys' hashes and every index's documents, and a follower there would be fed its own writes.
  if (KALENDS_COLLECTIONS.every((own) => all.some(({ name }) => name === own)))
    throw cannotFollow(
      namespace,
      "it lies in Kalends's own database",
      "Follow one of your application's collections.",
    );
  const type: unknown = all.find(({ name }) => name === collection)?.type;
  if (type === 'view') {
    const hint = 'Follow the collection beneath it, with a filter and a list of fields.';
    throw cannotFollow(namespace, 'it is a view, and a view has no change stream', hint);
  }
  if (type === 'timeseries') {
    const hint =
      "Copy its documents with the SDK's load(collection.find()), or keep them in an ordinary collection.";
    throw cannotFollow(namespace, 'it is a time-series collection, which has no change stream', hint);
  }
  if (type !== undefined || !mustExist) return;
  // A collection that the user may not read is not listed. This read tells the two apart.
  await fromSource(namespace, source.collection(namespace).findOne({}));
  throw cannotFollow(
    namespace,
    'there is no such collection',
    `Check the spelling, or create it. ${source.isOwn ? 'If it lies in another MongoDB, set KALENDS_FOLLOW_URI.' : 'Check KALENDS_FOLLOW_URI too.'}`,
  );
}
