import type { FreshOption } from './documents.ts';
import {
  type PhraseSuggestInput,
  SuggestPhrasesDocument,
  type SuggestPhrasesQuery,
  SuggestTermsDocument,
  type SuggestTermsQuery,
  type TermSuggestInput,
} from './generated/operations.ts';
import type { Send } from './transport.ts';

export type TermSuggestOptions = TermSuggestInput & FreshOption;
export type PhraseSuggestOptions = PhraseSuggestInput & FreshOption;
export type WordSuggestions = SuggestTermsQuery['search']['termSuggestions'][number];
export type PhraseSuggestion = SuggestPhrasesQuery['search']['phraseSuggestions'][number];

export interface Suggestions<Field extends string = string> {
  /** For each word of a text, the terms of a field that it may be a misspelling of. */
  suggestTerms(field: Field, text: string, options?: TermSuggestOptions): Promise<WordSuggestions[]>;
  /** "Did you mean": corrections of a whole text, best first. Empty if the text seems right. */
  suggestPhrases(field: Field, text: string, options?: PhraseSuggestOptions): Promise<PhraseSuggestion[]>;
}

export const suggestions = (send: Send, index: string): Suggestions => ({
  suggestTerms: async (field, text, { fresh, ...options } = {}) =>
    (await send(SuggestTermsDocument, { index, field, text, options, fresh })).search.termSuggestions,
  suggestPhrases: async (field, text, { fresh, ...options } = {}) =>
    (await send(SuggestPhrasesDocument, { index, field, text, options, fresh })).search.phraseSuggestions,
});
