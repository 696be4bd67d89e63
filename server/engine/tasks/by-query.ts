import { KalendsError } from '../../common/errors.ts';
import { catalogFence } from '../../store/catalog.ts';
import { Conflict } from '../../store/failures.ts';
import { withFairLock } from '../../store/fair-lock.ts';
import { requireUnfollowed } from '../catalog/resolve.ts';
import type { KeyedRequest } from '../writes/idempotency-key.ts';
import { DryRun } from './documents/dry-run.ts';
import { guardQuery } from './documents/guard.ts';
import { LocalReader } from './documents/local-reader.ts';
import { type Pinned, pinSource, requireSources, type SourceRequest } from './documents/pin.ts';
import { excludeEachOther, type WalkCheckpoint, type WalkRequest } from './documents/request.ts';
import { checkStart, describeTask, progressAtStart, type StartOptions } from './documents/start.ts';
import { dropListsOf, Walk } from './documents/walk.ts';
import { commitItems } from './documents/writer.ts';
import type { Job } from './job.ts';
import type { TaskContext } from './run.ts';
import type { Task } from './task.ts';
import { startOnce, startTask } from './tasks.ts';

export interface ByQueryRequest extends SourceRequest, StartOptions {
  /** Must be true if there is no query, so that forgetting the query changes nothing. */
  readonly all?: boolean;
  /** A document that has changed since the start is taken as it is now, if it still matches. */
  readonly retryConflicts?: boolean;
}

/** Without a script, each document is indexed again as it is, which picks up new fields of the mapping. */
export function updateByQuery(context: TaskContext, request: ByQueryRequest): Promise<Task> {
  return startOnce(context, request.idempotencyKey, ['update', request], (keyed) =>
    start(context, 'update', request, keyed),
  );
}

export function deleteByQuery(context: TaskContext, request: Omit<ByQueryRequest, 'script'>): Promise<Task> {
  return startOnce(context, request.idempotencyKey, ['delete', request], (keyed) =>
    start(context, 'delete', request, keyed),
  );
}

async function start(
  context: TaskContext,
  kind: 'update' | 'delete',
  request: ByQueryRequest,
  idempotency?: KeyedRequest,
): Promise<Task> {
  if (request.query && request.all) throw excludeEachOther('query', 'all');
  if (!request.query && !request.all) {
    throw new KalendsError('INVALID_REQUEST', `The request has no query, and would ${kind} every document.`, {
      field: 'query',
      hint: 'Pass a query, or "all: true" if that is what you mean.',
    });
  }
  const options = await checkStart(context, request);
  // An update with no script may take documents whose values are not indexed yet. It changes no source, and exists to
  // index them.
  const source = { ...request, onlyCertain: kind === 'delete' || request.script !== undefined };
  const pin = (): Promise<Pinned> =>
    pinSource(context, source, context.access.write, options, options.now, (targets) =>
      guardQuery(request.query, targets),
    );
  let pinned = await pin();
  // Store the task only if its aliases have not moved. A live reindex that moves one then either finds this task, or
  // makes it start on the new index.
  return withFairLock(context.database, async () => {
    const catalog = await context.catalog.current();
    const aliased = pinned.source.indexes.flatMap(({ id, aliases }) =>
      aliases.flatMap((alias) => (alias ? [{ id, alias: alias.name }] : [])),
    );
    if (aliased.some(({ id, alias }) => !catalog.aliases.get(alias)?.some(({ index }) => index.id === id))) {
      pinned = await pin();
      throw new Conflict();
    }
    pinned.indexes.forEach(requireUnfollowed);
    if (kind === 'update') requireSources(pinned.indexes);
    return startTask<WalkRequest, WalkCheckpoint>(context, {
      kind: `${kind}_by_query`,
      description: describeTask(`${kind}-by-query [${request.index.join(', ')}]`, options),
      request: {
        ...options,
        source: pinned.source,
        action: { kind, retriesConflicts: request.retryConflicts === true },
      },
      checkpoint: {},
      progress: progressAtStart(request, pinned),
      requestsPerSecond: request.requestsPerSecond,
      idempotency,
      guard:
        aliased.length > 0 && !options.dryRun ? catalogFence(context.database, catalog.version) : undefined,
    });
  });
}

export const byQueryJob: Job<WalkRequest, WalkCheckpoint> = {
  open(run) {
    const { source, action, dryRun } = run.request;
    if (source.kind !== 'local' || action.kind === 'copy') throw new Error('The task is no by-query task.');
    const reader = new LocalReader(run, source);
    const dry = dryRun ? new DryRun(run) : undefined;
    const retrying = action.retriesConflicts ? reader : undefined;
    return new Walk(run, reader, (batch) => dry?.write(batch) ?? commitItems(run, batch, retrying));
  },
  cleanUp: dropListsOf,
};
