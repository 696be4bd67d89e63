import { itemAt } from '../../server/collections.ts';
import type { Arena } from '../arena.ts';
import type { Contender } from '../contenders/contender.ts';
import { type Flight, FLIGHT_MAPPINGS, GLOSS_MAPPINGS, readFlights, readGlosses } from '../data.ts';
import { fromClients, type Lap, rate } from '../measure.ts';
import { alternate, race, type Work } from '../race.ts';
import type { Sides, Turn } from '../results.ts';

const BATCH_SIZE = 5000;

export const FLIGHTS = 'bench-flights';
export const TENTH = 'bench-tenth';
export const GLOSSES = 'bench-glosses';
const WARM_UP = 'bench-warm-up';

/** The data, and the indexes that several workloads share. Each is read or loaded when it is first asked for. */
export interface Stage extends Arena {
  flights(): Promise<Flight[]>;
  /** Every tenth flight, over the same months. */
  tenth(): Promise<Flight[]>;
  glosses(): Promise<{ gloss: string }[]>;
  loadFlights(): Promise<Sides<Turn>>;
  /** Into Kalends alone. */
  loadTenth(): Promise<Turn>;
  loadGlosses(): Promise<Sides<Turn>>;
}

function once<Result>(work: () => Promise<Result>): () => Promise<Result> {
  let result: Promise<Result> | undefined;
  return () => (result ??= work());
}

const everyTenth = <Item>(items: readonly Item[]): Item[] => items.filter((_, place) => place % 10 === 0);

export function stageIn(arena: Arena): Stage {
  const flights = once(() => readFlights(arena.options.documents));
  const tenth = once(async () => everyTenth(await flights()));
  const glosses = once(() => readGlosses(arena.options.documents));
  return {
    ...arena,
    flights,
    tenth,
    glosses,
    loadFlights: once(async () => race(arena, loading(arena, 'bulk', FLIGHTS, await flights()))),
    loadTenth: once(async () =>
      itemAt(await alternate(arena, [loading(arena, 'bulk-tenth', TENTH, await tenth())]), 0),
    ),
    loadGlosses: once(async () => race(arena, loading(arena, 'bulk-text', GLOSSES, await glosses()))),
  };
}

/** The time runs until the documents are searchable. */
export function load(contender: Contender, index: string, documents: readonly object[]): Promise<Lap> {
  return rate(documents.length, async () => {
    await fromClients(2, Math.ceil(documents.length / BATCH_SIZE), (batch) => {
      const first = batch * BATCH_SIZE;
      return contender.bulk(index, first, documents.slice(first, first + BATCH_SIZE));
    });
    await contender.refresh(index);
    return [];
  });
}

/** A load of a new index, after a warm-up with a tenth of the documents. */
export function loading(arena: Arena, id: string, index: string, documents: readonly object[]): Work {
  const isText = index === GLOSSES;
  // Text gets one lane, since OpenSearch scores by each shard's own statistics.
  const [mappings, lanes] = isText ? [GLOSS_MAPPINGS, 1] : [FLIGHT_MAPPINGS, arena.options.lanes];
  return {
    id,
    isText,
    async prepare(contender) {
      await contender.createIndex(WARM_UP, mappings, lanes);
      await load(contender, WARM_UP, everyTenth(documents));
      await contender.deleteIndex(WARM_UP);
      await contender.createIndex(index, mappings, lanes);
    },
    measure: (contender) => load(contender, index, documents),
  };
}
