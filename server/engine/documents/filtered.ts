import { readLists } from '../../mapping/items.ts';
import { readStored } from '../../mapping/read-stored.ts';
import { mapPaced } from '../../common/pace.ts';
import { ALL } from '../../query/condition.ts';
import { fieldsReadBy } from '../../query/leaves.ts';
import type { Condition } from '../../query/resolved.ts';
import { testDocuments } from '../../search/test-documents.ts';
import { type DocumentRead, readDocumentsAt } from '../../store/documents.ts';
import { StoredDocument } from '../../store/rows.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import { wholeOf } from '../access/fields.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { parseSource } from './document.ts';

/** Under a condition, the sources of hidden documents are read too, so only this many are held at a time. */
const TESTED_AT_ONCE = 100;

/** Whether each document meets a condition, judged by its source. That must be whole, hidden fields included. */
export async function meetCondition(
  index: IndexDefinition,
  documents: readonly StoredDocument[],
  condition: Condition,
): Promise<boolean[]> {
  const { mapping } = wholeOf(index);
  const read = fieldsReadBy(condition, mapping);
  // A view may have its own copy of a field, which must not be indexed beside the original.
  const fields = index.whole
    ? [...new Set(read.map(({ path }) => path))].flatMap((path) => mapping.field(path) ?? [])
    : read;
  // A condition that reads no field may still ask whether there are items.
  const needsSource = fields.length > 0 || mapping.entries.nestedPaths.length > 0;
  const indexed = await mapPaced(documents, (stored) => {
    const source = needsSource ? parseSource(stored) : {};
    const lists = readLists(mapping, source, fields);
    return { id: stored.id, routing: stored.routing, lists, ...readStored(mapping, source, fields) };
  });
  return testDocuments(mapping, indexed, condition);
}

/** A whole document as an index's view shows it. */
export const shownIn = ({ filterSource }: IndexDefinition, stored: StoredDocument): StoredDocument =>
  filterSource ? StoredDocument.from(stored, filterSource(stored.source)) : stored;

export interface FilteredRead extends DocumentRead {
  /** Documents that do not meet it are left out. */
  readonly condition?: Condition;
}

/** The documents that exist among `ids` and meet a condition, by id. It needs no segment. */
export async function readFiltered(
  snapshot: Snapshot,
  index: IndexDefinition,
  ids: readonly string[],
  read: FilteredRead,
): Promise<Map<string, StoredDocument>> {
  const { condition = ALL, countSource } = read;
  if (condition.kind === 'all') return readDocumentsAt(snapshot, index, ids, read);
  const found = new Map<string, StoredDocument>();
  for (let from = 0; from < ids.length && condition.kind !== 'none'; from += TESTED_AT_ONCE) {
    const documents = [
      ...(await readDocumentsAt(snapshot, wholeOf(index), ids.slice(from, from + TESTED_AT_ONCE))).values(),
    ];
    const passes = await meetCondition(index, documents, condition);
    for (const stored of documents.filter((_, at) => passes[at])) {
      if (read.withSource) countSource?.(stored.source);
      found.set(stored.id, read.withSource ? shownIn(index, stored) : StoredDocument.from(stored, ''));
    }
  }
  return found;
}
