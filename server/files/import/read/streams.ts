import { unreadable } from '../entry.ts';

/** The most characters in one row. It bounds the memory that an unclosed quote or bracket can take. */
export const MAX_ROW_LENGTH = 32_000_000;
const LONG_LINE = 64_000;
export const LINE_END = /\r\n?|\n/g;

export const countLineEnds = (text: string): number => text.match(LINE_END)?.length ?? 0;

/** Reads the start of a stream without using it up. Gives items of `size` in all, and then the whole stream. */
export async function peek<Item>(
  items: AsyncIterable<Item>,
  size: number,
  sizeOf: (item: Item) => number = () => 1,
): Promise<[head: Item[], all: AsyncIterable<Item>]> {
  const iterator = items[Symbol.asyncIterator]();
  const head: Item[] = [];
  for (let read = 0; read < size;) {
    const next = await iterator.next();
    if (next.done) break;
    head.push(next.value);
    read += sizeOf(next.value);
  }
  async function* all(): AsyncGenerator<Item> {
    yield* head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [head, all()];
}

/** Cuts text anew, so that each piece has whole lines. With a `separator`, a long line is also cut before one. */
export async function* wholeLines(chunks: AsyncIterable<string>, separator?: string): AsyncGenerator<string> {
  let held = '';
  for await (const chunk of chunks) {
    // A last CR may be half of a CRLF.
    let end = Math.max(chunk.lastIndexOf('\n'), chunk.slice(0, -1).lastIndexOf('\r')) + 1;
    if (end === 0 && separator && held.length > LONG_LINE) end = chunk.lastIndexOf(separator);
    if (end > 0) yield held + chunk.slice(0, end);
    held = end > 0 ? chunk.slice(end) : held + chunk;
    checkLength(held);
  }
  yield held;
}

export function checkLength(row: string): void {
  if (row.length <= MAX_ROW_LENGTH) return;
  throw unreadable(
    `A row is longer than ${MAX_ROW_LENGTH} characters.`,
    'If it is JSON with the rows inside it, name their key with --rows, or pass --rows . if each of its keys holds a row.',
  );
}
