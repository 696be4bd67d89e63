import { itemAt, sumOf } from '../server/collections.ts';
import type { Arena } from './arena.ts';
import type { Contender } from './contenders/contender.ts';
import { cpuMillisOf, untilQuiet } from './machine.ts';
import { agree, type Lap, summarize } from './measure.ts';
import { profileFile } from './profiles.ts';
import type { Cpu, Sides, Turn } from './results.ts';

/** What a contender does in a race. */
export interface Work {
  /** Also names the profile. */
  readonly id: string;
  readonly isText?: boolean;
  /** 1 by default. */
  readonly laps?: number;
  /** Not timed. */
  prepare(contender: Contender): Promise<unknown>;
  /** One lap, which goes on from the operations that are `done`. */
  measure(contender: Contender, done: number): Promise<Lap>;
}

interface Entrant {
  readonly contender: Contender;
  readonly work: Work;
}

type MeteredLap = Lap & { readonly cpu: Cpu };

/** All who can do the work take turns at it. Their answers must agree. */
export async function race(arena: Arena, work: Work): Promise<Sides<Turn>> {
  const canEnter = (contender: Contender | undefined): contender is Contender =>
    contender !== undefined && (!work.isText || contender.topTen !== undefined);
  const contenders = [arena.kalends, arena.peer, arena.driver].filter(canEnter);
  const laps = await runLaps(
    arena,
    contenders.map((contender) => ({ contender, work })),
  );
  const [ours = [], ...others] = laps.map((own) => own.flatMap(({ answers }) => answers));
  for (const [place, theirs] of others.entries()) {
    const run = theirs.findIndex((answer, run) => run < ours.length && !agree(ours[run], answer));
    if (run < 0) continue;
    const { name } = itemAt(contenders, place + 1);
    const answers = `Kalends: ${JSON.stringify(ours[run])}\n${name}: ${JSON.stringify(theirs[run])}`;
    throw new Error(`The answers to ${work.id} differ in run ${run}.\n${answers}`);
  }

  const turns = laps.map(turnOf);
  const turnBy = (rival: Contender | undefined): Turn | undefined =>
    rival && turns[contenders.indexOf(rival)];
  return { kalends: itemAt(turns, 0), peer: turnBy(arena.peer), driver: turnBy(arena.driver) };
}

/** Kalends alone, at several pieces of work in turn. */
export async function alternate(arena: Arena, works: readonly Work[]): Promise<Turn[]> {
  const entrants = works.map((work) => ({ contender: arena.kalends, work }));
  return (await runLaps(arena, entrants)).map(turnOf);
}

/** Each has the whole machine for a lap. Laps are short, so that a machine whose speed drifts slows all alike. */
async function runLaps(arena: Arena, entrants: readonly Entrant[]): Promise<MeteredLap[][]> {
  const { options, server } = arena;
  const { id, laps = 1 } = itemAt(entrants, 0).work;
  for (const { contender, work } of entrants) await work.prepare(contender);

  async function run(): Promise<MeteredLap[][]> {
    const runs = entrants.map((entrant) => ({ ...entrant, own: new Array<MeteredLap>() }));
    for (let lap = 0; lap < laps; lap++) {
      for (const { contender, work, own } of runs) {
        await untilQuiet(options.seconds * 2000);
        const done = sumOf(own, ({ operations }) => operations);
        own.push(await metered(arena, () => work.measure(contender, done)));
      }
    }
    return runs.map(({ own }) => own);
  }
  return options.profile ? server.profile(profileFile(options.profile, id), run) : run();
}

async function metered({ server, mongo }: Arena, measure: () => Promise<Lap>): Promise<MeteredLap> {
  const read = (): Cpu => ({
    client: cpuMillisOf(process.pid),
    server: cpuMillisOf(server.pid),
    mongod: cpuMillisOf(mongo.pid),
  });
  const before = read();
  const lap = await measure();
  const after = read();
  return { ...lap, cpu: forEachProcess((name) => after[name] - before[name]) };
}

function turnOf(laps: readonly MeteredLap[]): Turn {
  const timing = summarize(...laps);
  return {
    ...timing,
    cpu: forEachProcess((name) => sumOf(laps, ({ cpu }) => cpu[name]) / timing.operations),
  };
}

const forEachProcess = (millisOf: (name: keyof Cpu) => number): Cpu => ({
  client: millisOf('client'),
  server: millisOf('server'),
  mongod: millisOf('mongod'),
});
