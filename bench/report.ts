import { OWNERS } from './profiles.ts';
import {
  type Figure,
  isMet,
  type Profile,
  type Race,
  ratioOf,
  type Result,
  short,
  type Size,
  timesDriverOf,
  type Turn,
} from './results.ts';

/** What was not measured leaves its cell empty. */
const amount = (value: number | undefined, unit = '', digits?: number): string =>
  value === undefined || Number.isNaN(value) ? '' : short(value, digits) + unit;

const verdict = (met: boolean | undefined): string => (met === undefined ? '' : met ? 'Yes' : '**No**');

/** Padded as Prettier pads it, so that it can be pasted. */
function table(titles: readonly string[], rows: readonly (readonly string[])[]): string[] {
  if (rows.length === 0) return [];
  const widths = titles.map((title, column) =>
    Math.max(3, title.length, ...rows.map((cells) => cells[column]?.length ?? 0)),
  );
  const line = (cells: readonly string[], filler = ' '): string =>
    `| ${widths.map((width, column) => (cells[column] ?? '').padEnd(width, filler)).join(' | ')} |`;
  return [[line(titles), line([], '-'), ...rows.map((cells) => line(cells))].join('\n')];
}

function describe(turn: Turn | undefined, { isRate }: Race): string {
  if (!turn) return '';
  if (isRate) return amount(1000 / turn.typical, '/s');
  return amount(turn.typical, ' ms') + (turn.p99 === undefined ? '' : ` (p99 ${short(turn.p99)})`);
}

function describeTarget(race: Race): string {
  const { target } = race;
  if (!target) return '';
  return 'ratio' in target
    ? String(target.ratio)
    : `${target.timesDriver}× the driver; is ${short(timesDriverOf(race))}×`;
}

function raceRow(race: Race): string[] {
  const { kalends, peer, driver } = race.turns;
  const times = [kalends, peer, driver].map((turn) => describe(turn, race));
  return [race.name, ...times, amount(ratioOf(race), '', 2), describeTarget(race), verdict(isMet(race))];
}

function cpuRow({ name, turns: { kalends, driver } }: Race): string[] {
  const { client, server, mongod } = kalends.cpu;
  const millis = [client, server, mongod, driver?.cpu.client, driver?.cpu.mongod];
  return [name, ...millis.map((each) => amount(each === undefined ? each : each * 1000))];
}

function figureRow({ name, value, unit, under }: Figure): string[] {
  if (under === undefined) return [name, amount(value, unit)];
  const met = Number.isNaN(value) ? undefined : value < under;
  return [name, amount(value, unit), `Under ${amount(under, unit)}`, verdict(met)];
}

function sizeRow({ name, bytes: { kalends, peer, driver } }: Size): string[] {
  return [name, ...[kalends, peer, driver].map((bytes = NaN) => amount(bytes / 2 ** 20, ' MB'))];
}

const profileRow = ({ name, shares }: Profile): string[] => [
  name,
  ...shares.map((share) => amount(Math.round(share))),
];

/** The results as Markdown tables. */
export function report(results: readonly Result[]): string {
  const contenders = ['Kalends', 'OpenSearch', 'Bare driver'];
  const processes = ['Client', 'Kalends', 'mongod', 'Bare driver', 'Its mongod'];
  const races = results.filter((result) => 'turns' in result);
  return [
    ...table(['Workload', ...contenders, 'Ratio', 'Target', 'Met'], races.map(raceRow)),
    ...table(
      ['Kalends alone', 'Measured', 'Target', 'Met'],
      results.filter((result) => 'value' in result).map(figureRow),
    ),
    ...table(['On disk', ...contenders], results.filter((result) => 'bytes' in result).map(sizeRow)),
    ...table(['CPU time for one call or document, in µs', ...processes], races.map(cpuRow)),
    ...table(['Profile, in %', ...OWNERS], results.filter((result) => 'shares' in result).map(profileRow)),
  ].join('\n\n');
}
