import type { BulkOperation } from '../../../sdk/index.ts';
import type { ConvertedDocument } from '../../bson/converter.ts';
import { KalendsError } from '../../common/errors.ts';
import type { JsonObject } from '../../json/value.ts';
import type { DecimalMark } from '../options.ts';

export type Operation = BulkOperation<object>;

/** A piece of a file that holds one row, and the line on which it starts. */
export interface RawRow {
  readonly line: number;
  readonly text: string;
}

export type Convert = (document: JsonObject) => JsonObject;

/** Makes a row's operation, with each document in it passed through `convert`. It throws to reject the row. */
export type MakeOperation = (convert: Convert) => Operation;

/** A row as it was read, before its values are converted. */
export interface Entry extends RawRow {
  readonly operation: MakeOperation | KalendsError;
  /** What its values were, if it comes from MongoDB or from a file that has types. */
  readonly kinds?: ConvertedDocument['kinds'];
}

/** Tells the user of a choice that was made for them. */
export type Note = (text: string) => void;

/** The most characters in one row. It bounds the memory that an unclosed quote or bracket can take. */
export const MAX_ROW_LENGTH = 32_000_000;

/** What is wrong with a row or a file. */
export function unreadable(message: string, hint?: string): KalendsError {
  return new KalendsError('INVALID_DOCUMENT', message, { hint });
}

/** A library's refusal of a file. Our own errors pass as they are. */
export function libraryFailure(format: string, error: unknown, hint: string): KalendsError {
  if (error instanceof KalendsError) return error;
  return unreadable(
    `The file cannot be read as ${format}: ${error instanceof Error ? error.message : String(error)}.`,
    hint,
  );
}

export function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

export interface ParsedFile {
  readonly entries: AsyncIterable<Entry>;
  /** Whether every value is a table's cell: text, whose type is yet to be found. */
  readonly hasCells: boolean;
  /** The decimal mark of the cells, if the format settles it. */
  readonly decimal?: DecimalMark;
}
