import { excerpt, raise } from '../runtime/exception.ts';
import { allocate, scan, spend } from '../runtime/meter.ts';
import { Real } from '../runtime/numbers.ts';
import { toText, typeOf, type Value } from '../runtime/values.ts';
import { elementsOf } from './collection.ts';
import { statics } from './define.ts';

const SPECIFIER = /%([-+,0]{0,4})([1-9]\d{0,3})?(?:\.(\d\d?))?([^]?)/g;

/** Java rounds the shortest decimal half up, so 1.005 gives 1.01 where `toFixed` gives 1.00. */
function fixed(value: number, places: number): string {
  if (!Number.isFinite(value)) return String(value);
  const [mantissa = '', exponent] = Math.abs(value).toExponential().split('e');
  const digits = mantissa.replace('.', '');
  const shift = Number(exponent) - digits.length + 1 + places;
  const unit = 10n ** BigInt(Math.abs(shift));
  const scaled = shift >= 0 ? BigInt(digits) * unit : (BigInt(digits) + unit / 2n) / unit;
  const text = String(scaled).padStart(places + 1, '0');
  spend(text.length);
  return (value < 0 ? '-' : '') + (places === 0 ? text : `${text.slice(0, -places)}.${text.slice(-places)}`);
}

function convert(conversion: string, value: Value, precision: number | undefined): string | undefined {
  const isInteger = typeof value === 'number' || typeof value === 'bigint';
  if (conversion === 'b') return String(value !== null && value !== false);
  if (conversion === 's' || value === null) return toText(value).slice(0, precision);
  if (conversion === 'd' && isInteger) return String(value);
  if (conversion === 'f' && value instanceof Real) return fixed(value.value, precision ?? 6);
  if (!'xX'.includes(conversion) || !isInteger) return undefined;
  const hex = BigInt.asUintN(typeof value === 'number' ? 32 : 64, BigInt(value)).toString(16);
  return conversion === 'X' ? hex.toUpperCase() : hex;
}

function groupThousands(digits: string): string {
  return BigInt(digits).toLocaleString('en-US');
}

function format(template: string, values: readonly Value[]): string {
  scan(template.length);
  allocate(template.length);
  let next = 0;
  return template.replace(
    SPECIFIER,
    (whole, flags: string, width: string | undefined, precision: string | undefined, conversion: string) => {
      const refuse = (why: string): never =>
        raise('IllegalArgumentException', `The format ${excerpt(whole)} ${why}.`);
      spend(100);
      if (conversion === '%' || conversion === 'n') return conversion === 'n' ? '\n' : '%';
      if (!/[sdfbxX]/.test(conversion)) refuse('is not one of %s, %d, %f, %b, %x, %X, %n and %%');
      if (next >= values.length) refuse('has no value');
      const value = values[next++] ?? null;
      let text =
        convert(conversion, value, precision === undefined ? undefined : Number(precision)) ??
        refuse(`does not fit ${typeOf(value)}`);
      const isNumber = 'df'.includes(conversion);
      if (isNumber && flags.includes(',')) text = text.replace(/\d+/, groupThousands);
      if (isNumber && flags.includes('+') && !text.startsWith('-')) text = `+${text}`;
      const length = Number(width ?? 0);
      allocate(length + text.length);
      if (flags.includes('-')) return text.padEnd(length);
      if (!flags.includes('0')) return text.padStart(length);
      const sign = /^[+-]/.test(text) ? text.charAt(0) : '';
      return sign + text.slice(sign.length).padStart(length - sign.length, '0');
    },
  );
}

export const STRING_FORMAT_MEMBERS = statics('String', {
  'String format(String, Object)': (template, values) => format(template, elementsOf(values)),
  'String format(Locale, String, Object)': (_locale, template, values) =>
    format(template, elementsOf(values)),
});
