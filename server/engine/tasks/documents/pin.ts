import { sumOf } from '../../../common/collections.ts';
import { KalendsError } from '../../../common/errors.ts';
import { countIn } from '../../../search/count.ts';
import { readSeqNosAt } from '../../../store/lanes.ts';
import { withSnapshot } from '../../../store/snapshot.ts';
import type { Permit } from '../../access/access.ts';
import type { IndexDefinition } from '../../catalog/catalog.ts';
import { resolveIndexes, type ResolveOptions } from '../../catalog/resolve.ts';
import type { Uses } from '../../engine.ts';
import type { FreshRead } from '../../fresh/fresh-read.ts';
import { resolveSort } from '../../search/hits.ts';
import { type Moment, resolveTargets, type Target } from '../../search/target.ts';
import { awaitingRebuilds } from '../../segments/readers.ts';
import type { LocalSource, PinnedIndex, SourceSelection, WalkOptions } from './request.ts';

export interface SourceRequest extends SourceSelection, Omit<ResolveOptions, 'withoutAliases'> {
  /** Names, aliases and wildcards. */
  readonly index: readonly string[];
  /** Waits for those that follow a collection. */
  readonly freshRead?: FreshRead;
}

type PinContext = Uses<'access' | 'database' | 'catalog' | 'segments' | 'maintenance' | 'limits'>;

export interface Pinned {
  readonly source: LocalSource;
  readonly indexes: readonly IndexDefinition[];
  readonly matches: number;
}

/** Checks a source's query and sort, counts its matches, and notes where its lanes stand, all at one moment. */
export function pinSource(
  context: PinContext,
  request: SourceRequest,
  permit: Permit,
  { sort }: WalkOptions,
  now: number,
  guard?: (targets: readonly Target[]) => Promise<void>,
): Promise<Pinned> {
  const { query, slice, types, strict, ignoreUnmapped, onlyCertain } = request;
  const selection = { query, slice, types, strict, ignoreUnmapped, onlyCertain };
  return withMoment(context, now, async (moment) => {
    const { snapshot, catalog } = moment;
    const reached = resolveIndexes(catalog, request.index, permit, request);
    const targets = await resolveTargets({ ...moment, freshRead: request.freshRead }, reached, selection);
    await guard?.(targets);
    if (sort) resolveSort(targets, sort);
    const counted = await Promise.all(
      targets.map(async (target, position) => {
        const { index } = target;
        const matches = await countIn(target);
        const pinned: PinnedIndex = {
          name: index.name,
          id: index.id,
          aliases: reached[position]?.ways.map((alias) => alias ?? null) ?? [],
          seqNos: await readSeqNosAt(snapshot, index),
        };
        return { matches, pinned };
      }),
    );
    return {
      source: { kind: 'local', indexes: counted.map(({ pinned }) => pinned), selection },
      indexes: targets.map(({ index }) => index),
      matches: sumOf(counted, ({ matches }) => matches),
    };
  });
}

/** Resolves the source's query afresh, as a search would, but with the task's `now` and with no time limit. */
export function withPinnedTargets<Result>(
  context: PinContext,
  { indexes, selection }: LocalSource,
  now: number,
  work: (targets: readonly Target[]) => Promise<Result>,
): Promise<Result> {
  return withMoment(context, now, async (moment) => {
    const { catalog } = moment;
    const reached = indexes.map((pinned) => ({
      index: requirePinned(catalog.indexes.get(pinned.name), pinned),
      ways: pinned.aliases.map((alias) => alias ?? undefined),
    }));
    const result = await work(
      await resolveTargets(
        moment,
        reached,
        // The names were checked at the start.
        { ...selection, ignoreUnmapped: true },
      ),
    );
    await context.catalog.confirmKept(
      catalog,
      reached.map(({ index }) => index),
    );
    return result;
  });
}

function withMoment<Result>(
  context: PinContext,
  now: number,
  work: (moment: Moment) => Promise<Result>,
): Promise<Result> {
  const { database, segments, access, limits } = context;
  return awaitingRebuilds(context, () =>
    withSnapshot(database, async (snapshot) =>
      work({ segments, snapshot, catalog: await context.catalog.at(snapshot), access, limits, now }),
    ),
  );
}

export function requirePinned(
  index: IndexDefinition | undefined,
  { name, id }: Pick<PinnedIndex, 'name' | 'id'>,
): IndexDefinition {
  if (index?.id === id) return index;
  throw new KalendsError('INDEX_NOT_FOUND', `Index "${name}" was deleted while the task ran.`, {
    index: name,
  });
}

export function requireSources(indexes: readonly IndexDefinition[]): void {
  const hidden = indexes.find(({ mapping }) => mapping.options._source?.enabled === false);
  if (!hidden) return;
  throw new KalendsError('INVALID_ARGUMENT', `Index "${hidden.name}" has "_source" disabled.`, {
    index: hidden.name,
    hint: 'Write its documents again from where they came from.',
  });
}
