import { GRIDS } from '../../../dates/calendar-units.ts';
import { parseDuration } from '../../../dates/duration.ts';
import type { SortKey } from '../../../engine/aggregations/pipelines/pipeline.ts';
import { metricIn } from '../../../engine/aggregations/result.ts';
import { MAX_WINDOW } from '../../../engine/aggregations/series.ts';
import type { JsonReader } from '../../../json/reader.ts';
import { isJsonArray, isJsonObject } from '../../../json/value.ts';
import { Members } from '../../members.ts';
import { readScript } from '../../scripts/read-script.ts';
import { calendarUnitNamed } from '../kinds/histograms.ts';
import type { NumberNames, ParsedStep, PipelineParser } from '../parser.ts';
import { numbersRenderer, readGaps, readSolePath } from './options.ts';

const COMMON = ['buckets_path', 'gap_policy', 'format'];
const MAX_SORT_KEYS = 8;
const MAX_VARIABLES = 100;

/** What the steps that give each bucket a number have in common. */
function valued(members: Members, numbers: NumberNames = { value: 'value' }): Omit<ParsedStep, 'toStep'> {
  const render = numbersRenderer(members);
  return {
    gaps: readGaps(members),
    numbers,
    render: (results, name) => render(metricIn(results, name).values, numbers),
  };
}

/** A month is a twelfth of the mean Gregorian year. */
function readUnit(given: JsonReader): number {
  const unit = calendarUnitNamed(given.string());
  const millis = unit ? GRIDS[unit].width : parseDuration(given.string());
  if (millis > 0) return millis;
  throw given.mustBe('a unit such as "day", or a duration such as "90m"');
}

const derivative: PipelineParser = (body) => {
  const members = new Members(body, [...COMMON, 'unit']);
  const [path, unit] = [readSolePath(members), members.read('unit', readUnit)];
  return {
    ...valued(members, unit === undefined ? undefined : { value: 'value', normalized_value: 'perUnit' }),
    typedKey: 'derivative',
    needsSeries: true,
    toStep: (follow) => ({ kind: 'derivative', input: follow(path), unit }),
  };
};

const cumulativeSum: PipelineParser = (body) => {
  const members = new Members(body, ['buckets_path', 'format']);
  const path = readSolePath(members);
  return {
    ...valued(members),
    needsSeries: true,
    toStep: (follow) => ({ kind: 'cumulativeSum', input: follow(path) }),
  };
};

const serialDifference: PipelineParser = (body) => {
  const members = new Members(body, [...COMMON, 'lag']);
  const [path, lag] = [readSolePath(members), members.get('lag')?.integer(1) ?? 1];
  return {
    ...valued(members),
    needsSeries: true,
    toStep: (follow) => ({ kind: 'serialDifference', input: follow(path), lag }),
  };
};

const movingFunction: PipelineParser = (body) => {
  const members = new Members(body, [...COMMON, 'window', 'shift', 'script']);
  const [path, script] = [readSolePath(members), readScript(members.required('script'))];
  const window = {
    size: members.required('window').integer(1, MAX_WINDOW),
    shift: members.get('shift')?.integer(-MAX_WINDOW, MAX_WINDOW) ?? 0,
  };
  return {
    ...valued(members),
    needsSeries: true,
    toStep: (follow) => ({ kind: 'movingFunction', input: follow(path), window, script }),
  };
};

/** The variable of a lone path is `_value`, and those of a list are `_value0`, `_value1` and so on. */
function readVariables(given: JsonReader): (readonly [name: string, path: JsonReader])[] {
  const variables = isJsonObject(given.value)
    ? [...given.members()]
    : given.items().map((path, at) => [`_value${isJsonArray(given.value) ? at : ''}`, path] as const);
  if (variables.length <= MAX_VARIABLES) return variables;
  throw given.error(`has more than ${MAX_VARIABLES} paths`, 'Divide the work among several scripts.');
}

function scriptStep(kind: 'script' | 'selector', members: Members): ParsedStep['toStep'] {
  const variables = readVariables(members.required('buckets_path'));
  const script = readScript(members.required('script'));
  return (follow) => ({
    kind,
    script,
    inputs: new Map(variables.map(([name, path]) => [name, follow(path)])),
  });
}

const bucketScript: PipelineParser = (body) => {
  const members = new Members(body, [...COMMON, 'script']);
  return { ...valued(members), toStep: scriptStep('script', members) };
};

const bucketSelector: PipelineParser = (body) => {
  const members = new Members(body, ['buckets_path', 'gap_policy', 'script']);
  return { gaps: readGaps(members), numbers: {}, toStep: scriptStep('selector', members) };
};

function readSortKeys(sort: JsonReader): (readonly [path: JsonReader, direction: SortKey['direction']])[] {
  const keys = sort.items().flatMap((item) => {
    if (typeof item.value === 'string') return [[item, 1] as const];
    return [...item.members()].map(([path, how]) => {
      const order = isJsonObject(how.value) ? new Members(how, ['order']).get('order') : how;
      return [item.with(path), order?.choice(['asc', 'desc']) === 'desc' ? -1 : 1] as const;
    });
  });
  if (keys.length <= MAX_SORT_KEYS) return keys;
  throw sort.error('has too many keys', `Give at most ${MAX_SORT_KEYS}.`);
}

const bucketSort: PipelineParser = (body) => {
  const members = new Members(body, ['sort', 'from', 'size', 'gap_policy']);
  const keys = members.read('sort', readSortKeys) ?? [];
  const [from, size] = [members.get('from')?.integer(0) ?? 0, members.get('size')?.integer(1)];
  if (keys.length === 0 && from === 0 && size === undefined)
    throw body.error('does nothing', 'Give it a "sort", a "from" or a "size".');
  return {
    gaps: readGaps(members),
    numbers: {},
    toStep: (follow) => ({
      kind: 'sort',
      keys: keys.map(([path, direction]) => ({
        by: path.value === '_key' ? 'key' : follow(path),
        direction,
      })),
      from,
      size,
    }),
  };
};

export const STEP_PARSERS: Readonly<Record<string, PipelineParser>> = {
  derivative,
  cumulative_sum: cumulativeSum,
  serial_diff: serialDifference,
  moving_fn: movingFunction,
  bucket_script: bucketScript,
  bucket_selector: bucketSelector,
  bucket_sort: bucketSort,
};
