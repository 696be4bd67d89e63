import { KalendsError } from '../common/errors.ts';
import { invalidJson, nestsTooDeeply } from './parse.ts';

/** A longer string fails the whole request. This is twice a document's limit, so one that is a little over fails only its own item. */
const MAX_STRING_BYTES = 32_000_000;

const [QUOTE, BACKSLASH, COMMA, LETTER_U] = [0x22, 0x5c, 0x2c, 0x75];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/** A run of whole items or members, without the commas or brackets around it. */
export interface Piece {
  readonly from: number;
  readonly to: number;
  /** Set when the piece is one item or member, whose value is itself in pieces. */
  readonly inner: Container | undefined;
}

/** An object or a list that is too long to be parsed at once. The offsets are those of its brackets. */
export interface Container {
  readonly open: number;
  readonly close: number;
  readonly pieces: readonly Piece[];
}

/** A container whose end the scan has not reached. */
interface Frame {
  readonly open: number;
  /** Undefined until it is cut, which few are. */
  pieces: Piece[] | undefined;
  /** Where its current piece starts. */
  from: number;
  lastComma: number;
  inner: Container | undefined;
}

const frameAt = (open: number): Frame => ({
  open,
  pieces: undefined,
  from: open + 1,
  lastComma: open,
  inner: undefined,
});

/**
 * Counts the values of a JSON text, and finds the commas at which it can be cut, without building anything.
 * It follows only quotes, brackets and commas. The grammar is checked when the pieces are parsed.
 */
export class Outline {
  values = 1;
  readonly #bytes: Uint8Array;
  readonly #pieceBytes: number;
  readonly #maxDepth: number;
  readonly #enclosing: Frame[] = [];
  #frame = frameAt(-1);
  #position = 0;
  /** The length so far of the string that the scan is in, with one byte for each escape. */
  #stringBytes: number | undefined;

  constructor(bytes: Uint8Array, pieceBytes: number, maxDepth: number) {
    this.#bytes = bytes;
    this.#pieceBytes = pieceBytes;
    this.#maxDepth = maxDepth;
  }

  get isDone(): boolean {
    return this.#position >= this.#bytes.length;
  }

  /** Scans about one piece's length further. */
  advance(): void {
    const bytes = this.#bytes;
    const end = Math.min(this.#position + this.#pieceBytes, bytes.length);
    let at = this.#position;
    if (this.#stringBytes !== undefined) at = this.#skipString(at, end, this.#stringBytes);
    while (at < end) {
      const byte = bytes[at];
      if (byte === COMMA) this.#comma(at);
      else if (byte === OPEN_OBJECT || byte === OPEN_LIST) this.#open(at);
      else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) this.#close(at);
      at = byte === QUOTE ? this.#skipString(at + 1, end, 0) : at + 1;
    }
    this.#position = at;
  }

  /** The whole text as one piece. */
  finish(): Piece {
    const { length } = this.#bytes;
    const isCutOff = this.#enclosing.length > 0 && length > this.#pieceBytes;
    if (isCutOff) throw invalidJson(`byte ${length + 1}`, 'a string, an object or a list is not closed');
    return { from: 0, to: length, inner: this.#frame.inner };
  }

  /** Returns the offset after the closing quote, or where to resume if the string runs on past `end`. */
  #skipString(from: number, end: number, earlier: number): number {
    const bytes = this.#bytes;
    let at = from;
    let length = earlier;
    for (; at < end && bytes[at] !== QUOTE; length++)
      at += bytes[at] !== BACKSLASH ? 1 : bytes[at + 1] === LETTER_U ? 6 : 2;
    if (length > MAX_STRING_BYTES) {
      throw new KalendsError('TOO_LARGE', `A string in a request may have ${MAX_STRING_BYTES} bytes.`, {
        hint: 'Send a shorter text, or split it over several documents.',
      });
    }
    this.#stringBytes = at < end ? undefined : length;
    return at < end ? at + 1 : at;
  }

  #open(at: number): void {
    if (this.#enclosing.push(this.#frame) > this.#maxDepth) throw nestsTooDeeply(this.#maxDepth);
    this.#frame = frameAt(at);
    const next = this.#bytes[at + 1];
    if (next !== CLOSE_OBJECT && next !== CLOSE_LIST) this.values++;
  }

  #comma(at: number): void {
    this.values++;
    if (this.#enclosing.length === 0) return;
    if (this.#isFull(this.#frame, at)) cut(this.#frame, at);
    this.#frame.lastComma = at;
  }

  #close(at: number): void {
    const frame = this.#frame;
    const parent = this.#enclosing.pop();
    if (!parent) return;
    this.#frame = parent;
    if (!frame.pieces && !this.#isFull(frame, at)) return;
    const pieces = cut(frame, at);
    if (parent.lastComma >= parent.from) cut(parent, parent.lastComma);
    // A second container with no comma before it is a syntax error. It stays in the piece, whose parser reports it.
    parent.inner ??= { open: frame.open, close: at, pieces };
  }

  #isFull({ inner, from }: Frame, at: number): boolean {
    return inner !== undefined || at - from > this.#pieceBytes;
  }
}

function cut(frame: Frame, at: number): Piece[] {
  (frame.pieces ??= []).push({ from: frame.from, to: at, inner: frame.inner });
  frame.from = at + 1;
  frame.inner = undefined;
  return frame.pieces;
}
