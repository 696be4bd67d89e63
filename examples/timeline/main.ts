import { createClient, isKalendsError, type QueryInput } from '../../sdk/index.ts';
import { createChart, type Period } from './chart.ts';

interface Flight {
  date: string;
  origin: string;
  destination: string;
  delay: number;
  distance: number;
}

const HOUR = 3_600_000;
const TYPING_PAUSE_MILLIS = 200;
const COLUMNS = ['date', 'origin', 'destination', 'delay', 'distance'] as const;

function element<Kind extends Element>(selector: string, kind: new () => Kind): Kind {
  const found = document.querySelector(selector);
  if (found instanceof kind) return found;
  throw new Error(`The page has no ${selector}.`);
}

const searchBox = element('input', HTMLInputElement);
const zoomOut = element('#zoom-out', HTMLButtonElement);
const problem = element('#problem', HTMLElement);
const live = element('#live', HTMLElement);

const flights = createClient({ url: location.origin }).index<Flight>('flights');
const drawBars = createChart(element('#timeline', HTMLElement), zoomTo);
let period: Period | undefined;
let loading = new AbortController();
let reloadTimer: ReturnType<typeof setTimeout> | undefined;

function currentQuery(): QueryInput {
  const filter: QueryInput[] = [];
  if (searchBox.value.trim() !== '')
    filter.push({ queryString: { text: searchBox.value, defaultOperator: 'AND' } });
  if (period) filter.push({ range: { field: 'date', ...period } });
  return { bool: { filter } };
}

function currentInterval(): 'DAY' | 'HOUR' | 'MINUTE' {
  const length = period ? period.lt.getTime() - period.gte.getTime() : Infinity;
  if (length > 14 * 24 * HOUR) return 'DAY';
  return length > 6 * HOUR ? 'HOUR' : 'MINUTE';
}

async function load(): Promise<void> {
  // An answer to an earlier question must not arrive after this one's.
  loading.abort();
  loading = new AbortController();
  const current = flights.with({ signal: loading.signal });
  const [query, interval] = [currentQuery(), currentInterval()];
  const [buckets, { hits, totalCount }] = await Promise.all([
    current.dateHistogram({ query, field: 'date', interval }),
    current.search({ query, sort: { field: 'date', direction: 'DESC' } }),
  ]);

  problem.hidden = true;
  drawBars(buckets);
  const count = `${totalCount.toLocaleString('en')} ${totalCount === 1 ? 'flight' : 'flights'}`;
  element('#summary', HTMLElement).textContent =
    `${count}, by ${interval.toLowerCase()}. Drag across the bars to zoom in.`;
  element('#latest', HTMLElement).replaceChildren(...hits.map(({ source }) => rowOf(source)));
}

function rowOf(flight: Flight): HTMLTableRowElement {
  const row = document.createElement('tr');
  // As text, and never as HTML: anyone may have written these values.
  for (const column of COLUMNS) row.insertCell().textContent = String(flight[column]);
  return row;
}

function showProblem(error: unknown): void {
  if (error instanceof DOMException && error.name === 'AbortError') return;
  problem.textContent = isKalendsError(error) ? `${error.message} ${error.hint ?? ''}` : String(error);
  problem.hidden = false;
}

/** A burst of keys or of changes makes one reload. */
function reloadSoon(): void {
  reloadTimer ??= setTimeout(() => {
    reloadTimer = undefined;
    load().catch(showProblem);
  }, TYPING_PAUSE_MILLIS);
}

function zoomTo(chosen: Period | undefined): void {
  period = chosen;
  zoomOut.disabled = !chosen;
  load().catch(showProblem);
}

/** Repeats the latest flight in view, to show that a write reaches every open page. */
async function addFlight(): Promise<void> {
  const { hits } = await flights.search({
    query: currentQuery(),
    sort: { field: 'date', direction: 'DESC' },
    first: 1,
  });
  if (hits[0]) await flights.index(hits[0].source);
}

async function followChanges(): Promise<void> {
  let isFirst = true;
  for await (const { kind } of flights.with({ retries: Infinity }).changes({ source: { enabled: false } })) {
    live.textContent = 'Live';
    // The first item covers what was written between the first load and the subscription.
    if (isFirst || kind !== 'CHECKPOINT') reloadSoon();
    isFirst = false;
  }
}

searchBox.addEventListener('input', reloadSoon);
element('#search', HTMLFormElement).addEventListener('submit', (event) => event.preventDefault());
zoomOut.addEventListener('click', () => zoomTo(undefined));
element('#add', HTMLButtonElement).addEventListener('click', () => void addFlight().catch(showProblem));
load().catch(showProblem);
followChanges().catch((error: unknown) => {
  live.textContent = 'Not live';
  showProblem(error);
});
