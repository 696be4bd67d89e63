import { mapPaced } from '../../common/pace.ts';
import { readLists } from '../../mapping/items.ts';
import { readStored } from '../../mapping/read-stored.ts';
import { testDocuments } from '../../search/test-documents.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { expiryOf } from '../retention/policy.ts';
import { asAbsent, type DocumentState } from './collection.ts';

/** The states, with each document that is past the index's retention taken as absent. */
export async function withoutExpired(
  index: IndexDefinition,
  states: readonly DocumentState[],
): Promise<readonly DocumentState[]> {
  const expiry = expiryOf(index, Date.now());
  if (!expiry) return states;
  const { mapping } = index;
  const fields = [expiry.field];
  const indexed = await mapPaced(states, ({ id, document }) => {
    const source = document?.source ?? {};
    return {
      id,
      routing: undefined,
      lists: readLists(mapping, source, fields),
      ...readStored(mapping, source, fields),
    };
  });
  const isExpired = await testDocuments(mapping, indexed, expiry.condition);
  return states.map((state, position) => (isExpired[position] ? asAbsent(state) : state));
}
