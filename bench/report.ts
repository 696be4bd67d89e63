import type { Timing } from './measure.ts';
import type { Row } from './race.ts';

const short = (value: number): string => Number(value.toPrecision(3)).toLocaleString('en');

function describe({ typical, p99 }: Timing, isRate: boolean): string {
  return isRate ? `${short(1000 / typical)}/s` : `${short(typical)} ms (p99 ${short(p99 ?? NaN)})`;
}

const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;

export function tableHead(names: readonly string[]): string {
  const titles = ['Workload', ...names, ...(names.length > 1 ? ['Ratio'] : [])];
  return `${line(titles)}\n${line(titles.map(() => '---'))}`;
}

/** The ratio is the other server's time over ours, so above 1 is ahead. */
export function tableRow({ name, isRate, timings }: Row): string {
  const [ours, theirs] = timings;
  const ratio = ours && theirs ? [(theirs.typical / ours.typical).toPrecision(2)] : [];
  return line([name, ...timings.map((timing) => describe(timing, isRate)), ...ratio]);
}

export const megabytes = (peak: number | undefined): string =>
  peak === undefined ? 'not measured' : `${short(peak)} MB`;
