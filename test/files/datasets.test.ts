// The data files of the vega-datasets package are read whole, with no flag.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { read, stop } from './read.ts';

const FOLDER = new URL('../../node_modules/vega-datasets/data/', import.meta.url);
const contentOf = (name: string) => readFileSync(new URL(name, FOLDER));

/** A graph of two lists. Nothing says which of them is wanted. */
const AMBIGUOUS = 'miserables.json';
/** To keep the test quick, larger files are left out, but for the one whose rows are each on a line of an object. */
const isTried = (name: string) => contentOf(name).length < 200_000 || name === 'earthquakes.json';

/** The number of rows, by a reading that shares nothing with the import. */
function rowsIn(name: string): number {
  const text = contentOf(name).toString().trim();
  if (!name.endsWith('.json')) return text.replace(/"[^"]*"/g, '').split('\n').length - 1;
  const file = JSON.parse(text);
  if (file.type !== 'Topology') return (file.features ?? file).length ?? 1;
  return Object.values<any>(file.objects).flatMap((object) => object.geometries ?? object).length;
}

const NAMES = readdirSync(FOLDER).filter(
  (name) => !name.endsWith('.png') && isTried(name) && name !== AMBIGUOUS,
);

test.each(NAMES)('%s', async (name) => {
  const { documents, rejected } = await read(contentOf(name), { name, sample: 10_000 });
  expect([documents.length, rejected]).toEqual([rowsIn(name), []]);
});

test(`${AMBIGUOUS} stops, and names each of its lists`, async () => {
  expect(await stop(contentOf(AMBIGUOUS))).toContain('--rows "nodes" or --rows "links"');
  const { documents } = await read(contentOf(AMBIGUOUS), { rows: 'links' });
  expect(documents).toEqual(JSON.parse(contentOf(AMBIGUOUS).toString()).links);
});
