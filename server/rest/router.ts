import { KalendsError } from '../common/errors.ts';
import { suggest } from '../common/suggest.ts';
import { ANY_MAPPING_TYPE, DEFAULT_MAPPING_TYPE } from '../engine/catalog/mapping-type.ts';
import { quote } from '../json/stringify.ts';
import { RestError } from './errors.ts';
import { Params } from './params.ts';
import type { Method, Route } from './route.ts';

export interface Match {
  readonly route: Route;
  readonly method: Method;
  /** The one of the route's paths that fits. */
  readonly path: string;
  readonly placeholders: ReadonlyMap<string, string>;
}

interface Pattern {
  readonly route: Route;
  readonly path: string;
  readonly segments: readonly string[];
}

const isPlaceholder = (segment: string): boolean => segment.startsWith('{');
const shapeOf = ({ segments }: Pattern): string =>
  segments.map((part) => Number(isPlaceholder(part))).join('');

/** Whether a segment of a URL fits one of a route. A leading underscore marks an API, so it is no index or type. */
function fits(part: string, segment: string): boolean {
  if (part === '{index}') return !segment.startsWith('_') || /^_all(?:,|$)/.test(segment);
  if (part === '{type}')
    return !segment.startsWith('_') || segment === DEFAULT_MAPPING_TYPE || segment === ANY_MAPPING_TYPE;
  return isPlaceholder(part) || part === segment;
}

export class Router {
  /** The most literal first. */
  readonly #patterns: readonly Pattern[];

  constructor(routes: readonly Route[]) {
    this.#patterns = routes
      .flatMap((route) => route.paths.map((path) => ({ route, path, segments: splitPath(path) })))
      .sort((left, right) => shapeOf(left).localeCompare(shapeOf(right)));
  }

  match(verb: string, path: string): Match {
    checkNoNameIsLost(verb, path);
    const given = splitPath(path).map(decodeSegment);
    const fitting = this.#patterns.filter(
      ({ segments }) =>
        segments.length === given.length && segments.every((part, at) => fits(part, given[at] ?? '')),
    );
    for (const { route, path: pattern, segments } of fitting) {
      const method = route.methods.find((known) => known === verb);
      if (!method) continue;
      const placeholders = segments.flatMap((part, at) =>
        isPlaceholder(part) ? [[part.slice(1, -1), given[at] ?? ''] as const] : [],
      );
      return { route, method, path: pattern, placeholders: new Map(placeholders) };
    }
    throw noRoute(verb, path, [...new Set(fitting.flatMap(({ route }) => route.methods))]);
  }
}

const splitPath = (path: string): string[] => path.split('/').filter((segment) => segment !== '');

/** Refuses `//` in a destructive call. Empty segments are ignored, so an empty id would make it a call on all. */
function checkNoNameIsLost(verb: string, path: string): void {
  const isDestructive = verb === 'DELETE' || /\/_cancel\/*$/.test(path);
  if (!isDestructive || !/[^/]\/\//.test(path)) return;
  throw new KalendsError('INVALID_ARGUMENT', `The path ${quote(path)} has an empty name.`, {
    value: path,
    hint: 'Put the missing name between the two slashes, or leave one of them out.',
  });
}

function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new KalendsError('INVALID_ARGUMENT', `${quote(segment)} in the path is not well encoded.`, {
      value: segment,
      hint: 'Percent-encode it as UTF-8. A "%" itself is "%25".',
    });
  }
}

function noRoute(verb: string, path: string, allowed: readonly Method[]): KalendsError {
  const message = `${verb} ${quote(path)} is not supported.`;
  if (allowed.length === 0) {
    return new KalendsError('INVALID_ARGUMENT', message, {
      hint: 'docs/reference/elasticsearch.md lists the routes, and missing.md beside it says what to use for others. The GraphQL API is at /graphql.',
    });
  }
  const allow = allowed.join(', ');
  const refusal = new KalendsError('INVALID_ARGUMENT', message, { hint: `This path takes ${allow}.` });
  return new RestError(refusal, { status: 405, headers: { allow } });
}

const OF_EVERY_ROUTE = ['pretty', 'human', 'error_trace', 'filter_path', 'format'];
const BODY_IN_URL = ['source', 'source_content_type'];

type Check = (params: Params, name: string) => unknown;
const isBoolean: Check = (params, name) => params.boolean(name);
const isDuration: Check = (params, name) => params.string(name) === '-1' || params.duration(name);
const isRefresh: Check = (params, name) =>
  params.string(name) === '' || params.choice(name, ['true', 'false', 'wait_for']);

/** Parameters that only tune Elasticsearch's internals. They are checked here, so a route need only list them. */
const WITHOUT_EFFECT = new Map<string, Check>([
  ['human', isBoolean],
  ['error_trace', isBoolean],
  ['local', isBoolean],
  ['realtime', isBoolean],
  ['request_cache', isBoolean],
  ['ignore_throttled', isBoolean],
  ['master_timeout', isDuration],
  ['cluster_manager_timeout', isDuration],
  ['timeout', isDuration],
  ['retry_on_conflict', (params, name) => params.integer(name)],
  ['refresh', isRefresh],
  ['commit', isRefresh],
]);

/** Refuses a parameter that the route does not take, so that a misspelt one is never passed over. */
export function readParams({ route, method, placeholders }: Match, query: URLSearchParams): Params {
  const own = route.params ?? [];
  const known = [...own, ...OF_EVERY_ROUTE, ...(route.takesBody && method === 'GET' ? BODY_IN_URL : [])];
  const unknown = [...query.keys()].find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new KalendsError(
      'INVALID_ARGUMENT',
      `This route does not support the parameter ${quote(unknown)}.`,
      {
        field: unknown,
        hint: suggest(unknown, known),
      },
    );
  }
  const params = new Params(new Map([...query, ...placeholders]));
  for (const name of query.keys()) WITHOUT_EFFECT.get(name)?.(params, name);
  if (!own.includes('format')) params.choice('format', ['json']);
  return params;
}
