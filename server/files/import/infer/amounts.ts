// Tells amounts from the ids, codes and versions that are also written with digits.
import { quote } from '../../../json/stringify.ts';
import { isJsonNumber } from '../../../json/value.ts';
import { unreadable } from '../entry.ts';
import { type Column, isEnough, nameWords, type Sample, shown, typeFlag } from './column.ts';
import { isCode, isLongCode, isWhole, readNumber } from './numbers.ts';

const VERSION_NAME = /\b(?:version|ver|release|revision|section|chapter)s?$/;
const CODE_NAME = /\b(?:id|id str|key|ref|code|sku|zip|postcode|phone|tel|fax|no|number)s?$/;

/** A number, or text that the server would read as the same one. */
export const isPlain = ({ value, text }: Sample): boolean =>
  isJsonNumber(value) || (/^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(text) && !isLongCode(text));

/** Whether the cells are amounts, and not codes or text. */
export function holdsNumbers({ samples, context: { decimal } }: Column): boolean {
  const numbers = samples.flatMap(
    ({ text }) => readNumber(text, decimal ?? '.') ?? readNumber(text, decimal ?? ',') ?? [],
  );
  if (!isEnough(numbers.length, samples.length)) return false;
  if (samples.some(({ text }) => isCode(text) || isLongCode(text))) return false;
  const areSpacedCodes = samples.every(({ text }) => /^\d{3}(?: \d{3}){2,}$/.test(text));
  return !areSpacedCodes && new Set(numbers.flatMap(({ currency }) => currency ?? [])).size <= 1;
}

/** Ids, zip codes and versions are quoted to keep them text. Amounts show by their decimals, their lengths, or bare numbers among them. */
export function holdsQuotedAmounts(column: Column): boolean {
  const { path, samples, isTyped } = column;
  if (isTyped || !samples.every(isPlain) || CODE_NAME.test(nameWords(path))) return false;
  if (samples.some(({ value }) => isJsonNumber(value))) return !holdsVersions(column);
  const texts = samples.map(({ text }) => text);
  // Whole numbers of one length, as codes are, compare the same as text.
  if (texts.every(isWhole)) return texts.some(({ length }) => length < 4 || length !== texts[0]?.length);
  const areSmall = texts.every((text) => /^\d\d?(?:\.\d\d?)?$/.test(text));
  const mayBeVersions = areSmall && texts.some((text) => /\.\d$/.test(text));
  return !mayBeVersions && !holdsVersions(column);
}

/** Whether 1.10 comes after 1.9 here. It throws if the column may be either versions or amounts. */
export function holdsVersions({ path, samples }: Column): boolean {
  const cells = samples.map(({ text }) => text);
  if (!cells.every((cell) => /^\d+(?:\.\d+)?$/.test(cell)) || cells.every(isWhole)) return false;
  if (VERSION_NAME.test(nameWords(path))) return true;
  // A program writes amounts with a fixed number of decimals, or with no zero at the end.
  const majors = new Set(cells.flatMap((cell) => /^(\d{1,2})\.\d$/.exec(cell)?.[1] ?? []));
  const tenth = samples.find(({ text }) => text.endsWith('.10') && majors.has(text.slice(0, -3)));
  if (!tenth || cells.some((cell) => /\.(?:0\d|[4-9]\d|\d{3})/.test(cell))) return false;
  throw unreadable(
    `${quote(path)} may hold versions or amounts: ${shown(tenth)}.`,
    `Pass ${typeFlag(path, 'keyword')} for versions, or ${typeFlag(path, 'double')} for amounts.`,
  );
}
