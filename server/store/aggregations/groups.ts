import { BSON, type Document } from 'mongodb';
import { KalendsError } from '../../errors.ts';
import { narrowInteger } from '../../json/value.ts';
import type { Value } from '../../mapping/values/value.ts';
import { ofNoValues } from '../../query/statistic.ts';
import { aggregateMatches, type Matches } from '../search/scan.ts';
import { type Pipeline, union } from '../search/union.ts';
import { type Column, Inputs } from './inputs.ts';
import { type Grouping, keyName, keysOf } from './keys.ts';
import { Accumulators, type Measure } from './measures.ts';

/** Of MongoDB's 16 MB for a command, some is left for the query. */
const MAX_STAGE_BYTES = 12_000_000;

export interface Rank {
  /** A number is the position of a measure. Groups in which it is null come last. */
  readonly by: 'key' | 'count' | number;
  readonly direction: 1 | -1;
}

/** Which groups are wanted, by their last key. */
export interface Selection {
  readonly minCount?: number;
  readonly include?: readonly Value[];
  readonly exclude?: readonly Value[];
  /** The first few under each parent. Ties go by key. */
  readonly top?: { readonly size: number; readonly ranks: readonly Rank[] };
}

export interface GroupScan extends Selection {
  readonly sources: readonly Matches[];
  /** The outermost first. With none, all the matches are one group. */
  readonly groupings: readonly Grouping[];
  /** Only groups whose keys start with one of these lists, which are all of one length. */
  readonly parents?: readonly (readonly Value[])[];
  readonly measures?: readonly Measure[];
  /** When false, `count` may be 0, and a scan is saved if distinct values are all that is measured. */
  readonly needsCount?: boolean;
  readonly limit: number;
}

export interface Group {
  readonly keys: readonly Value[];
  readonly count: number;
  readonly measures: readonly (number | null)[];
  /** With `top`, the sum of the counts under its parent, those that were cut included. */
  readonly total?: number;
}

type Counter = number | bigint;

interface GroupRow {
  readonly _id: Readonly<Record<string, Value>>;
  readonly count?: Counter;
  readonly total?: Counter;
  readonly [measure: `m${number}`]: Counter | null;
}

/** Groups the matches of all the indexes, in one command. Only groups that hold documents are returned. */
export async function scanGroups(scan: GroupScan): Promise<Group[]> {
  const { sources, groupings, measures = [], parents, limit } = scan;
  if (parents?.length === 0 || sources.every(({ condition }) => condition.kind === 'none')) return [];

  const grouped = measured(scan);
  const stages = [...grouped.stages, ...selected(scan), ...cutToTop(scan), { $limit: limit }];
  if (BSON.calculateObjectSize({ stages }) > MAX_STAGE_BYTES) {
    throw new KalendsError('LIMIT_EXCEEDED', 'The aggregation is too large for one MongoDB command.', {
      hint: 'Use fewer filters, fewer indexes, or fewer buckets above the nested aggregations.',
    });
  }
  const rows = await aggregateMatches<GroupRow>(grouped.matches, stages);
  return rows.map((row) => ({
    keys: groupings.map((_, depth) => toKey(row._id[keyName(depth)] ?? 0)),
    count: Number(row.count ?? 0),
    total: row.total === undefined ? undefined : Number(row.total),
    measures: measures.map((_, position) => {
      const value = row[`m${position}`] ?? null;
      return value === null ? null : Number(value);
    }),
  }));
}

/** Adding 0 turns -0 into 0. */
function toKey(value: Value): Value {
  if (typeof value === 'bigint') return narrowInteger(value);
  return typeof value === 'number' ? value + 0 : value;
}

/** A row for each group, with its count and its measures. */
function measured({ sources, groupings, measures = [], needsCount = true }: GroupScan): Pipeline {
  const inputs = new Inputs(sources);
  const { stages, id } = keysOf(groupings, inputs);
  const accumulators = new Accumulators();
  const values: Document = {};
  const pipelines: Pipeline[] = [];
  const defaults: Document = {};
  for (const [position, { column, statistic }] of measures.entries()) {
    const name = `m${position}`;
    if (statistic === 'cardinality') {
      pipelines.push(distinctCounts(sources, groupings, column, name));
      defaults[name] = ofNoValues(statistic);
    } else values[name] = accumulators.measure(inputs.column(column), statistic);
  }
  if (needsCount || pipelines.length < measures.length) {
    const group = { $group: { _id: id, ...accumulators.fields } };
    pipelines.unshift(inputs.feed([...stages, group, { $project: { count: 1, ...values } }]));
  }

  const all = union(pipelines);
  if (Object.keys(defaults).length === 0) return all;
  const join = [
    { $group: { _id: '$_id', row: { $mergeObjects: '$$ROOT' } } },
    { $replaceWith: { $mergeObjects: [defaults, '$row'] } },
  ];
  return { ...all, stages: [...all.stages, ...join] };
}

/** Grouping twice can spill to disk, whereas a set of the values must fit in MongoDB's memory. */
function distinctCounts(
  sources: readonly Matches[],
  groupings: readonly Grouping[],
  column: Column,
  name: string,
): Pipeline {
  const inputs = new Inputs(sources);
  const { stages, id } = keysOf([...groupings, { kind: 'values', column }], inputs);
  return inputs.feed([
    ...stages,
    { $group: { _id: id } },
    { $match: { [keyPath(groupings.length)]: { $ne: null } } },
    { $group: { _id: firstKeys(groupings.length), [name]: { $sum: 1 } } },
  ]);
}

const keyPath = (depth: number): string => `_id.${keyName(depth)}`;

const keyObject = (keys: readonly unknown[]): Document =>
  Object.fromEntries(keys.map((key, depth) => [keyName(depth), key]));

const firstKeys = (length: number): Document =>
  keyObject(Array.from({ length }, (_, depth) => `$${keyPath(depth)}`));

function selected({ groupings, parents, minCount = 1, include, exclude = [] }: GroupScan): Document[] {
  if (groupings.length === 0) return [];
  const key = { ...(include && { $in: include }), $nin: [null, ...exclude] };
  const own = { $match: { [keyPath(groupings.length - 1)]: key, count: { $gte: minCount } } };
  const depth = parents?.[0]?.length ?? 0;
  if (!parents || depth === 0) return [own];
  return [
    own,
    { $set: { parent: firstKeys(depth) } },
    { $match: { parent: { $in: parents.map(keyObject) } } },
  ];
}

function cutToTop({ groupings, top }: GroupScan): Document[] {
  if (!top) return [];
  const key = keyPath(groupings.length - 1);
  const flags: Document = {};
  const sortBy: Document = {};
  for (const { by, direction } of top.ranks) {
    if (typeof by === 'number') {
      flags[`has${by}`] = { $gt: [`$m${by}`, null] };
      sortBy[`has${by}`] = -1;
    }
    sortBy[typeof by === 'number' ? `m${by}` : by === 'key' ? key : by] ??= direction;
  }
  sortBy[key] ??= 1;
  return [
    ...(Object.keys(flags).length > 0 ? [{ $set: flags }] : []),
    {
      $group: {
        _id: firstKeys(groupings.length - 1),
        rows: { $topN: { n: top.size, sortBy, output: '$$ROOT' } },
        total: { $sum: '$count' },
      },
    },
    { $unwind: '$rows' },
    { $replaceWith: { $mergeObjects: ['$rows', { total: '$total' }] } },
  ];
}
