import type { FilteredText } from '../token.ts';

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly replacement: string;
}

interface PlacedEdit {
  readonly edit: Edit;
  /** Where the replacement starts in the new text. */
  readonly at: number;
}

/** Applies edits that are in order and do not overlap, and maps offsets back as Lucene's char filters do. */
export function applyEdits(text: string, edits: Iterable<Edit>): FilteredText {
  const placed: PlacedEdit[] = [];
  let result = '';
  let copied = 0;
  for (const edit of edits) {
    result += text.slice(copied, edit.start);
    placed.push({ edit, at: result.length });
    result += edit.replacement;
    copied = edit.end;
  }
  return { text: result + text.slice(copied), originalOffset: (offset) => originalOffset(placed, offset) };
}

function originalOffset(placed: readonly PlacedEdit[], offset: number): number {
  const last = lastAtOrBefore(placed, offset);
  if (last === undefined) return offset;
  const { start, end, replacement } = last.edit;
  const inside = offset - last.at;
  return inside < replacement.length ? Math.min(start + inside, end - 1) : end + inside - replacement.length;
}

function lastAtOrBefore(placed: readonly PlacedEdit[], offset: number): PlacedEdit | undefined {
  let low = 0;
  let high = placed.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((placed[middle]?.at ?? Infinity) <= offset) low = middle + 1;
    else high = middle;
  }
  return placed[low - 1];
}
