import type { Value } from '../../mapping/values/value.ts';
import { toFilter } from '../search/filter.ts';
import { hintFor } from '../search/hint.ts';
import type { Matches } from '../search/scan.ts';
import { type Column, Inputs } from './inputs.ts';
import { keyName, keysOf } from './keys.ts';

/** Passes each distinct value of a column to `visit`. No more than one batch of them is in memory at a time. */
export async function visitDistinctValues(
  sources: readonly Matches[],
  column: Column,
  visit: (value: Value) => void,
): Promise<void> {
  if (sources.every(({ condition }) => condition.kind === 'none')) return;
  const inputs = new Inputs(sources);
  const keys = keysOf([{ kind: 'values', column }], inputs);
  const { matches, stages } = inputs.feed([...keys.stages, { $group: { _id: keys.id[keyName(0)] } }]);
  const pipeline = [{ $match: toFilter(matches.condition) }, ...stages];
  const settings = { hint: hintFor(matches.condition), allowDiskUse: true, batchSize: 20_000 };

  await matches.snapshot.read(async (database, options) => {
    const rows = database
      .documents(matches.index)
      .aggregate<{ _id: Value | null }>(pipeline, { ...options, ...settings });
    for await (const { _id } of rows) if (_id !== null) visit(_id);
  });
}
