import { DAY, DAYS_IN_400_YEARS, HOUR, MINUTE, SECOND, daysFromDate } from './calendar.ts';

/** A change of a zone's offset. `at` is the first instant with the new one. */
export interface Transition {
  readonly at: number;
  readonly before: number;
  readonly after: number;
}

export interface ZoneHistory {
  /** Local time minus UTC, in milliseconds. */
  offsetAt(millis: number): number;
  /** The transitions later than `after` and no later than `until`, ascending. */
  transitions(after: number, until: number): Transition[];
}

interface Block {
  readonly offset: number;
  readonly transitions: readonly Transition[];
}

// Intl tells only the offset at one instant, and slowly, so transitions are found by sampling a block of time.
// No zone changes before 1800, and after 2100 each follows a yearly rule, which repeats with the calendar.
// That bounds the number of blocks.
const BLOCK = 189 * DAY;
const BLOCKS_IN_400_YEARS = (DAYS_IN_400_YEARS * DAY) / BLOCK;
const FIRST_BLOCK = Math.floor((daysFromDate(1800, 1, 1) * DAY) / BLOCK);
const FIRST_REPEATING_BLOCK = Math.ceil((daysFromDate(2100, 1, 1) * DAY) / BLOCK);

// A step must be shorter than any offset has lasted: about a week in history, and months under a yearly rule.
const HISTORIC_STEP = 3 * DAY;
const REPEATING_STEP = 63 * DAY;

const GMT_OFFSET = /GMT(\D)(\d\d):(\d\d)(?::(\d\d))?/;

export function zoneHistory(ianaName: string): ZoneHistory {
  const lookUp = offsetLookUp(ianaName);
  const blocks = new Map<number, Block>();

  function blockAt(number: number): Block {
    let block = blocks.get(number);
    if (!block) blocks.set(number, (block = scanBlock(lookUp, number)));
    return block;
  }

  return {
    offsetAt(millis) {
      const number = Math.max(Math.floor(millis / BLOCK), FIRST_BLOCK);
      const repeated = repeatedBlocks(number);
      const block = blockAt(number - repeated);
      let { offset } = block;
      for (const { at, after } of block.transitions) if (at + repeated * BLOCK <= millis) offset = after;
      return offset;
    },
    transitions(after, until) {
      const found: Transition[] = [];
      const end = Math.min(until, Number.MAX_SAFE_INTEGER);
      for (let number = Math.max(Math.floor(after / BLOCK), FIRST_BLOCK); number * BLOCK < end; number++) {
        const repeated = repeatedBlocks(number);
        for (const transition of blockAt(number - repeated).transitions) {
          const at = transition.at + repeated * BLOCK;
          if (at > after && at <= until) found.push({ ...transition, at });
        }
      }
      return found;
    },
  };
}

/** Luxon gives the same answers at about ten times the cost, which the first scan of a century would show. */
function offsetLookUp(timeZone: string): (millis: number) => number {
  // With no other field named, Intl would also format a whole date.
  const format = new Intl.DateTimeFormat('en-US', {
    timeZone,
    timeZoneName: 'longOffset',
    weekday: 'narrow',
  });
  return (millis) => {
    const [, sign = '+', hours = 0, minutes = 0, seconds = 0] = GMT_OFFSET.exec(format.format(millis)) ?? [];
    const size = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND;
    return sign === '+' ? size : -size;
  };
}

/** How many blocks back the same transitions first occur. */
function repeatedBlocks(number: number): number {
  return (
    Math.max(0, Math.floor((number - FIRST_REPEATING_BLOCK) / BLOCKS_IN_400_YEARS)) * BLOCKS_IN_400_YEARS
  );
}

function scanBlock(lookUp: (millis: number) => number, number: number): Block {
  const step = number < FIRST_REPEATING_BLOCK ? HISTORIC_STEP : REPEATING_STEP;
  const end = (number + 1) * BLOCK;
  const offset = lookUp(number * BLOCK);
  const transitions: Transition[] = [];
  for (let low = number * BLOCK, before = offset; low < end;) {
    let high = Math.min(low + step, end);
    if (lookUp(high) !== before) {
      while (high - low > SECOND) {
        const middle = low + Math.floor((high - low) / 2 / SECOND) * SECOND;
        if (lookUp(middle) === before) low = middle;
        else high = middle;
      }
      const after = lookUp(high);
      transitions.push({ at: high, before, after });
      before = after;
    }
    low = high;
  }
  return { offset, transitions };
}
