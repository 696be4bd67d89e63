/** How many UTF-16 units the character at `offset` takes. */
export function widthAt(text: string, offset: number): 1 | 2 {
  return (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
}

/** The offset `count` characters after `offset`, or undefined if that is beyond `limit`. */
export function advance(text: string, offset: number, count: number, limit: number): number | undefined {
  let end = offset;
  for (let step = 0; step < count; step++) {
    if (end >= limit) return undefined;
    end += widthAt(text, end);
  }
  return end;
}

export function isAscii(text: string): boolean {
  return !/[\u0080-\uffff]/.test(text);
}
