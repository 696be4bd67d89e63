import { Gauge, type Registry } from 'prom-client';
import { type Engine, serverContext } from '../engine/engine.ts';
import { countFailures, type Follower, FOLLOWER_STATES, listFollowers } from '../engine/follow/followers.ts';
import { lagOf } from '../engine/follow/lag.ts';
import { isHealthy } from '../engine/health.ts';

/** The figures of each follower. They come from MongoDB, so every server reports them alike. */
export class FollowerMetrics {
  readonly #engine: Engine;
  readonly #lag: Gauge;
  readonly #failures: Gauge;
  readonly #state: Gauge;

  constructor(engine: Engine, registry: Registry) {
    const gauge = (name: string, help: string, labelNames = ['index']): Gauge =>
      new Gauge({ name: `kalends_follower_${name}`, help, labelNames, registers: [registry] });
    this.#engine = engine;
    this.#lag = gauge('lag_seconds', 'The age of the oldest change that a followed index lacks.');
    this.#failures = gauge('failures', 'The documents with a value that did not fit its field.');
    this.#state = gauge('state', "1 for a follower's state, and 0 for the others.", ['index', 'state']);
  }

  /** Reads them for a scrape. While MongoDB is down there are none, and the other metrics are still served. */
  async refresh(): Promise<void> {
    const readings = await this.#read().catch(() => []);
    for (const gauge of [this.#lag, this.#failures, this.#state]) gauge.reset();
    for (const { follower, lag, failures } of readings) {
      const index = follower.index.name;
      if (lag !== undefined) this.#lag.set({ index }, lag / 1000);
      this.#failures.set({ index }, failures);
      for (const state of Object.keys(FOLLOWER_STATES))
        this.#state.set({ index, state }, Number(state === follower.state));
    }
  }

  async #read(): Promise<{ follower: Follower; lag: number | undefined; failures: number }[]> {
    const engine = this.#engine;
    if (!(await isHealthy(engine))) return [];
    return Promise.all(
      (await listFollowers(serverContext(engine))).map(async (follower) => ({
        follower,
        lag: await lagOf(engine, follower),
        failures: await countFailures(engine, follower),
      })),
    );
  }
}
