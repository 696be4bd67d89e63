import type { BulkOperation } from '../../../sdk/index.ts';
import type { ConvertedDocument } from '../../bson/converter.ts';
import { KalendsError } from '../../common/errors.ts';
import type { JsonObject } from '../../json/value.ts';
import type { DecimalMark, ImportOptions } from '../options.ts';

export type Operation = BulkOperation<object>;

/** The flags of an import, and a way to tell the user of a choice that was made for them. */
export interface Context extends ImportOptions {
  readonly note: (text: string) => void;
}

/** A piece of a file that holds one row, and the line on which it starts. */
export interface RawRow {
  readonly line: number;
  readonly text: string;
}

/** Makes a row's operation, with each document in it passed through `convert`. It throws to reject the row. */
export type MakeOperation = (convert: (document: JsonObject) => JsonObject) => Operation;

/** A row as it was read, before its values are converted. */
export interface Entry extends RawRow {
  readonly operation: MakeOperation | KalendsError;
  /** What its values were, if it comes from MongoDB or from a file that has types. */
  readonly kinds?: ConvertedDocument['kinds'];
}

export interface ParsedFile {
  readonly entries: AsyncIterable<Entry>;
  /** Whether every value is a table's cell: text, whose type is yet to be found. */
  readonly hasCells?: boolean;
  /** The decimal mark of the cells, if the format settles it. */
  readonly decimal?: DecimalMark;
}

/** What is wrong with a row or a file. */
export function unreadable(message: string, hint?: string): KalendsError {
  return new KalendsError('INVALID_DOCUMENT', message, { hint });
}

/** A library's refusal of a file. Our own errors pass as they are. */
export function libraryFailure(format: string, error: unknown, hint: string): KalendsError {
  if (error instanceof KalendsError) return error;
  return unreadable(`The file cannot be read as ${format}: ${(error as Error).message}.`, hint);
}
