import { KalendsError } from '../../errors.ts';
import type { DottedEntry } from '../../json/dotted.ts';
import { mergeJson } from '../../json/merge.ts';
import { quote } from '../../json/stringify.ts';
import { type JsonObject, type JsonValue, objectFrom } from '../../json/value.ts';

const PREFIX = 'analysis.';

/** Gathers dotted settings such as `analysis.filter.short.max` into one nested setting, `analysis`. */
export function gatherAnalysis(flat: readonly DottedEntry[]): DottedEntry[] {
  const parts = flat.filter(([name]) => name.startsWith(PREFIX)).map(([name, value]) => nested(name, value));
  const others = flat.filter(([name]) => !name.startsWith(PREFIX));
  return parts.length === 0 ? others : [...others, ['analysis', parts.reduce(mergeJson)]];
}

function nested(setting: string, value: JsonValue): JsonObject {
  const [, section = '', ...name] = setting.split('.');
  const parameter = name.pop();
  if (parameter === undefined || name.length === 0) {
    throw new KalendsError('INVALID_ARGUMENT', `The setting ${quote(setting)} defines nothing.`, {
      field: setting,
      value,
      hint: 'Give a section, a name and parameters: {"analyzer": {"titles": {"type": "english"}}}.',
    });
  }
  return objectFrom([[section, objectFrom([[name.join('.'), objectFrom([[parameter, value]])]])]]);
}
