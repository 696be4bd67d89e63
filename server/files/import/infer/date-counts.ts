// Dates that are written as numbers. Only a column's name and the size of its values give them away.
import { quote } from '../../../json/stringify.ts';
import { unreadable } from '../entry.ts';
import { type Column, formatFlag, nameWords, shown, typeFlag } from './column.ts';
import { SERIAL } from './date-notation.ts';

const DATE_NAME =
  /\b(?:date|datetime|timestamp|dob|\w*datum)\b|\bat$|^(?:last )?(?:day|birthday|born|created|updated|modified)$/;
/** These name amounts too: 25,000 may be what is due, or how many were shipped. */
const EVENT_NAME = /^(?:.+ on|(?:last )?(?:added|published|shipped|due))$/;
/** These name amounts as often, so only values that look like recent days make them dates. */
const VAGUE_NAME = /^(?:last )?(?:[a-z]+[^e]ed|sent|start|end|since|until|when|deadline|expires)$/;
const TIME_NAME = /\b(?:time|ts)$/;

/** The epochs are from 2001 to 2036, and the serial numbers from 1954 to 2064. */
const COUNTS = [
  { format: 'epoch_millis', from: 1e12, to: 2.1e12, names: [DATE_NAME, EVENT_NAME, TIME_NAME] },
  { format: 'epoch_second', from: 1e9, to: 2.1e9, names: [DATE_NAME, EVENT_NAME, TIME_NAME] },
  { format: SERIAL, from: 20_000, to: 60_000, names: [DATE_NAME, EVENT_NAME] },
];
/** A smaller number may count days from 1960 or 1970, as SAS and R do. */
const SURELY_SERIAL = 30_000;

/** The serial numbers of the years 2000 to 2039. */
const RECENT_DAYS = { from: 36_526, to: 51_136 };

const numberIn = (text: string): number => Number(text.replace(',', '.'));

/** Amounts seldom all lie among those few numbers, and then they tend to be round or to have cents. */
function areRecentDays({ samples }: Column): boolean {
  const days = [...new Set(samples.map(({ text }) => numberIn(text)))];
  return (
    days.length >= 3 &&
    days.every((day) => day >= RECENT_DAYS.from && day < RECENT_DAYS.to) &&
    days.some((day) => day % 10 !== 0) &&
    !samples.every(({ text }) => /[.,]\d\d$/.test(text))
  );
}

function countOf({ path, samples }: Column): { format?: string; isNamed?: boolean } {
  const { format, names } =
    COUNTS.find(({ from, to }) =>
      samples.every(({ text }) => numberIn(text) >= from && numberIn(text) < to),
    ) ?? {};
  return { format, isNamed: names?.some((name) => name.test(nameWords(path))) };
}

/** The format of numbers that are surely dates. It throws if a table's may be either dates or amounts. */
export function countedFormat(column: Column): string | undefined {
  const { path, samples, areCells } = column;
  const { format, isNamed } = countOf(column);
  if (isNamed && format === 'epoch_millis') return format;
  if (format !== SERIAL || !areCells || !samples[0]) return undefined;
  const name = nameWords(path);
  if ((isNamed || VAGUE_NAME.test(name)) && areRecentDays(column)) return format;
  if (!isNamed) return undefined;
  if (DATE_NAME.test(name) && samples.some(({ text }) => numberIn(text) > SURELY_SERIAL)) return format;
  throw unreadable(
    `${quote(path)} may hold a spreadsheet's dates: ${shown(samples[0])}.`,
    `Pass ${formatFlag(path, SERIAL)}, or ${typeFlag(path, 'double')} if they are numbers.`,
  );
}

/** Names the flag for numbers that may be dates. */
export function countRemark(column: Column): string | undefined {
  const { format, isNamed } = countOf(column);
  if (!format || !(isNamed || format === 'epoch_millis' || areRecentDays(column))) return undefined;
  return `may be dates; ${formatFlag(column.path, format)} reads them so`;
}
