import { type ConvertedDocument, DocumentConverter } from '../../bson/converter.ts';
import { giveWay, shouldGiveWay } from '../../common/pace.ts';
import { runSteps } from '../../common/steps.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { BatchTooLarge } from '../../store/failures.ts';
import { decodeDocument, decodeInSteps, LARGE_BYTES, type SourceBytes } from '../../store/follow/decode.ts';
import { keyOf, mayBeInexact, valueOfKey } from '../../store/follow/keys.ts';
import { parseFilter, SourceReader } from '../../store/follow/reader.ts';
import type { Uses } from '../engine.ts';
import type { FollowRequest } from './state.ts';

/** The BSON that one commit takes, unless a single document is larger. */
const MAX_BATCH_BYTES = 6_000_000;
const FIRST_PAGE_SIZE = 500;

/** One document of the collection, as it stands. */
export interface DocumentState {
  readonly id: string;
  /** Its `_id` in MongoDB. */
  readonly key: unknown;
  /** Undefined if it does not exist, or does not belong in the index. */
  readonly document: ConvertedDocument | undefined;
}

/** A followed collection as its index should show it: filtered, converted, and in batches that fit a commit. */
export class FollowedCollection {
  readonly reader: SourceReader;
  readonly converter: DocumentConverter;
  /** How many documents like those of the last page fit a batch. It keeps a page from fetching more than it uses. */
  #fitting = FIRST_PAGE_SIZE;

  constructor({ following, limits }: Uses<'following' | 'limits'>, request: FollowRequest) {
    const filter = request.filter && parseFilter(stringifyJson(request.filter));
    this.reader = new SourceReader(following.source, request, filter);
    this.converter = new DocumentConverter(request, limits.maxDocumentSize);
  }

  /** The next documents in order of `_id`. None are left when it returns none. */
  async readPage(after: { readonly key: unknown } | undefined, limit: number): Promise<DocumentState[]> {
    const found = await this.reader.readPage(after, Math.min(limit, this.#fitting));
    let [count, bytes] = [0, 0];
    for (const { length } of found) {
      if (count > 0 && bytes + length > MAX_BATCH_BYTES) break;
      count++;
      bytes += length;
    }
    if (count > 0) this.#fitting = Math.max(Math.floor((count * MAX_BATCH_BYTES) / bytes), 1);
    return this.convert(found.slice(0, count));
  }

  /** One state for each distinct `_id`. It throws `BatchTooLarge` if several do not fit one commit. */
  async readStates(keys: readonly unknown[]): Promise<DocumentState[]> {
    const states = new Map<string, DocumentState>();
    for (const key of keys) {
      const id = this.converter.idOf(valueOfKey(key));
      states.set(id, { id, key, document: undefined });
    }
    const distinct = Array.from(states.values(), ({ key }) => key);
    const found = await this.reader.readStates(distinct, distinct.length > 1 ? MAX_BATCH_BYTES : Infinity);
    if (!found) throw new BatchTooLarge();
    for (const state of await this.convert(found)) states.set(state.id, state);
    return [...states.values()];
  }

  async convert(found: readonly SourceBytes[]): Promise<(DocumentState & ConvertedDocument)[]> {
    const { converter } = this;
    const states: FoundDocument[] = [];
    for (const bytes of found) {
      if (shouldGiveWay()) await giveWay();
      const isLarge = bytes.length > LARGE_BYTES;
      const decoded = isLarge ? await runSteps(decodeInSteps(bytes)) : decodeDocument(bytes);
      const id = converter.idOf(mayBeInexact(decoded._id) ? valueOfKey(keyOf(bytes)) : decoded._id);
      const converted = isLarge
        ? await runSteps(converter.convertInSteps(decoded, id))
        : converter.convert(decoded, id);
      states.push(new FoundDocument(bytes, converter, converted));
    }
    return states;
  }
}

/**
 * A document that exists. It keeps its bytes, and decodes them again for what is seldom asked. A page outlives several
 * garbage collections, each of which would copy its decoded documents.
 */
class FoundDocument implements DocumentState, ConvertedDocument {
  readonly id: string;
  readonly source: ConvertedDocument['source'];
  readonly omitted: ConvertedDocument['omitted'];
  readonly problems: ConvertedDocument['problems'];
  readonly #bytes: SourceBytes;
  readonly #converter: DocumentConverter;
  /** A large document's are kept, since it takes too long to decode at once. */
  readonly #kinds: ConvertedDocument['kinds'] | undefined;

  constructor(bytes: SourceBytes, converter: DocumentConverter, converted: ConvertedDocument) {
    this.id = converted.id;
    this.source = converted.source;
    this.omitted = converted.omitted;
    this.problems = converted.problems;
    this.#bytes = bytes;
    this.#converter = converter;
    this.#kinds = bytes.length > LARGE_BYTES ? converted.kinds : undefined;
  }

  get key(): unknown {
    return keyOf(this.#bytes);
  }

  get document(): this {
    return this;
  }

  kinds(): ReturnType<ConvertedDocument['kinds']> {
    return this.#kinds?.() ?? this.#converter.convert(decodeDocument(this.#bytes), this.id).kinds();
  }
}

/** The state of a document that does not belong in the index. */
export const asAbsent = (state: DocumentState): DocumentState => ({
  id: state.id,
  get key() {
    return state.key;
  },
  document: undefined,
});
