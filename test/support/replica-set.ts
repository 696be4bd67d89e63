import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import getPort from 'get-port';
import { MongoClient } from 'mongodb';
import { vi } from 'vitest';
import { findMongod } from '../../server/mongod/binary.ts';
import { afterFile } from './after-file.ts';
import { dataFolder } from './process.ts';
import { silentLog } from './startup.ts';

const PATIENCE = { timeout: 100_000, interval: 50 };

/** A mongod or mongos on loopback, which lasts no longer than the test file. */
export class Member {
  readonly host: string;
  readonly #command: [string, string[]];
  readonly #client: MongoClient;
  #process: ChildProcess | undefined;
  #isFrozen = false;

  constructor(binary: string, port: number, flags: string[]) {
    this.host = `127.0.0.1:${port}`;
    const own = `--bind_ip 127.0.0.1 --port ${port} --nounixsocket`.split(' ');
    const parameters = ['enableTestCommands=1', 'diagnosticDataCollectionEnabled=false'];
    this.#command = [binary, [...own, ...flags, ...parameters.map((set) => `--setParameter=${set}`)]];
    this.#client = new MongoClient(`mongodb://${this.host}`, { directConnection: true });
    // A frozen process, too, obeys SIGKILL.
    afterFile(() => this.remove());
  }

  get isRunning() {
    return this.#process !== undefined && !this.#isFrozen;
  }

  db(name: string) {
    return this.#client.db(name);
  }

  command(command: object) {
    return this.db('admin').command(command);
  }

  failPoint(name: string, mode: 'alwaysOn' | 'off', data: object = {}) {
    return this.command({ configureFailPoint: name, mode, data });
  }

  /** Starts it, or lets a frozen one go on. */
  async start() {
    this.#process?.kill('SIGCONT');
    this.#process ??= spawn(...this.#command, { stdio: 'ignore' });
    this.#isFrozen = false;
    await vi.waitFor(() => this.command({ ping: 1 }), PATIENCE);
  }

  /** It keeps its connections open, and answers nothing. */
  async freeze() {
    this.#isFrozen = true;
    this.#process!.kill('SIGSTOP');
    // Its threads go on answering until one of them has taken the signal.
    if (process.platform === 'linux')
      await vi.waitUntil(
        () => readFileSync(`/proc/${this.#process!.pid}/stat`, 'utf8').includes(') T '),
        PATIENCE,
      );
  }

  async kill() {
    const running = this.#process;
    this.#process = undefined;
    if (running?.kill('SIGKILL')) await once(running, 'exit');
  }

  async remove() {
    await this.kill();
    await this.#client.close();
  }
}

/** Its elections take two seconds, where MongoDB's defaults take ten. */
export async function startReplicaSet(size: number, flags = ['--oplogSize', '100'], name = 'faults') {
  const { path } = await findMongod(undefined, silentLog);
  const own: Member[] = [];
  while (own.length < size) {
    const storage = ['--dbpath', dataFolder(), '--wiredTigerCacheSizeGB', '0.25'];
    own.push(
      new Member(path, await getPort({ host: '127.0.0.1' }), ['--replSet', name, ...storage, ...flags]),
    );
    await own.at(-1)!.start();
  }
  await own[0]!.command({
    replSetInitiate: {
      _id: name,
      members: own.map(({ host }, _id) => ({ _id, host })),
      settings: { electionTimeoutMillis: 2000, heartbeatIntervalMillis: 250, catchUpTimeoutMillis: 1000 },
    },
  });

  const set = {
    members: own,
    uri: `mongodb://${own.map(({ host }) => host).join()}/?replicaSet=${name}`,
    /** As a router is told of it. */
    address: `${name}/${own.map(({ host }) => host).join()}`,

    /** Waits until one of the running members is the primary, and the others are secondaries. */
    roles: () =>
      vi.waitFor(async () => {
        const running = own.filter(({ isRunning }) => isRunning);
        const hellos = await Promise.all(running.map((member) => member.command({ hello: 1 })));
        const primary = running.find((_, at) => hellos[at]!.isWritablePrimary);
        const secondaries = running.filter((_, at) => hellos[at]!.secondary);
        if (!primary || secondaries.length < running.length - 1) throw new Error('The set has not settled.');
        return { primary, secondaries };
      }, PATIENCE),

    /** Brings every member back. */
    async heal() {
      await Promise.all(own.map((member) => member.start()));
      return set.roles();
    },
  };
  await set.roles();
  return set;
}

export type ReplicaSet = Awaited<ReturnType<typeof startReplicaSet>>;
