import type { EntryType } from './field-types.ts';
import type { FieldParameters } from './parameters.ts';

// A mapping's fields as plain data. The catalog stores these as JSON, so renaming a key changes the storage format.

/** One field or object, as a mapping or a document declares it. */
export interface FieldDeclaration {
  readonly path: string;
  readonly type: EntryType;
  readonly parameters: FieldParameters;
  /** A multi-field: it indexes its parent's values in another way. */
  readonly isSubField?: true;
}

/**
 * What documents have had in an object's members that are not mapped, as under `dynamic: false`. If such a member is
 * mapped later, these tell whether stored documents have to be indexed again.
 */
export interface ObjectFlags {
  readonly hasUnmappedValues?: true;
  readonly hasUnmappedNulls?: true;
}

/** What documents have had in a field. A flag is set by the first such document, and stays when that is deleted. */
export interface FieldFlags {
  /** A list, even a list of one. */
  readonly hasLists?: true;
  /** More than one value. Shortcuts that need one value for each document are then off. */
  readonly isMultiValued?: true;
  /** In a field that widens: an integer that a double would round. */
  readonly hasLongs?: true;
  /** A value that was not indexed, because it was malformed or too long. */
  readonly hasIgnoredValues?: true;
  /** A value that a write is refused for, and that a follower stored all the same. */
  readonly hasUnfitValues?: true;
  /** A breach of its `list` or `required`, which a follower stored all the same. */
  readonly hasBreaches?: true;
  /** A list that a strict mapping refuses, and that a follower stored all the same. It leaves the field no list. */
  readonly hasRefusedLists?: true;
}

export type ObservedFlag = keyof ObjectFlags | keyof FieldFlags;

/** A declaration, with what the index has assigned to it and observed of it. */
export interface FieldEntry extends FieldDeclaration, FieldFlags, ObjectFlags {
  /** Never reused within an index. The slot and the prefix derive from it. */
  readonly number: number;
  /** Segments of an earlier epoch than this do not have all its values. It is 0 by default. */
  readonly epoch?: number;
  /** The paths of the fields whose `copy_to` names it, or names the field whose multi-field it is. */
  readonly copiedFrom?: readonly string[];
  /** Whether segments are in order of its values. */
  readonly isMainDate?: true;
}

/** A field and its multi-fields while a task gives them a new definition. */
export interface FieldChange {
  /** The id of the task that carries it out. */
  readonly task: string;
  readonly path: string;
  /**
   * The new entries. Every write fills them beside the present ones, until they replace those. Queries and rendered
   * mappings do not see them, but no other field can take their slots, their prefixes or the main date.
   */
  readonly shadows: readonly FieldEntry[];
}
