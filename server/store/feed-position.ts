import { type ChangeStreamOptions, Timestamp } from 'mongodb';
import type { FeedPosition } from './change-feed.ts';

// A position is a resume token, in hexadecimal. It starts with its commit's time, as a type byte and eight more. That of
// an event goes on to spell out the id of its row.

const TIME_LENGTH = 18;

/** The position just before everything that was committed at the same time. It names no row. */
export const timeOf = (position: FeedPosition): FeedPosition => position.slice(0, TIME_LENGTH);

export const isBefore = (position: FeedPosition, other: FeedPosition): boolean =>
  timeOf(position) < timeOf(other);

/** Makes a change stream go on from a position, or from its time alone. */
export function resumingAt(position: FeedPosition): ChangeStreamOptions {
  return position.length === TIME_LENGTH && /^[\dA-F]+$/.test(position)
    ? { startAtOperationTime: new Timestamp(BigInt(`0x${position.slice(2)}`)) }
    : { resumeAfter: { _data: position } };
}
