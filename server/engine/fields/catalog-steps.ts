import { attempt, isFailure, KalendsError } from '../../common/errors.ts';
import type { FieldChange } from '../../mapping/entry.ts';
import { beginChange, type Redefinition, swapChange } from '../../mapping/field-change.ts';
import type { Mapping } from '../../mapping/mapping.ts';
import { LeaseLost } from '../../store/failures.ts';
import type { TransactionHook } from '../../store/transaction.ts';
import { withAliases } from '../catalog/alias-rules.ts';
import type { Catalog, IndexDefinition } from '../catalog/catalog.ts';
import { changeCatalog } from '../catalog/change.ts';
import type { Uses } from '../engine.ts';
import { refuseChangeOfRetentionField } from '../retention/policy.ts';

/** Identifies a change in the catalog. It has the index's id, since the name may pass to another index. */
export interface ChangeRef {
  readonly indexId: string;
  readonly task: string;
}

export const findIndexIn = (catalog: Catalog, { indexId }: ChangeRef): IndexDefinition | undefined =>
  catalog.contents.indexes.find(({ id }) => id === indexId);

export const findChangeIn = ({ mapping }: IndexDefinition, ref: ChangeRef): FieldChange | undefined =>
  mapping.changes.find(({ task }) => task === ref.task);

export function changingIndexIn(catalog: Catalog, ref: ChangeRef): IndexDefinition {
  const index = findIndexIn(catalog, ref);
  if (index) return index;
  throw new KalendsError('INDEX_NOT_FOUND', 'The index was deleted while its field was being changed.');
}

export function changeIn(index: IndexDefinition, ref: ChangeRef): FieldChange {
  const change = findChangeIn(index, ref);
  // Only a server that has taken the task over can have ended the change.
  if (!change) throw new LeaseLost();
  return change;
}

export async function changeMapping(
  context: Uses<'database' | 'catalog'>,
  ref: ChangeRef,
  decide: (index: IndexDefinition) => Mapping,
  hook?: TransactionHook,
): Promise<void> {
  const withMapping = (catalog: Catalog): Catalog => {
    const index = changingIndexIn(catalog, ref);
    const mapping = decide(index);
    return mapping === index.mapping ? catalog : catalog.withIndexes([{ ...index, mapping }]);
  };
  await changeCatalog(context, withMapping, hook);
}

/** The mapping with the shadows in it. It throws unless the change could take effect. */
export function mappingWithShadows(
  index: IndexDefinition,
  ref: ChangeRef,
  redefinition: Redefinition,
): Mapping {
  const mapping = beginChange(index.mapping, ref.task, redefinition);
  mappingAfterSwap({ ...index, mapping }, ref);
  return mapping;
}

/** The mapping once the change has taken effect. It throws if that would break an alias, or retention. */
export function mappingAfterSwap(index: IndexDefinition, ref: ChangeRef): Mapping {
  const change = changeIn(index, ref);
  refuseChangeOfRetentionField(index, change.path);
  const mapping = swapChange(index.mapping, change);
  for (const alias of index.aliases) {
    const fault = attempt(() => withAliases({ ...index, mapping }, [alias]));
    if (!isFailure(fault)) continue;
    throw new KalendsError(
      'MAPPING_CONFLICT',
      `The filter of alias "${alias.name}" would not fit the new mapping. ${fault.message}`,
      { index: index.name, field: change.path, hint: 'Change the alias first, or remove it for now.' },
    );
  }
  return mapping;
}
