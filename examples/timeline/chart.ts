import uPlot from 'uplot';
import type { DateBucket } from '../../sdk/index.ts';

export interface Period {
  readonly gte: Date;
  readonly lt: Date;
}

const HEIGHT = 280;

/** Draws counts as bars. Dragging across them calls `onZoom` with that period. */
export function createChart(
  holder: HTMLElement,
  onZoom: (period: Period) => void,
): (buckets: readonly DateBucket[]) => void {
  function zoomToSelection(plot: uPlot): void {
    const { left, width } = plot.select;
    if (width === 0) return;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    onZoom({ gte: new Date(plot.posToVal(left, 'x')), lt: new Date(plot.posToVal(left + width, 'x')) });
  }

  const chart = new uPlot(
    {
      width: holder.clientWidth,
      height: HEIGHT,
      ms: 1,
      tzDate: (millis) => uPlot.tzDate(new Date(millis), 'Etc/UTC'),
      cursor: { drag: { x: true, setScale: false }, points: { show: false } },
      scales: { y: { range: (_plot, _min, max) => [0, Math.max(max, 1) * 1.05] } },
      series: [
        { label: 'From' },
        {
          label: 'Flights',
          fill: '#3b6fd4',
          paths: uPlot.paths.bars?.({ align: 1, size: [0.85] }),
          points: { show: false },
        },
      ],
      hooks: { setSelect: [zoomToSelection] },
    },
    [[], []],
    holder,
  );
  new ResizeObserver(() => chart.setSize({ width: holder.clientWidth, height: HEIGHT })).observe(holder);

  return (buckets) => {
    // A last, empty point gives the last bar its room.
    const points = [...buckets, ...buckets.slice(-1).map(({ end }) => ({ start: end, count: null }))];
    chart.setData([points.map(({ start }) => start.getTime()), points.map(({ count }) => count)]);
  };
}
