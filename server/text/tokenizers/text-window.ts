import { widthAt } from '../code-points.ts';
import { classesOf, EXTEND } from './word-classes.ts';

/** A text that seems to end at `limit`. Lucene cuts long tokens by looking no further than their maximum. */
export class TextWindow {
  readonly text: string;
  limit: number;

  constructor(text: string) {
    this.text = text;
    this.limit = text.length;
  }

  /** Zero, which is in no class, for a character that is not wholly inside the window. */
  codePointAt(offset: number): number {
    if (offset >= this.limit) return 0;
    const codePoint = this.text.codePointAt(offset) ?? 0;
    return codePoint > 0xffff && offset + 1 === this.limit ? 0 : codePoint;
  }

  classesAt(offset: number): number {
    return classesOf(this.codePointAt(offset));
  }

  /** The end of the character at `offset` with the marks that follow it (rule WB4). */
  after(offset: number): number {
    return this.skip(offset + widthAt(this.text, offset), EXTEND);
  }

  /** The end of the run of characters that are in any of `classes`. */
  skip(offset: number, classes: number): number {
    let end = offset;
    while (this.classesAt(end) & classes) end += widthAt(this.text, end);
    return end;
  }
}
