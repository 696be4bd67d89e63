import { ConnectionString } from 'mongodb-connection-string-url';
import { kalendsAt } from '../contenders/kalends.ts';
import { type Deployment, type Launch, withServer } from '../deployment.ts';
import { type Figure, ratioOf } from '../results.ts';
import { type Stage, stageIn } from './indexes.ts';
import { reading, READS } from './reads.ts';
import type { Workload } from './workload.ts';
import { singleWrites, writeThenFind } from './writes.ts';

/** The workloads whose floor is to be no slower than the last release. */
const WORKLOADS = {
  writes: singleWrites,
  'write-find': writeThenFind,
  get: reading(READS.get),
  'multi-get': reading(READS['multi-get']),
};

/** Runs a build on a database of its own, since another build's storage format may differ. */
export function withOwnDatabase<Result>(
  { mongo }: Stage,
  { database, ...launch }: Launch & { database: string },
  work: (server: Deployment) => Promise<Result>,
): Promise<Result> {
  const uri = new ConnectionString(mongo.uri);
  uri.pathname = `/${database}`;
  uri.searchParams.set('authSource', 'admin');
  return withServer(uri.toString(), launch, work);
}

/** Races this build against `--baseline`. Both are new processes, so that neither is the warmer. */
export const againstBaseline: Workload = async (stage, id) => {
  const command = stage.options.baseline;
  if (!command) return [];
  return withOwnDatabase(stage, { database: 'current' }, (server) =>
    withOwnDatabase(stage, { database: 'baseline', command }, async ({ url }) => {
      const own = stageIn({
        ...stage,
        options: { ...stage.options, documents: Math.ceil(stage.options.documents / 10) },
        server,
        kalends: kalendsAt(server.url),
        peer: { ...kalendsAt(url), name: 'The baseline' },
        driver: undefined,
      });
      const figures: Figure[] = [];
      for (const [name, workload] of Object.entries(WORKLOADS)) {
        for (const race of (await workload(own, `${id}-${name}`)).filter((result) => 'turns' in result))
          figures.push({
            name: `${race.name}, over the baseline's time`,
            value: 1 / ratioOf(race),
            unit: '×',
            under: 1,
          });
      }
      return figures;
    }),
  );
};
