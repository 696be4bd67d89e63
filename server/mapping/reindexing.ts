import { jsonEquals, type JsonObject } from '../json/value.ts';
import { definitionsBehind } from '../text/analysis.ts';
import { beingChanged } from './conflicts.ts';
import type { FieldDeclaration, FieldEntry, ObjectFlags } from './entry.ts';
import { traitsOf } from './field-types.ts';
import { Mapping, type MappingSettings } from './mapping.ts';
import type { FieldParameters } from './parameters.ts';

// Which changes to a mapping make it necessary to index stored documents again.

/** Whether stored sources may hold values for a new field, going by the flags of the object around it. */
export function mayHaveStoredValues({ type, parameters }: FieldDeclaration, around: ObjectFlags): boolean {
  if (traitsOf(type).isAlias) return false;
  // Every document has a constant.
  if (parameters.value !== undefined) return true;
  return Boolean(
    around.hasUnmappedValues ?? (around.hasUnmappedNulls && parameters.null_value !== undefined),
  );
}

/**
 * Whether a field would index a stored source in another way under new parameters. `ignore_malformed` decides only
 * whether a write is refused: a stored value that does not fit is skipped either way.
 */
export function needsReindexing(entry: FieldEntry, next: FieldParameters): boolean {
  const { type, parameters } = entry;
  const [limit, nextLimit] = [parameters.ignore_above ?? Infinity, next.ignore_above ?? Infinity];
  // A rebuild that is under way may not have come to the first long value yet.
  const mayHaveIgnored = entry.hasIgnoredValues ?? entry.epoch !== undefined;
  const coerceByDefault = traitsOf(type).isInteger ? undefined : true;
  return (
    nextLimit < limit ||
    (nextLimit > limit && mayHaveIgnored) ||
    (parameters.coerce ?? coerceByDefault) !== (next.coerce ?? coerceByDefault) ||
    (!parameters.fielddata && next.fielddata === true) ||
    parameters.value !== next.value ||
    parameters.analyzer !== next.analyzer ||
    parameters.normalizer !== next.normalizer
  );
}

/** The fields that are gone or have been replaced, and those for which stored documents are indexed again. */
export function redefinedPaths(before: Mapping, after: Mapping): string[] {
  if (before.epoch === after.epoch && before.changes.length <= after.changes.length) return [];
  const renewed = after.state.entries.filter(({ path, number, epoch }) => {
    const old = before.entry(path);
    return epoch !== old?.epoch || number !== (old?.number ?? number);
  });
  const gone = before.state.entries.filter(({ path }) => !after.entry(path));
  return [...renewed, ...gone].map(({ path }) => path);
}

/**
 * The mapping under new `analysis` settings. The fields whose terms they change get a new epoch. It throws if a field
 * names an analyzer that is gone.
 */
export function reanalyzed(
  mapping: Mapping,
  settings: MappingSettings,
  { before, after }: Record<'before' | 'after', JsonObject>,
): Mapping {
  const isAffected = ({ type, parameters }: FieldEntry): boolean => {
    const { isText } = traitsOf(type);
    const section = isText ? 'analyzer' : 'normalizer';
    const name = isText ? (parameters.analyzer ?? 'default') : parameters.normalizer;
    return (
      name !== undefined &&
      !jsonEquals(definitionsBehind(before, section, name), definitionsBehind(after, section, name))
    );
  };
  const rival = mapping.changes.find(({ shadows }) => shadows.some(isAffected));
  if (rival) throw beingChanged(rival);

  // Compiled fields are cached by entry, so each entry is copied to have it compiled with the new analyzers.
  const epoch = mapping.epoch + Number(mapping.fields.some(isAffected));
  const entries = mapping.state.entries.map((entry) => ({ ...entry, ...(isAffected(entry) && { epoch }) }));
  const changes = mapping.changes.map((change) => ({
    ...change,
    shadows: change.shadows.map((entry) => ({ ...entry })),
  }));
  const next = new Mapping(settings, { ...mapping.state, epoch, entries, changes });
  for (const change of next.changes) next.shadowsOf(change);
  return next;
}
