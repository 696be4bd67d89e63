import { expect } from 'vitest';
import type { IndexClient } from '../../sdk/index.ts';
import { levelKey } from '../../server/store/counts.ts';
import { laneKeys } from '../../server/store/layout.ts';
import { newName, type TestServer } from '../support/server.ts';

export type Sources = Record<string, object>;

export async function load(index: IndexClient<any>, sources: Sources) {
  const operations = Object.entries(sources).map(([id, document]) => ({ index: { id, document } }));
  expect((await index.bulk(operations)).failures).toEqual([]);
}

export async function indexWith(server: TestServer, properties: object, sources: Sources, settings?: object) {
  const index = await server.newIndex({ properties }, settings);
  await load(index, sources);
  return index;
}

export async function idsOf(index: IndexClient<any>, query: object) {
  return (await index.search({ query, first: 1000 })).hits.map(({ id }) => id).sort();
}

export const propertiesOf = async (index: IndexClient<any>) =>
  ((await index.getIndex())!.mappings as any).properties;

/**
 * All that MongoDB holds of an index, with slots and prefixes turned into paths. A key that belongs
 * to no field of the mapping stays as it is, and so shows as a difference.
 */
export async function storageOf({ engine }: TestServer, name: string) {
  const index = (await engine.catalog.current()).indexes.get(name)!;
  const { fields, changes } = index.mapping;
  const { database } = engine;
  const named = (key: string) =>
    key.replace(/[fs]\d+/, (slot) => fields.find((f) => f.slot === slot)?.path ?? slot);
  const bySlot = (slots = {}) =>
    Object.fromEntries(Object.entries(slots).map(([key, value]) => [named(key), value]));
  const byPrefix = (key: string) => {
    const field = fields.find(({ prefix }) => key.startsWith(prefix));
    return field ? `${field.path}/${key.slice(field.prefix.length)}` : key;
  };

  const rows = (await database.documents(index).find().sort({ _id: 1 }).toArray()).map((row) => ({
    id: row._id,
    at: row.at,
    ignored: row.ignored?.toSorted(),
    terms: Object.fromEntries((row.t ?? []).map((term, place) => [byPrefix(term), row.p?.[place] ?? null])),
    slots: [row.v, row.d, row.w, row.n].map(bySlot),
  }));

  const counts: Record<string, number> = {};
  const add = (key: string, count: unknown) =>
    Number(count) !== 0 && (counts[key] = (counts[key] ?? 0) + Number(count));
  const levels = fields.flatMap((field) => field.levels.map((level) => levelKey(field, level)));
  for await (const { _id, n } of database.counts(index).find()) {
    if (!levels.includes(_id.level)) add(`stray ${_id.level}`, 1);
    for (const [place, count] of Object.entries(n)) add(`${byPrefix(_id.level)} ${_id.page} ${place}`, count);
  }
  for await (const lane of database.lanes.find({ _id: { $in: laneKeys(index) } })) {
    add('documents', lane.documents);
    for (const [slot, totals] of Object.entries(lane.totals ?? {}))
      for (const [counter, count] of Object.entries(totals)) add(`${named(slot)} ${counter}`, count);
  }

  const indexes = (await database.documents(index).indexes()).map(({ name }) => named(name!)).sort();
  return { rows, counts, indexes, changes, mainDate: index.mapping.mainDate?.path };
}

/** The index must be stored exactly as one that had these fields from the start, and was given the same sources. */
export async function expectAsIfNew(server: TestServer, index: IndexClient<any>, properties: object) {
  const sources: Sources = {};
  for (const { id, source } of (await index.search({ first: 10_000 })).hits) sources[id] = source;
  const fresh = server.client.index(newName());
  await fresh.createIndex({ mappings: { properties } });
  await load(fresh, sources);
  expect(await propertiesOf(index)).toEqual(await propertiesOf(fresh));
  expect(await storageOf(server, index.name)).toEqual(await storageOf(server, fresh.name));
}
