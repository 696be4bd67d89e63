import { itemAt } from '../../common/collections.ts';
import type { Field } from '../../mapping/field.ts';
import { nanosToMillis } from '../../mapping/types/date.ts';
import type { Value } from '../../mapping/value.ts';
import { Column, entriesOf } from '../../segment/column.ts';
import type { DocSet } from '../../segment/doc-set.ts';
import { keyOf } from '../../segment/segment.ts';
import { keyIn } from '../index-reader.ts';
import { type LeafMatches, narrowed } from '../matches.ts';
import { coordinatesIn } from './coordinates.ts';
import type { ValueSource } from './grouping.ts';
import { scriptedColumn } from './scripted.ts';

/** A value source in one segment. */
export interface LeafValues {
  /** The field, if the column is its own and not a conversion. */
  readonly field: Field | undefined;
  readonly column: Column | undefined;
  readonly missing: Value | undefined;
  /** Other documents have no value, not even the missing one. */
  readonly when: DocSet | undefined;
}

/** `part` is the position of the segment's index in the scan. */
export async function valuesIn(
  leaf: LeafMatches,
  { cells, keepsNanos, coordinate }: ValueSource,
  part: number,
): Promise<LeafValues> {
  const { field, script, missing, when: condition } = itemAt(cells, part);
  const { segment } = leaf;
  const when = condition && (await narrowed(leaf, condition, leaf.docs));
  if (script) {
    const chosen = when ? { ...leaf, docs: when, count: when.count() } : leaf;
    return { field: undefined, column: await scriptedColumn(chosen, script), missing, when };
  }
  if (field && coordinate)
    return { field: undefined, column: await coordinatesIn(leaf, field, coordinate), missing, when };
  const column = field && (await segment.column(keyIn(leaf, field)));
  if (!column || !field.traits.hasNanos || keepsNanos) return { field, column, missing, when };
  const inMillis = await segment.cached(`${keyOf(field)}/millis`, () =>
    Promise.resolve(toMillis(column, segment.segment.size)),
  );
  return { field: undefined, column: inMillis, missing, when };
}

function toMillis(nanos: Column, size: number): Column {
  const [docs, codes]: [number[], number[]] = [[], []];
  for (let doc = 0; doc < size; doc++) {
    for (const code of nanos.codesOf(doc)) {
      docs.push(doc);
      codes.push(nanosToMillis(nanos.valueOf(code)));
    }
  }
  return new Column(entriesOf(docs, codes), size);
}
