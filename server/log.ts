import { destination, type Logger, pino } from 'pino';

export type Log = Logger;

/** JSON lines on standard error, which leaves standard output to what a command prints. */
export function createLog(level = 'info'): Log {
  return pino({ level, base: undefined }, destination({ dest: 2, sync: true }));
}
