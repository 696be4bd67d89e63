import uPlot from 'uplot';
import { counted, say } from './page.ts';
import { type Period, printPeriod } from './period.ts';

export interface Bar extends Period {
  readonly count: number;
  readonly p95: number | null;
}

const HEIGHT = 260;
const AXIS = { stroke: '#5b677d', ticks: { show: false }, grid: { show: false }, size: 44, gap: 2 };
/** For ticks that are at least so many milliseconds apart: their label, and what is added in a new year or day. */
const TIME_LABELS = [
  [365 * 86_400_000, '{YYYY}'],
  [28 * 86_400_000, '{MMM}', '\n{YYYY}'],
  [86_400_000, '{D} {MMM}', '\n{YYYY}'],
  [0, '{HH}:{mm}', '\n{D} {MMM}', null, '\n{D} {MMM}'],
];

/** Draws counts as bars and delays as a line. Choosing bars by mouse, finger or keys calls `onZoom`. */
export function createChart(holder: HTMLElement, onZoom: (period: Period) => void): (bars: Bar[]) => void {
  let bars: Bar[] = [];
  /** The positions of the bars on which the selection began, and on which it now ends. */
  let [anchor, cursor] = [-1, -1];
  let isDragging = false;

  const plot = new uPlot(
    {
      width: holder.clientWidth,
      height: HEIGHT,
      ms: 1,
      tzDate: (millis) => uPlot.tzDate(new Date(millis), 'Etc/UTC'),
      cursor: { show: false },
      legend: { show: false },
      scales: {
        x: { range: () => [bars[0]?.start.getTime() ?? null, bars.at(-1)?.end.getTime() ?? null] },
        y: { range: (_plot, _min, max) => [0, Math.max(max, 4) * 1.1] },
        delay: { range: (_plot, min, max) => [Math.min(min, 0), Math.max(max, 4) * 1.1] },
      },
      axes: [
        { ...AXIS, values: TIME_LABELS, space: 64, gap: 8 },
        { ...AXIS, grid: { stroke: '#e9edf3', width: 1 } },
        // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- 1 is the right side, whose name exists only as a type.
        { ...AXIS, scale: 'delay', side: 1, stroke: '#c2410c', size: 36 },
      ],
      series: [
        {},
        { fill: '#9dbaf2', width: 0, paths: uPlot.paths.bars?.({ size: [0.8] }), points: { show: false } },
        { scale: 'delay', stroke: '#c2410c', width: 2, points: { show: true, size: 4, fill: '#c2410c' } },
      ],
    },
    [[], [], []],
    holder,
  );
  new ResizeObserver(() => plot.setSize({ width: holder.clientWidth, height: HEIGHT })).observe(holder);

  /** Marks the bars from `from` to `to`, and returns their period. */
  function select(from: number, to = from): Period | undefined {
    [anchor, cursor] = [from, to];
    const chosen = from < 0 ? [] : bars.slice(Math.min(from, to), Math.max(from, to) + 1);
    const [first, last] = [chosen[0], chosen.at(-1)];
    const period = first && last && { start: first.start, end: last.end };
    const [left = 0, right = 0] = Object.values(period ?? {}).map((edge) => plot.valToPos(+edge, 'x'));
    plot.setSelect({ left, width: right - left, top: 0, height: plot.over.clientHeight });

    const count = chosen.reduce((sum, bar) => sum + bar.count, 0);
    const delay = chosen.length === 1 && first?.p95 != null ? `, p95 ${Math.round(first.p95)} min` : '';
    say('#readout', period ? `${printPeriod(period)}: ${counted(count, 'flight')}${delay}` : '');
    return period;
  }

  function zoom(): void {
    const period = select(anchor, cursor);
    select(-1);
    if (period) onZoom(period);
  }

  function barAt({ clientX }: PointerEvent): number {
    const millis = plot.posToVal(clientX - plot.over.getBoundingClientRect().left, 'x');
    return bars.findLastIndex(({ start }, position) => position === 0 || start.getTime() <= millis);
  }

  plot.over.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    plot.over.setPointerCapture(event.pointerId);
    isDragging = true;
    select(barAt(event));
  });
  plot.over.addEventListener('pointermove', (event) =>
    select(isDragging ? anchor : barAt(event), barAt(event)),
  );
  plot.over.addEventListener('pointerup', () => isDragging && zoom());
  plot.over.addEventListener('lostpointercapture', () => (isDragging = false));
  plot.over.addEventListener('pointerleave', () => select(-1));
  holder.addEventListener('blur', () => select(-1));
  holder.addEventListener('keydown', (event) => {
    if (event.key === 'Enter') zoom();
    const target = { ArrowLeft: cursor - 1, ArrowRight: cursor + 1, Home: 0, End: Infinity }[event.key];
    if (target === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    const to = Math.min(Math.max(target, 0), bars.length - 1);
    select(event.shiftKey && anchor >= 0 ? anchor : to, to);
  });

  return (fresh) => {
    bars = fresh;
    const middles = bars.map(({ start, end }) => (start.getTime() + end.getTime()) / 2);
    plot.batch(() => plot.setData([middles, bars.map(({ count }) => count), bars.map(({ p95 }) => p95)]));
    select(anchor, cursor);
  };
}
