import { Boundaries } from './text-boundaries.ts';

export interface Extent {
  readonly start: number;
  readonly end: number;
}

/**
 * Gives the passage around each offset, as Elasticsearch's sentence scanner does: as many whole sentences as
 * fit in `size`, or part of a longer one, cut between words. Each offset must lie beyond the last passage.
 * A size of 0 gives single sentences of any length.
 */
export function passageCutter(text: string, size: number): (offset: number) => Extent {
  const sentences = Boundaries.ofSentences(text);
  let words: Boundaries | undefined;
  let windowEnd = 0;
  let end = 0;
  return (offset) => {
    let start = end;
    if (offset >= windowEnd) {
      start = sentences.atOrBefore(offset);
      windowEnd = sentences.after(offset);
      while (windowEnd < text.length && sentences.after(windowEnd) - start <= size) {
        windowEnd = sentences.after(windowEnd);
      }
    }
    end = windowEnd;
    if (size > 0 && end - start > size) {
      words ??= Boundaries.ofWords(text);
      start = Math.max(start, words.atOrBefore(offset - size));
      end = Math.min(end, words.after(Math.max(offset + 1, start + size)));
    }
    return { start, end };
  };
}
