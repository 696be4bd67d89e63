import { InvalidArgumentError } from 'commander';

/** For `--requests-per-second`. */
export function parseRate(text: string): number {
  const rate = Number(text);
  if (rate > 0 && Number.isFinite(rate)) return rate;
  throw new InvalidArgumentError('A rate is a number above 0.');
}
