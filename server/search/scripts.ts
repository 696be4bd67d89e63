import type { Field } from '../mapping/field.ts';
import type { Value } from '../mapping/value.ts';
import type { DocReader } from '../script/library/doc-values.ts';
import type { RunScript, SearchScript } from '../script/search-context.ts';
import type { Column } from '../segment/column.ts';
import { loadVectorBlock, loadVectorList, type VectorList } from '../segment/vectors.ts';
import { keyIn, type Leaf } from './index-reader.ts';

/** Ends a run that needs a part of the segment which is not in memory yet. */
class PartNeeded extends Error {
  readonly load: () => Promise<unknown>;

  constructor(load: () => Promise<unknown>) {
    super();
    this.load = load;
  }
}

/** Reads the document `doc` of a segment, or throws `PartNeeded`. */
class LeafDocReader implements DocReader {
  doc = 0;
  readonly #leaf: Leaf;
  readonly #columns = new Map<Field, Column | undefined>();
  readonly #vectors = new Map<Field, { list?: VectorList; blocks: Map<number, Float32Array> }>();

  constructor(leaf: Leaf) {
    this.#leaf = leaf;
  }

  values(field: Field): Value[] {
    const [leaf, columns] = [this.#leaf, this.#columns];
    if (!columns.has(field))
      throw new PartNeeded(async () => columns.set(field, await leaf.segment.column(keyIn(leaf, field))));
    const column = columns.get(field);
    const values: Value[] = [];
    if (!column) return values;
    for (let at = column.start(this.doc), end = column.end(this.doc); at < end; at++)
      values.push(column.valueOf(column.codes[at] ?? NaN));
    return values;
  }

  vectors(field: Field): Float32Array[] {
    const [{ segment }, key] = [this.#leaf, keyIn(this.#leaf, field)];
    const loaded = this.#vectors.get(field);
    if (!loaded) {
      throw new PartNeeded(async () =>
        this.#vectors.set(field, { list: await loadVectorList(segment, key), blocks: new Map() }),
      );
    }
    const { list, blocks } = loaded;
    const vectors: Float32Array[] = [];
    if (!list) return vectors;
    const { dims, perBlock, docs } = list;
    const first = list.firstOf(this.doc);
    // Documents come in ascending order, so an earlier block is not needed again.
    for (const number of blocks.keys()) if ((number + 1) * perBlock <= first) blocks.delete(number);
    for (let ordinal = first; docs[ordinal] === this.doc; ordinal++) {
      const [number, start] = [Math.floor(ordinal / perBlock), (ordinal % perBlock) * dims];
      const block = blocks.get(number);
      if (!block)
        throw new PartNeeded(async () => blocks.set(number, await loadVectorBlock(segment, key, number)));
      vectors.push(block.subarray(start, start + dims));
    }
    return vectors;
  }
}

/**
 * A script's result for each of some documents, whose scores are in the same order. A script cannot wait, so when it
 * first needs a part of the segment, that is loaded and the run starts again. Runs have no effects, so that is safe.
 */
export async function runOnDocs<Result>(
  leaf: Leaf,
  docs: Uint32Array,
  { script, scores }: { readonly script: SearchScript; readonly scores?: Float64Array },
  run: RunScript<Result>,
): Promise<Result[]> {
  const reader = new LeafDocReader(leaf);
  const results: Result[] = [];
  while (results.length < docs.length) {
    if (leaf.pacer.isDue) await leaf.pacer.pause();
    reader.doc = docs[results.length] ?? 0;
    try {
      results.push(run(script, reader, scores?.[results.length] ?? 0));
    } catch (error) {
      if (!(error instanceof PartNeeded)) throw error;
      await error.load();
    }
  }
  return results;
}
