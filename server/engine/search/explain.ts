import { type LevelName, rangeOfBuckets } from '../../mapping/accuracy-levels.ts';
import type { Field } from '../../mapping/field.ts';
import { compareValues, type Value } from '../../mapping/value.ts';
import { allOf } from '../../query/condition.ts';
import type { BucketSpan } from '../../query/cover.ts';
import {
  describeCondition,
  type NamedRange,
  type NamedTerm,
  nameRange,
  rangesIn,
  termsIn,
} from '../../query/describe.ts';
import { leafConditionsOf } from '../../query/leaves.ts';
import type { Condition } from '../../query/resolved.ts';
import { countIn, type CountPlan, planCount } from '../../search/count.ts';
import { findMatches } from '../../search/matches.ts';
import { constantOf } from '../../search/scorer.ts';
import { traced } from '../../search/trace.ts';
import { kindOfPart } from '../../segment/segment.ts';
import { indexNotFound } from '../catalog/resolve.ts';
import { type HitQuery, rankHits, resolveSort } from './hits.ts';
import type { Page } from './page.ts';
import type { Search } from './search.ts';
import { type Target, weightOf } from './target.ts';

/** One segment that a plan has read. */
export interface ExplainedRead {
  readonly query: string;
  /** The names of the parts. */
  readonly indexes: readonly string[];
  /** Their kinds. */
  readonly stages: readonly string[];
  /** The segment's live documents, and those of them that match. */
  readonly keysExamined: number;
  readonly documentsExamined: number;
}

export type SortPlan = 'stored_key' | 'computed_keys';

/** Neighbouring buckets of one accuracy, whose stored counts are added up. */
export interface ExplainedSpan {
  readonly level: LevelName;
  readonly range: NamedRange;
  /** Undefined when an end is open. */
  readonly buckets: number | undefined;
}

export interface ExplainedCount {
  readonly plan: CountPlan['kind'];
  readonly spans: readonly ExplainedSpan[];
  readonly edges: readonly NamedRange[];
  readonly reads: readonly ExplainedRead[];
}

export interface ExplainedHits {
  /** Undefined when nothing can match, so nothing is read. */
  readonly plan: SortPlan | undefined;
  readonly reads: readonly ExplainedRead[];
}

/** What a search comes to in one index. The two plans run the search, so each is made only when it is asked for. */
export interface Explanation {
  readonly index: string;
  readonly query: string;
  readonly ranges: readonly NamedRange[];
  readonly terms: readonly NamedTerm[];
  count(): Promise<ExplainedCount>;
  hits(): Promise<ExplainedHits>;
}

export function explainSearch(search: Search, page: Page): Promise<Explanation[]> {
  const explain = (target: Target): Explanation => {
    const { name, mapping } = target.index;
    const leaves = [shownCondition(target), ...target.extractedTerms].flatMap((condition) =>
      leafConditionsOf(condition, true),
    );
    // Finds the target again, since the search may by then have a new snapshot, in which the index is gone.
    const inIndex = <Result>(
      work: (own: Target, all: readonly Target[]) => Promise<Result>,
    ): Promise<Result> =>
      search.runOnHits((all) => {
        const own = all.find(({ index }) => index.name === name);
        if (!own) throw indexNotFound(target.catalog, name, target.access.read);
        return work(own, all);
      });
    return {
      index: name,
      query: describeCondition(shownCondition(target), mapping),
      ranges: rangesIn(leaves),
      terms: termsIn(leaves, mapping),
      count: () => inIndex(explainCount),
      hits: () => inIndex((own, all) => explainHits(own, page.hitQuery(all))),
    };
  };
  return search.runOnHits((targets) => Promise.resolve(targets.map(explain)));
}

/** A key that names its fields is shown only its own query, since its filter and an alias's may use any field. */
const shownCondition = ({ index, condition, queried, postFilter }: Target): Condition =>
  index.whole ? allOf([queried, postFilter]) : condition;

async function explainCount(target: Target): Promise<ExplainedCount> {
  const reads = await readsOf(target, countIn);
  const plan = planCount(target.condition);
  const isShown = !target.index.whole || target.visible.kind === 'all';
  if (plan.kind !== 'accuracy_terms' || !isShown) return { plan: plan.kind, spans: [], edges: [], reads };
  const { field, spans, edges } = plan;
  const startOf = ({ level, first }: BucketSpan): Value =>
    first === -Infinity ? first : level.startOf(first);
  return {
    plan: plan.kind,
    spans: spans
      .toSorted((left, right) => compareValues(startOf(left), startOf(right)))
      .map((span) => explainSpan(field, span)),
    edges: edges.map((edge) => nameRange(field, edge)),
    reads,
  };
}

function explainSpan(field: Field, { level, first, last }: BucketSpan): ExplainedSpan {
  const range = {
    from: Number.isFinite(first) ? rangeOfBuckets(level, first).from : undefined,
    to: Number.isFinite(last) ? rangeOfBuckets(level, last).to : undefined,
  };
  return {
    level: level.name,
    range: nameRange(field, range),
    buckets: range.from && range.to && last - first + 1,
  };
}

async function explainHits(target: Target, query: HitQuery): Promise<ExplainedHits> {
  // The other indexes take no part here, so a sort field that only they have is no mistake.
  const sort = query.sort.map((clause) => ({ ...clause, ignoreUnmapped: true }));
  const reads = await readsOf(target, (own) => rankHits([own], { ...query, sort }));
  const keys = resolveSort([target], sort).keysByTarget.flat();
  const scoresDiffer =
    keys.some(({ kind }) => kind === 'score') && constantOf(await weightOf(target)) === undefined;
  // A key that is the same for all documents orders nothing. After the last key comes the id.
  const first = keys.find(({ kind }) => kind !== 'absent' && (kind !== 'score' || scoresDiffer));
  const isStored = first?.kind === 'field' ? !first.field.isMultiValued : !first || first.kind === 'id';
  return {
    plan: target.condition.kind === 'none' ? undefined : isStored ? 'stored_key' : 'computed_keys',
    reads,
  };
}

async function readsOf(target: Target, run: (target: Target) => Promise<unknown>): Promise<ExplainedRead[]> {
  const { index, condition, access } = target;
  const { reader, traces } = traced(target.reader);
  await run({ ...target, reader });
  // A key with a filter gets no figures, since they would count the documents that it hides. Nor does one that names
  // its fields, since an alias's filter may read the parts of others.
  if (access.isRestricted) return [];
  const matches = new Map((await findMatches(target)).map(({ segment, count }) => [segment.segment, count]));
  return traces
    .filter(({ parts }) => parts.size > 0)
    .map(({ segment, parts }) => ({
      query: describeCondition(condition, index.mapping),
      indexes: [...parts],
      stages: [...new Set([...parts].map(kindOfPart))],
      keysExamined: segment.liveCount,
      documentsExamined: matches.get(segment.segment) ?? 0,
    }));
}
