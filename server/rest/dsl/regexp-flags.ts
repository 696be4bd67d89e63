import { quote } from '../../json/stringify.ts';
import { REGEXP_FLAGS, type RegexpFlag } from '../../text/regexp/parse.ts';
import type { Options } from './clause.ts';

/** Elasticsearch's Java clients write the flags as `flags_value`, with Lucene's bits. */
const BITS: Record<RegexpFlag, number> = {
  intersection: 1,
  complement: 2,
  empty: 4,
  anystring: 8,
  interval: 32,
};

export const FLAG_OPTIONS = ['flags', 'flags_value'];

/** Reads a text such as `COMPLEMENT|INTERVAL`. Undefined stands for all. */
export function readRegexpFlags(options: Options): RegexpFlag[] | undefined {
  const mask = options.get('flags_value')?.integer(0);
  const given = options.get('flags');
  if (!given) return mask === undefined ? undefined : REGEXP_FLAGS.filter((flag) => mask & BITS[flag]);
  if (mask !== undefined) throw given.error('excludes "flags_value"', 'Keep one of the two.');
  const names = given.string().toLowerCase().split('|').filter(Boolean);
  const unknown = names.find((name) => !['all', 'none', ...REGEXP_FLAGS].includes(name));
  if (unknown !== undefined) {
    const hint = `Use ALL, NONE, or some of ${writeRegexpFlags(REGEXP_FLAGS)}.`;
    throw given.error(`has the unknown flag ${quote(unknown.toUpperCase())}`, hint);
  }
  return given.value === '' || names.includes('all')
    ? undefined
    : REGEXP_FLAGS.filter((flag) => names.includes(flag));
}

export const writeRegexpFlags = (flags: readonly RegexpFlag[]): string =>
  flags.join('|').toUpperCase() || 'NONE';
