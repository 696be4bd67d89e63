// GraphQL nests aggregations as it nests selections, so each call writes its own operation. The rows of `KINDS` say
// how to select each kind, and aggregation-types.ts has their types.
import type {
  Aggregated,
  AggregateOptions,
  Aggregation,
  AggregationOf,
  Aggregations,
  CompositePage,
  CompositeSources,
  DateBucket,
  DateHistogramOptions,
  Group,
  GroupsOptions,
  Kind,
} from './aggregation-types.ts';
import { AGGREGATION_FIELDS } from './generated/aggregations.ts';
import { type HitList, withHits } from './hit.ts';
import { asDouble } from './json.ts';
import { type Operation, operation } from './operation.ts';
import { checkOptions } from './options.ts';
import { datesAsParts } from './query-dates.ts';
import type { Send } from './transport.ts';

export interface Aggregator<Source = unknown> {
  /** Runs aggregations, nested to any depth, over the matches of a query. */
  aggregate<const Asked extends Aggregations>(
    options: AggregateOptions<Asked>,
  ): Promise<Aggregated<Asked, Source>>;
  /** Every combination of some fields, intervals and periods, in order. It reads them a page at a time. */
  groups<const Sources extends CompositeSources, const Asked extends Aggregations = never>(
    options: GroupsOptions<Sources, Asked>,
  ): AsyncGenerator<Group<Sources, Source> & ([Asked] extends [never] ? unknown : Aggregated<Asked, Source>)>;
  /** The number of matches in each period. */
  dateHistogram(options: DateHistogramOptions): Promise<DateBucket[]>;
}

/** How GraphQL is asked for one kind of aggregation. */
interface AggregationField {
  readonly field: string;
  /** The GraphQL type of each argument. */
  readonly options: Readonly<Partial<Record<string, string>>>;
  /** What to select in the result, or in each bucket. Empty if the result is a number. */
  readonly members: readonly string[];
  /** The members that are returned as a `Date`. */
  readonly dates: readonly string[];
  /** What to select beside `buckets`, if the result is an object that holds them. */
  readonly beside?: string;
  /** The member that is returned in place of the whole result. */
  readonly only?: string;
  /** Makes the result, where that is not the reply as it stands. */
  readonly convert?: (reply: Reply) => unknown;
}

const statistic = (only: string): AggregationField => ({
  ...AGGREGATION_FIELDS.stats,
  members: [only],
  only,
});

const KINDS: Record<Kind, AggregationField> = {
  ...AGGREGATION_FIELDS,
  min: statistic('min'),
  max: statistic('max'),
  sum: statistic('sum'),
  avg: statistic('avg'),
  valueCount: statistic('count'),
  topHits: {
    ...AGGREGATION_FIELDS.topHits,
    convert: (list) => withHits(list as unknown as HitList),
  },
};

type Reply = Record<string, unknown>;

/** The variables of the operation that is being written. */
type Variables = [name: string, value: unknown][];

/** Part of an operation, and how to read its part of the reply. */
interface Selection<Part> {
  readonly text: string;
  readonly read: (part: Part) => unknown;
}

/** Siblings get the aliases `_0`, `_1` and so on, since their own names may have characters that GraphQL forbids. */
function selectAll(aggregations: Aggregations<Kind>, variables: Variables): Selection<Reply> {
  const siblings = new Map(
    Object.entries(aggregations).map(([name, aggregation], position) => [
      `_${position}`,
      { name, ...selectOne(name, aggregation, variables) },
    ]),
  );
  const readMember = ([key, value]: [string, unknown]): [string, unknown] => {
    const sibling = siblings.get(key);
    return sibling ? [sibling.name, sibling.read(value)] : [key, value];
  };
  return {
    text: [...siblings].map(([alias, { text }]) => `${alias}:${text}`).join(' '),
    read: (reply) => Object.fromEntries(Object.entries(reply).map(readMember)),
  };
}

