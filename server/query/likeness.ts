import type { JsonObject } from '../json/value.ts';
import type { Field } from '../mapping/field.ts';
import type { Condition } from './resolved.ts';

// The lookup that `moreLikeThis` makes: which terms of some examples are the most telling in an index.

export interface StoredExample {
  readonly id: string;
  /** By default the index that is being searched. */
  readonly index?: string;
  readonly routing?: string;
}

export type Example = { readonly text: string } | StoredExample | { readonly document: JsonObject };

/** Which terms of the examples may be selected. Every bound is inclusive. */
export interface TermSelection {
  /** For the texts together, and for each field of the documents. 25 by default. */
  readonly maxQueryTerms?: number;
  /** How often the examples must have a term. */
  readonly minTermFreq?: number;
  readonly minDocFreq?: number;
  readonly maxDocFreq?: number;
  readonly minWordLength?: number;
  /** 0 is no bound. */
  readonly maxWordLength?: number;
  readonly stopWords?: readonly string[];
  /** For the texts. By default each field's search analyzer. */
  readonly analyzer?: string;
}

export interface Likeness extends TermSelection {
  readonly like: readonly Example[];
  readonly unlike: readonly Example[];
  /** The paths of text and keyword fields. */
  readonly fields: readonly string[];
  /** Set if the items of this list are sought, and so counted. */
  readonly nestedPath?: string;
}

export interface SelectedTerm {
  readonly field: Field;
  readonly term: string;
  /** Its tf-idf in the examples. */
  readonly score: number;
}

export interface SelectedTerms {
  readonly ofDocuments: readonly SelectedTerm[];
  readonly ofTexts: readonly SelectedTerm[];
  /** The examples that are stored in the searched index, or their items. */
  readonly examples: Condition;
}
