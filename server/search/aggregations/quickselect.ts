/** Reorders some numbers so that each of the ranks, which ascend, has the number that it would have if they were sorted. */
export function placeRanks(
  values: Float64Array,
  ranks: readonly number[],
  from = 0,
  to = values.length - 1,
): void {
  const middle = ranks.length >> 1;
  const rank = ranks[middle];
  if (rank === undefined) return;
  place(values, rank, from, to);
  placeRanks(values, ranks.slice(0, middle), from, rank - 1);
  placeRanks(values, ranks.slice(middle + 1), rank + 1, to);
}

/** Hoare's quickselect between two positions, both included. The pivot is random, so that no order of values is slow. */
function place(values: Float64Array, rank: number, first: number, last: number): void {
  for (let from = first, to = last; from < to;) {
    if (rank === from || rank === to) {
      placeExtreme(values, rank, from, to);
      return;
    }
    const pivot = values[from + Math.floor(Math.random() * (to - from + 1))] ?? 0;
    let left = from;
    let right = to;
    while (left <= right) {
      while ((values[left] ?? pivot) < pivot) left++;
      while ((values[right] ?? pivot) > pivot) right--;
      if (left <= right) swap(values, left++, right--);
    }
    if (rank <= right) to = right;
    else if (rank >= left) from = left;
    else return;
  }
}

/** The lowest or the highest takes one look at each number. An interpolation asks for one, next to a placed rank. */
function placeExtreme(values: Float64Array, rank: number, from: number, to: number): void {
  const sign = rank === from ? 1 : -1;
  let best = from;
  for (let at = from + 1; at <= to; at++)
    if (sign * (values[at] ?? 0) < sign * (values[best] ?? 0)) best = at;
  swap(values, rank, best);
}

function swap(values: Float64Array, left: number, right: number): void {
  const held = values[left] ?? 0;
  values[left] = values[right] ?? 0;
  values[right] = held;
}
