import { KalendsError } from '../../common/errors.ts';
import { mapPaced } from '../../common/pace.ts';
import type { RequestContext } from '../../engine/engine.ts';
import { publicError } from '../../engine/failures.ts';
import { JsonReader } from '../../json/reader.ts';
import type { JsonObject } from '../../json/value.ts';
import { type Body, type Line, onLine } from '../body.ts';
import { textOf } from '../dsl/clause.ts';
import { errorReply } from '../errors.ts';
import { INDEX_PARAMS } from '../index-params.ts';
import { Params } from '../params.ts';
import type { Route } from '../route.ts';
import { readSearchBody } from './body.ts';
import { checkStyle, STYLE_PARAMS, styleIn } from './reply.ts';
import { runSearch, type SearchCall } from './search.ts';
import { searchedIn, TUNING_PARAMS } from './url-params.ts';

const HEADER_KEYS = ['index', 'type', 'fresh', ...INDEX_PARAMS, ...TUNING_PARAMS];
const MAX_AT_ONCE = 8;

const MAX_SEARCHES = 10_000;

export const multiSearchRoute: Route = {
  methods: ['GET', 'POST'],
  paths: ['/_msearch', '/{index}/_msearch', '/{index}/{type}/_msearch'],
  params: [...INDEX_PARAMS, ...TUNING_PARAMS, ...STYLE_PARAMS, 'max_concurrent_searches', 'fresh'],
  takesBody: 'lines',
  async handle({ context, params, body, signal }) {
    const startedAt = Date.now();
    const style = styleIn(params);
    const calls = await mapPaced(await pairsIn(body), ([header, search]): SearchCall => {
      const searched = onLine(search.number, () => searchedIn(paramsOf(header, params), signal));
      const read = onLine(search.number, () => readSearchBody(search.json));
      checkStyle(style, read);
      return { searched, body: read, style };
    });
    const atOnce = Math.min(params.integer('max_concurrent_searches', 1) ?? MAX_AT_ONCE, MAX_AT_ONCE);
    const responses = await runAll(context, calls, atOnce);
    return { body: { took: Date.now() - startedAt, responses } };
  },
};

interface ObjectLine {
  readonly number: number;
  readonly json: JsonObject;
}

function objectOn(line: Line): ObjectLine {
  const reader = new JsonReader(line.json(), 'line', 'INVALID_ARGUMENT');
  return { number: line.number, json: onLine(line.number, () => reader.object()) };
}

/** Each header with its search. A blank line stands for an empty header where the next line cannot be one. */
async function pairsIn(body: Body): Promise<[JsonObject, ObjectLine][]> {
  const pairs: [JsonObject, ObjectLine][] = [];
  let header: JsonObject | undefined;
  let followsBlank = false;
  for await (const line of body.lines()) {
    if (!line.isBlank) {
      const read = objectOn(line);
      if (followsBlank && Object.keys(read.json).some((key) => !HEADER_KEYS.includes(key))) header ??= {};
      if (header) checkSearchCount(pairs.push([header, read]));
      header = header ? undefined : read.json;
    }
    followsBlank = line.isBlank;
  }
  if (!header) return pairs;
  throw new KalendsError('INVALID_REQUEST', 'The last header has no search after it.', {
    hint: 'Send two lines for each search: a header, which may be {}, and a body.',
  });
}

function checkSearchCount(count: number): void {
  if (count <= MAX_SEARCHES) return;
  throw new KalendsError('LIMIT_EXCEEDED', `A multi-search may have ${MAX_SEARCHES} searches.`, {
    hint: 'Split it into several.',
  });
}

/** A header takes the parameters of a URL, and overrides those of this one. */
function paramsOf(header: JsonObject, url: Params): Params {
  const inUrl = HEADER_KEYS.flatMap((key) => (url.has(key) ? [[key, url.required(key)] as const] : []));
  const members = [...new JsonReader(header, 'header', 'INVALID_ARGUMENT').members(HEADER_KEYS)];
  const own = members
    .filter(([, { value }]) => value !== null)
    .map(([key, member]) => [key, member.items().map(textOf).join(',')] as const);
  return new Params(new Map([...inUrl, ...own]));
}

/** One search's failure is its own response, and does not disturb the others. */
async function runAll(
  context: RequestContext,
  calls: readonly SearchCall[],
  atOnce: number,
): Promise<unknown[]> {
  const responses: unknown[] = [];
  const waiting = calls.entries();
  async function work(): Promise<void> {
    for (const [at, call] of waiting) {
      responses[at] = await runSearch(context, call).then(
        (reply) => ({ ...reply, status: 200 }),
        (error: unknown) => errorReply(publicError(context, error)).body,
      );
    }
  }
  await Promise.all(Array.from({ length: atOnce }, work));
  return responses;
}
