// The first view: a timeline of the flights, which can be searched and zoomed, and follows every write.
import type { QueryInput } from '../../sdk/index.ts';
import { createChart } from './chart.ts';
import { client, counted, create, describe, element, params, say, setParams, startView } from './page.ts';
import { type Period, printPeriod } from './period.ts';

/** Any field may be missing, since anyone can write a flight. */
interface Flight {
  date?: string;
  origin?: string;
  destination?: string;
  delay?: number;
  distance?: number;
}

const COLUMNS = ['date', 'origin', 'destination', 'delay', 'distance'] as const;
const PIXELS_PER_BAR = 9;

const flights = client.index<Flight>('flights');
const timeline = element('#timeline', HTMLElement);
const zoomOut = element('#zoom-out', HTMLButtonElement);
const dialog = element('dialog', HTMLDialogElement);
const form = element('dialog form', HTMLFormElement);
const drawBars = createChart(timeline, zoomTo);
const reload = startView(load);

function currentPeriod(): Period | undefined {
  const [start, end] = [new Date(params().get('from') ?? NaN), new Date(params().get('to') ?? NaN)];
  return start < end ? { start, end } : undefined;
}

function currentQuery(): QueryInput {
  const [text, period] = [params().get('q')?.trim(), currentPeriod()];
  const filter: QueryInput[] = [];
  if (text) filter.push({ queryString: { text, defaultOperator: 'AND' } });
  if (period) filter.push({ range: { field: 'date', gte: period.start, lt: period.end } });
  return { bool: { filter } };
}

async function load(): Promise<void> {
  const [query, period] = [currentQuery(), currentPeriod()];
  zoomOut.disabled = !period;
  // One call reads one snapshot, so the count, the bars and the table agree.
  const { hits, totalCount, aggregations } = await flights.search({
    query,
    sort: { field: 'date', direction: 'DESC' },
    aggregations: {
      bars: {
        // The server picks the interval, so the bars fit however far apart the dates lie.
        autoDateHistogram: {
          field: 'date',
          buckets: Math.ceil(timeline.clientWidth / PIXELS_PER_BAR),
          minimumInterval: 'MINUTE',
          extendedBounds: period && { min: period.start, max: new Date(period.end.getTime() - 1) },
        },
        aggregations: { delay: { percentiles: { field: 'delay', percents: [95] } } },
      },
    },
  });

  const { bars } = aggregations;
  drawBars(bars.map(({ start, end, count, delay }) => ({ start, end, count, p95: delay[0]?.value ?? null })));
  say('#count', counted(totalCount, 'flight'));
  say('#period', period ? printPeriod(period) : 'All time');
  say('#bars', `Flights per ${printInterval(bars[0]?.interval ?? '1d')}`);
  element('#latest', HTMLElement).replaceChildren(...hits.map(({ source }) => rowOf(source)));
}

function printInterval(interval: string): string {
  const units = { m: 'minute', h: 'hour', d: 'day', w: 'week', M: 'month', q: 'quarter', y: 'year' };
  return counted(parseInt(interval), units[interval.at(-1) as keyof typeof units]).replace(/^1 /, '');
}

function rowOf(flight: Flight): HTMLElement {
  return create('tr', ...COLUMNS.map((column) => create('td', String(flight[column] ?? '–'))));
}

function zoomTo(period?: Period): void {
  const [from, to] = period ? [[period.start.toISOString()], [period.end.toISOString()]] : [[], []];
  setParams({ from, to }, 'pushState');
  say('#notice', '');
  reload();
}

function openForm(): void {
  // The last minute in view, so that the new flight tops the table.
  const end = currentPeriod()?.end ?? new Date('2001-04-01');
  element('[name=date]', HTMLInputElement).value = new Date(end.getTime() - 1).toISOString().slice(0, 16);
  say('#refusal', '');
  dialog.showModal();
}

async function addFlight(): Promise<void> {
  const field = (name: string): string => element(`[name=${name}]`, HTMLInputElement).value;
  const [origin, destination] = [field('origin').toUpperCase(), field('destination').toUpperCase()];
  const date = field('date').replaceAll('-', '/').replace('T', ' ');
  const [delay, distance] = [Number(field('delay')), Number(field('distance'))];
  const { id } = await flights.index({ date, origin, destination, delay, distance });
  dialog.close();

  const added = `Added a flight from ${origin} to ${destination} on ${date}.`;
  say('#notice', added);
  if ((await flights.count({ bool: { filter: [currentQuery(), { ids: { values: [id] } }] } })) === 0)
    say('#notice', `${added} Your search or zoom hides it.`);
}

/** Reloads at each write. The SDK's own retries are off, so that the page can say when it is cut off. */
async function followChanges(): Promise<never> {
  const live = element('#live', HTMLElement);
  // A quiet server sends a checkpoint every ten seconds, so the client's time-out also notices a dead line.
  for (const watcher = flights.with({ retries: 0 }); ;) {
    try {
      for await (const { kind } of watcher.changes({ source: { enabled: false } })) {
        // The first item of a connection covers what was written before it.
        if (kind !== 'CHECKPOINT' || live.className !== 'on') reload();
        live.className = 'on';
        say('#live', 'Live');
      }
    } catch {
      live.className = 'off';
      say('#live', 'Reconnecting…');
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
}

zoomOut.addEventListener('click', () => zoomTo());
timeline.addEventListener('keydown', ({ key }) => key === 'Escape' && currentPeriod() && zoomTo());
element('#search', HTMLElement).addEventListener('input', () => say('#notice', ''));
element('#add', HTMLElement).addEventListener('click', openForm);
element('#cancel', HTMLElement).addEventListener('click', () => dialog.close());
form.addEventListener('submit', (event) => {
  event.preventDefault();
  const save = element('#save', HTMLButtonElement);
  save.disabled = true;
  addFlight()
    .catch((error: unknown) => say('#refusal', describe(error)))
    .finally(() => (save.disabled = false));
});
void followChanges();
