import type { DecimalMark } from '../../options.ts';

export interface WrittenNumber {
  /** As JSON spells it. */
  readonly digits: string;
  /** The currency sign that stood beside it. */
  readonly currency?: string;
}

const PLAIN_INTEGER = /^(?:0|-?[1-9]\d*)$/;
const MAX_LENGTH = 400;

function numberPattern(mark: string, separator: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?<separator>[${separator}'’ \\u00a0\\u202f\\u2009])\\d{3}(?:\\k<separator>\\d{3})*`;
  const indian = `[1-9]\\d?(?:[${separator}]\\d\\d)+[${separator}]\\d{3}`;
  const whole = mark === '.' ? `\\d*|${grouped}|${indian}` : `\\d*|${grouped}`;
  // "12E3" is more often a code than a number.
  const exponent = `e[+-]?\\d{1,3}|E[+-]\\d{1,3}|(?<=[${mark}]\\d+)E\\d{1,3}`;
  return new RegExp(`^(?<whole>${whole})(?:[${mark}](?<fraction>\\d+))?(?<exponent>${exponent})?$`);
}

const PATTERNS = { '.': numberPattern('.', ','), ',': numberPattern(',', '.') };

/** Reads a number as people and spreadsheets write it. Zeros at the front are dropped: ask `isCode` first. */
export function readNumber(cell: string, mark: DecimalMark): WrittenNumber | undefined {
  if (cell.length > MAX_LENGTH) return undefined;
  if (PLAIN_INTEGER.test(cell)) return { digits: cell };
  const narrow = cell.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC')).replace(/[−–]/, '-');
  const currency = /\p{Sc}/u.exec(narrow)?.[0];
  const signed = currency === undefined ? narrow : narrow.replace(/\s?\p{Sc}\s?/u, '');
  const negative = /^(?:-(.+)|\((.+)\)|(.+)-)$/.exec(signed);
  const unsigned = negative ? (negative[1] ?? negative[2] ?? negative[3] ?? '') : signed.replace(/^\+/, '');

  const { whole, fraction, exponent = '' } = PATTERNS[mark].exec(unsigned)?.groups ?? {};
  if (whole === undefined || (whole === '' && fraction === undefined)) return undefined;
  // No number has both thousands and an exponent, so 4.125E+00 shows its mark.
  if (exponent && /\D/.test(whole)) return undefined;
  const integer = whole.replace(/\D/g, '').replace(/^0+/, '') || '0';
  return {
    digits: `${negative ? '-' : ''}${integer}${fraction === undefined ? '' : `.${fraction}`}${exponent}`,
    currency,
  };
}

export const looksNumeric = (cell: string): boolean =>
  (readNumber(cell, '.') ?? readNumber(cell, ',')) !== undefined;

/** Digits that a number would damage: `00501`, a telephone number with its plus, an IP address. */
export function isCode(cell: string): boolean {
  return /^(?:[+-]?0\d[\d.,]*|\+\d[\d ]{6,}|(?:(?:1?\d?\d|2[0-4]\d|25[0-5])\.){3}(?:1?\d?\d|2[0-4]\d|25[0-5]))$/.test(
    cell,
  );
}

/** More digits than JavaScript and spreadsheets keep, as in the number of a card or an account. */
export const isLongCode = (cell: string): boolean => /^-?\d{16,}$/.test(cell);

export const isWhole = (digits: string): boolean => /^-?\d+$/.test(digits);

/** The decimal mark with which more of the cells are numbers. */
export function markShownBy(cells: readonly { readonly text: string }[]): DecimalMark | undefined {
  const count = (mark: DecimalMark): number => cells.filter(({ text }) => readNumber(text, mark)).length;
  const lead = count('.') - count(',');
  return lead === 0 ? undefined : lead > 0 ? '.' : ',';
}
