import { allOf } from '../query/condition.ts';
import type { Matches } from './index-reader.ts';
import { findMatches } from './matches.ts';

/** Those of some ids whose documents match. */
export async function idsMatching(
  { reader, condition }: Matches,
  ids: readonly string[],
): Promise<Set<string>> {
  const found = new Set<string>();
  for (const { segment, docs } of await findMatches({
    reader,
    condition: allOf([{ kind: 'ids', ids }, condition]),
  })) {
    const column = await segment.ids();
    for (const doc of docs.toArray()) found.add(String(column.valueOf(column.codes[doc] ?? 0)));
  }
  return found;
}