function selectOne(name: string, aggregation: AggregationOf<Kind>, variables: Variables): Selection<unknown> {
  const { aggregations: nested = {}, ...asked } = aggregation;
  const [kind, given] = soleKindIn(name, asked);
  const { field, options, members, dates, beside, only, convert } = KINDS[kind];
  const taken = members.map((member) => member.replace(/{.*/, '')).find((key) => Object.hasOwn(nested, key));
  if (taken) throw new TypeError(`The buckets of "${name}" have a "${taken}" already. Use another name.`);

  // The highlights of top hits are a field of each hit, with an argument of its own.
  let highlights = '';
  const args = Object.entries(given).flatMap(([option, value]) => {
    if (!/^\w+$/.test(option)) throw new TypeError(`Aggregation "${name}" has no option "${option}".`);
    const variable = `v${variables.length}`;
    // An unknown option is passed on as JSON, so that the server refuses it and suggests the nearest one.
    const type = Object.hasOwn(options, option) ? options[option] : undefined;
    variables.push([variable, datesAsParts(value)]);
    if (kind !== 'topHits' || option !== 'highlight') return `${option}:$${variable}:${type ?? 'JSON'}`;
    if (value) highlights = ` edges{highlights(options:$${variable}:HighlightInput){field fragments}}`;
    return [];
  });
  const inner = selectAll(nested, variables);
  const own = [...members, inner.text].join(' ') + highlights;
  const selected = beside ? `${beside} buckets{${own}}` : own;

  function readObject(reply: Reply): unknown {
    if (field === 'stats' || field === 'percentiles')
      for (const member of members) if (member !== 'formatted') reply[member] = asDouble(reply[member]);
    if (only) return reply[only];
    if (convert) return convert(reply);
    for (const member of dates) reply[member] &&= new Date(reply[member] as string);
    return inner.read(reply);
  }
  return {
    text: `${field}${args.length > 0 ? `(${args.join()})` : ''}${selected && `{${selected}}`}`,
    read(value) {
      if (members.length === 0 || value === null) return asDouble(value);
      if (beside) return { ...value, buckets: (value as { buckets: Reply[] }).buckets.map(readObject) };
      return Array.isArray(value) ? value.map(readObject) : readObject(value as Reply);
    },
  };
}

function soleKindIn(name: string, asked: object): [kind: Kind, options: object] {
  const kinds = Object.keys(KINDS);
  checkOptions(`Aggregation "${name}"`, asked, [...kinds, 'aggregations']);
  const [sole, extra] = Object.entries(asked) as [Kind, object][];
  if (sole && !extra) return sole;
  throw new TypeError(`Aggregation "${name}" must have exactly one of: ${kinds.join(', ')}.`);
}

/** Sends an operation that selects `search` with these aggregations added to that field, so that all share its snapshot. */
export async function withAggregations<Search extends object, Given extends object>(
  send: Send,
  base: Operation<{ search: Search }, Given>,
  given: Given,
  aggregations: Aggregations,
): Promise<Search> {
  const variables: Variables = Object.entries(given);
  const { text, read } = selectAll(aggregations, variables);
  const [, declared = '', selected = ''] = /^(?:\((.*?)\))?\{(.*)\}$/.exec(operation(`{${text}}`)) ?? [];
  const whole = `${base.replace('){', () => `${declared}){`).slice(0, -2)} ${selected}}}`;
  const { search } = await send<{ search: Reply }, Reply>(whole, Object.fromEntries(variables));
  const members = (areAliases: boolean): Reply =>
    Object.fromEntries(Object.entries(search).filter(([key]) => /^_\d/.test(key) === areAliases));
  return { ...members(false), aggregations: read(members(true)) } as Search;
}

export function aggregator(send: Send, index: string): Aggregator {
  async function aggregate({ aggregations, ...options }: AggregateOptions): Promise<Reply> {
    const variables: Variables = Object.entries({ ...options, index });
    const { text, read } = selectAll(aggregations, variables);
    const { search } = await send<{ search: Reply }, Reply>(
      operation(
        `query Aggregate{search($index:[String!]!$query:QueryInput$ignoreUnmapped:Boolean$timeout:Duration$fresh:Boolean$pointInTime:ID$stats:[String!]){${text || '__typename @skip(if:true)'}}}`,
      ),
      Object.fromEntries(variables),
    );
    return read(search) as Reply;
  }
  async function* groups({
    sources,
    aggregations,
    first = 1000,
    after,
    ...scoped
  }: GroupsOptions): AsyncGenerator {
    for (;;) {
      const asked: Aggregation = { composite: { sources, first, after }, aggregations };
      const { page } = await aggregate({ ...scoped, aggregations: { page: asked } });
      const { buckets, pageInfo } = page as CompositePage<never>;
      yield* buckets;
      if (!pageInfo.hasNextPage) return;
      after = pageInfo.endCursor;
    }
  }
  return {
    aggregate: aggregate as never,
    groups: groups as never,
    dateHistogram: async ({ query, ignoreUnmapped, timeout, fresh, pointInTime, stats, ...dateHistogram }) =>
      (
        await aggregate({
          query,
          ignoreUnmapped,
          timeout,
          fresh,
          pointInTime,
          stats,
          aggregations: { buckets: { dateHistogram } },
        })
      ).buckets as DateBucket[],
  };
}
