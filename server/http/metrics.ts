import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { ErrorCode } from '../common/errors.ts';
import type { Engine } from '../engine/engine.ts';
import { isHealthy } from '../engine/health.ts';
import { FollowerMetrics } from './follower-metrics.ts';

export const METRICS_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

const LATENCY_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60];

/** A finished request. Each label comes from a fixed set, so no caller can add to the series without end. */
export interface RequestOutcome {
  readonly api: string;
  readonly operation: string;
  readonly status: number;
  readonly code: ErrorCode | undefined;
  readonly millis: number;
}

let processRegistry: Registry | undefined;

/**
 * The metrics of the process. They start at the first scrape and are shared by all servers, since prom-client cannot
 * stop collecting them.
 */
function processMetrics(): Promise<string> {
  if (!processRegistry) collectDefaultMetrics({ register: (processRegistry = new Registry()) });
  return processRegistry.metrics();
}

/** The metrics of one server. Only requests are counted here; all else is read from the engine at a scrape. */
export class Metrics {
  readonly registry = new Registry();
  readonly #requests = new Counter({
    ...this.#named('requests_total', 'The requests that have ended.'),
    labelNames: ['api', 'operation', 'status'],
  });
  readonly #latency = new Histogram({
    ...this.#named('request_duration_seconds', "The time from a request's headers to its reply's end."),
    labelNames: ['api', 'operation'],
    buckets: LATENCY_SECONDS,
  });
  readonly #errors = new Counter({
    ...this.#named('errors_total', 'The requests that failed, by the code of their first error.'),
    labelNames: ['code'],
  });
  readonly #followers: FollowerMetrics;

  constructor(engine: Engine, requestsInFlight: () => number) {
    this.#followers = new FollowerMetrics(engine, this.registry);
    const { database, writer, searches, subscriptions, sweeper, tasks } = engine;
    const { counters } = database;
    this.#total('documents_written_total', 'The documents created or replaced.', () => counters.written);
    this.#total('documents_deleted_total', 'The documents deleted one by one.', () => counters.deleted);
    this.#total(
      'documents_expired_total',
      'Those of them that retention removed.',
      () => sweeper.counters.removed,
    );
    this.#total(
      'retention_failures_total',
      'The batches of expired documents that could not be removed.',
      () => sweeper.counters.failures,
    );
    this.#gauge(
      'retention_sweep_seconds',
      'How long the sweep under way has run without catching up.',
      () => sweeper.busyMillis / 1000,
    );
    this.#total('commits_total', 'The batches of writes that were committed.', () => counters.commits);
    this.#total('commit_conflicts_total', 'The commits that had to start again.', () => counters.conflicts);
    this.#total('merges_total', 'The merges of segments that were published.', () => counters.merges);
    this.#total(
      'stale_reads_total',
      'The reads that gave up waiting for a follower.',
      () => engine.freshness.staleReads,
    );
    this.#total('slow_queries_total', 'The searches that were slow.', () => engine.slowQueries.count);
    this.#gauge(
      'requests_in_flight',
      'The requests under way, open subscriptions included.',
      requestsInFlight,
    );
    this.#gauge(
      'write_queue_depth',
      'The writes that wait for a commit to take them.',
      () => writer.queueDepth,
    );
    this.#gauge('cache_bytes', 'The size of the cached segments.', () => engine.segments.cache.byteLength);
    this.#gauge('searches_running', 'The searches under way.', () => searches.size);
    this.#gauge('subscriptions_open', 'The open subscriptions.', () => subscriptions.size);
    this.#gauge('tasks_running', 'The tasks that this server runs.', () => tasks.size);
    this.#gauge('mongodb_up', '1 when MongoDB answers, and otherwise 0.', async () =>
      Number(await isHealthy(engine)),
    );
    this.#gauge('mongodb_members', 'The members of the replica set.', () => database.members.total);
    this.#gauge('mongodb_members_healthy', 'Those that are healthy.', () => database.members.healthy);
  }

  record({ api, operation, status, code, millis }: RequestOutcome): void {
    this.#requests.inc({ api, operation, status });
    this.#latency.observe({ api, operation }, millis / 1000);
    if (code !== undefined) this.#errors.inc({ code });
  }

  /** In Prometheus's text format. */
  async print(): Promise<string> {
    await this.#followers.refresh();
    return (await Promise.all([this.registry.metrics(), processMetrics()])).join('\n');
  }

  #named(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `kalends_${name}`, help, registers: [this.registry] };
  }

  #total(name: string, help: string, read: () => number): void {
    new Counter({
      ...this.#named(name, help),
      collect() {
        this.reset();
        this.inc(read());
      },
    });
  }

  #gauge(name: string, help: string, read: () => number | Promise<number>): void {
    new Gauge({
      ...this.#named(name, help),
      async collect() {
        this.set(await read());
      },
    });
  }
}
