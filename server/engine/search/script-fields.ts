import { getOrCreate } from '../../common/collections.ts';
import { attempt, isFailure, KalendsError } from '../../common/errors.ts';
import { giveWay, shouldGiveWay } from '../../common/pace.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { type JsonObject, type JsonValue, objectFrom } from '../../json/value.ts';
import type { FieldValues } from '../../mapping/field-values.ts';
import type { Field } from '../../mapping/field.ts';
import { readStored } from '../../mapping/read-stored.ts';
import { shownSource } from '../../mapping/shown-source.ts';
import { resolveSearchScript } from '../../query/scripts.ts';
import type { DocReader } from '../../script/library/doc-values.ts';
import type { Script } from '../../script/request.ts';
import { runForJson, type SearchScript } from '../../script/search-context.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { settingOf } from '../catalog/index-settings.ts';
import { parseSource } from '../documents/document.ts';
import { type InnerHit, itemSourceOf } from './inner-hits.ts';
import type { Search } from './search.ts';

/** How much text the values of one page may come to. A short script can return a large value. */
const MAX_PAGE_CHARACTERS = 32 * 2 ** 20;

export interface ScriptField {
  readonly name: string;
  readonly script: Script;
  /** Leaves the field out of a hit on which the script fails. */
  readonly ignoreFailure?: boolean;
}

/** An item must come through `withOnlyItem`, so that `doc` has its values alone. */
type ScoredDocument = Pick<InnerHit, 'index' | 'stored' | 'score' | 'item'>;
type PlannedField = Omit<ScriptField, 'script'> & { readonly script: SearchScript };

/** What each script returns for each of a search's hits, by name. Empty if there is no script. */
export async function scriptFieldsOf(
  search: Pick<Search, 'run' | 'signal'>,
  hits: readonly ScoredDocument[],
  fields: readonly ScriptField[],
): Promise<JsonObject[]> {
  if (fields.length === 0) return [];
  const plans = await search.run((targets) => {
    for (const { index } of targets) checkCount(fields, index);
    if (targets.length > 0) checkNames(fields);
    const planned = targets.map(({ index, scope }): [string, PlannedField[]] => [
      index.id,
      fields.map((field) => ({ ...field, script: resolveSearchScript(field.script, 'score', scope) })),
    ]);
    return Promise.resolve(new Map(planned));
  });
  const results: JsonObject[] = [];
  let characters = 0;
  for (const hit of hits) {
    const compute = computerFor(hit);
    const members: [string, JsonValue][] = [];
    for (const field of plans.get(hit.index.id) ?? []) {
      if (shouldGiveWay()) await giveWay();
      search.signal.throwIfAborted();
      const value = compute(field);
      if (value === undefined) continue;
      members.push([field.name, value]);
      characters += stringifyJson(value).length;
      if (characters > MAX_PAGE_CHARACTERS) throw tooLarge();
    }
    results.push(objectFrom(members));
  }
  return results;
}

/** The hit's source is at hand, so `doc` reads that, as `docValues` does. */
function computerFor({
  index,
  stored,
  score,
  item,
}: ScoredDocument): (field: PlannedField) => JsonValue | undefined {
  const source = parseSource(stored);
  const known = new Map<Field, readonly FieldValues[]>();
  const indexed = (field: Field): FieldValues | undefined =>
    getOrCreate(known, field, () => readStored(index.mapping, source, [field]).fields)[0];
  const read: DocReader = {
    values: (field) => indexed(field)?.values ?? [],
    vectors: (field) => indexed(field)?.vectors ?? [],
  };
  const shown = (item ? itemSourceOf({ index, stored, item }) : shownSource(index.mapping, source)) ?? {};
  return ({ name, script, ignoreFailure }) => {
    if (score === undefined && script.compiled.readsScore) {
      throw new KalendsError(
        'INVALID_REQUEST',
        `Script field ${quote(name)} reads _score, and the hits have none.`,
        {
          field: name,
          hint: 'Sort by the score, or set "trackScores".',
        },
      );
    }
    const result = attempt(() => runForJson(script, read, score ?? 0, shown));
    if (!isFailure(result)) return result;
    if (ignoreFailure && result.code === 'SCRIPT_RUNTIME_ERROR') return undefined;
    throw result;
  };
}

function checkCount({ length }: readonly ScriptField[], { name, settings }: IndexDefinition): void {
  const limit = settingOf(settings, 'max_script_fields');
  if (length <= limit) return;
  const message = `A search of index "${name}" may have ${limit} script fields, and this one has ${length}.`;
  throw new KalendsError('LIMIT_EXCEEDED', message, {
    hint: 'Let one script return a map of several values, or raise the setting "max_script_fields".',
  });
}

function checkNames(fields: readonly ScriptField[]): void {
  const repeated = fields.find(({ name }, at) => fields.findIndex((other) => other.name === name) < at);
  if (!repeated) return;
  throw new KalendsError('INVALID_ARGUMENT', `Two script fields are called ${quote(repeated.name)}.`, {
    field: repeated.name,
    hint: 'Give each a name of its own.',
  });
}

function tooLarge(): KalendsError {
  const message = `The script fields of a page come to more than ${MAX_PAGE_CHARACTERS} characters.`;
  return new KalendsError('TOO_LARGE', message, { hint: 'Ask for a smaller page, or return less.' });
}
