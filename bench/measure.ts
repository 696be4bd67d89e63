/** One workload on one server. */
export interface Timing {
  /** In milliseconds: the median call, or for a rate, the time that each document took. */
  readonly typical: number;
  readonly p99?: number;
}

export async function timed<Result>(
  work: () => Promise<Result>,
): Promise<{ millis: number; result: Result }> {
  const started = performance.now();
  const result = await work();
  return { millis: performance.now() - started, result };
}

/** Calls `work` one call after another. The first half of the calls only warms the server. */
export async function latency(
  runs: number,
  work: (run: number) => Promise<unknown>,
): Promise<Timing & { answers: unknown[] }> {
  const calls = [];
  for (let run = 0; run < 2 * runs; run++) calls.push(await timed(() => work(run)));
  const millis = calls
    .slice(runs)
    .map((call) => call.millis)
    .sort((left, right) => left - right);
  const at = (share: number): number => millis[Math.ceil(share * runs) - 1] ?? NaN;
  return { typical: at(0.5), p99: at(0.99), answers: calls.map(({ result }) => result) };
}

/** Does numbered jobs from several clients at once, and returns the milliseconds that all of them took. */
export async function fromClients(
  clients: number,
  jobs: number,
  work: (job: number) => Promise<void>,
): Promise<number> {
  let next = 0;
  const client = async (): Promise<void> => {
    while (next < jobs) await work(next++);
  };
  return (await timed(() => Promise.all(Array.from({ length: clients }, client)))).millis;
}

const TOLERANCE = 1e-4;

/** Scores and averages may differ in their last digits. */
export function agree(left: unknown, right: unknown): boolean {
  if (typeof left === 'number' && typeof right === 'number') {
    const areCounts = Number.isInteger(left) && Number.isInteger(right);
    return areCounts ? left === right : Math.abs(left - right) <= TOLERANCE * Math.abs(right);
  }
  if (typeof left !== 'object' || typeof right !== 'object' || !left || !right) return left === right;
  const theirs = new Map<string, unknown>(Object.entries(right));
  const ours = Object.entries(left);
  return ours.length === theirs.size && ours.every(([key, value]) => agree(value, theirs.get(key)));
}
