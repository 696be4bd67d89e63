import type { Limits } from '../common/limits.ts';
import type { Log } from '../log/log.ts';
import type { Database } from '../store/database.ts';
import type { ReadControl } from '../store/read-control.ts';
import { type Access, UNRESTRICTED } from './access/access.ts';
import { AdmissionPermit, type Load } from './admission.ts';
import type { Background } from './background.ts';
import type { CatalogCache } from './catalog/cache.ts';
import type { Subscriptions } from './changes/subscriptions.ts';
import type { SharedGets } from './documents/shared-gets.ts';
import type { Following } from './follow/following.ts';
import type { Freshness } from './fresh/freshness.ts';
import type { Sweeper } from './retention/sweeper.ts';
import type { LongSearches } from './search/long-searches.ts';
import type { SlowQueries } from './search/slow-queries.ts';
import type { Maintenance } from './segments/maintenance.ts';
import type { SegmentViews } from './segments/views.ts';
import type { AllowList } from './tasks/remote/allow-list.ts';
import type { Secrets } from './tasks/remote/secrets.ts';
import type { TaskRunner } from './tasks/runner.ts';
import type { Trace } from './trace.ts';
import type { Writer } from './writes/writer.ts';

// The engine is what Kalends does, in plain values, with a folder for each capability. This file says what its
// functions work with:
//
// - The `Engine` holds the services that live as long as the server. open.ts builds them, and gives each its own
//   dependencies. No service keeps anything of a request, so none imports this file.
// - A `RequestContext` adds who is asking. The HTTP router makes one for each request.
// - A function takes only the members that it needs, as in `listAliases(context: Uses<'catalog' | 'access'>, …)`.
//
// An `Engine` has no rights, so it does not compile where a function checks them.

/** All lasting state is in MongoDB, so any number of engines can share a database. */
export interface Engine {
  readonly database: Database;
  /** This server's copy of the mappings, settings, aliases, templates and stored scripts. */
  readonly catalog: CatalogCache;
  /** Queues and commits every write. */
  readonly writer: Writer;
  /** Lets gets that arrive together share one read. */
  readonly gets: SharedGets;
  /** The cached segments that searches read. */
  readonly segments: SegmentViews;
  /** Merges and rebuilds segments in the background. */
  readonly maintenance: Maintenance;
  /** Removes the documents that are past their index's retention. */
  readonly sweeper: Sweeper;
  /** The searches that are running on this server, by id. */
  readonly searches: Map<string, ReadControl>;
  /** Lets the other servers list and cancel those searches. */
  readonly longSearches: LongSearches;
  readonly slowQueries: SlowQueries;
  readonly subscriptions: Subscriptions;
  /** Runs the work that outlasts a request, such as a reindex. */
  readonly tasks: TaskRunner;
  /** Tells reads of followed indexes when those have the latest writes. */
  readonly freshness: Freshness;
  /** The hosts that a reindex may read from. */
  readonly allowList: AllowList;
  /** Encrypts the credentials for those hosts. */
  readonly secrets: Secrets;
  /** The connection to the collections that are followed. */
  readonly following: Following;
  readonly background: Background;
  readonly limits: Limits;
  /** The requests and bytes that the server holds, counted against its limits. */
  readonly load: Load;
  readonly log: Log;
  close(): Promise<void>;
}

/** The services, and the one request that is using them. */
export interface RequestContext extends Omit<Engine, 'close'> {
  /** The rights of the request's API key. */
  readonly access: Access;
  /** The request's id, and what the log and the metrics will record of it. */
  readonly trace: Trace;
  /** Counts the request's body and reply against the server's limits. */
  readonly admission: AdmissionPermit;
  /** Adds the request's id to each line. */
  readonly log: Log;
}

/** The members of a context that a function needs. An `Engine` will do if they are all services. */
export type Uses<Name extends keyof RequestContext> = Pick<RequestContext, Name>;

export function requestContext(
  engine: Engine,
  { access, trace, admission, log }: Uses<'access' | 'trace' | 'admission' | 'log'>,
): RequestContext {
  return { access, trace, admission, ...engine, log };
}

/** For the calls that the server makes itself, such as loading the demo. They have every right and add no load. */
export function serverContext(engine: Engine): RequestContext {
  return requestContext(engine, {
    access: UNRESTRICTED,
    trace: { requestId: 'server' },
    admission: new AdmissionPermit(engine.load, { isExempt: true }),
    log: engine.log,
  });
}
