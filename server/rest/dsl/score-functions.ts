import { DECAY_CURVES } from '../../common/decay.ts';
import type { JsonReader } from '../../json/reader.ts';
import { isJsonArray, type JsonObject } from '../../json/value.ts';
import type { Query } from '../../query/query.ts';
import { MULTI_VALUE_MODES } from '../../query/scoring/formula.ts';
import {
  type Decay,
  type FieldValueFactor,
  type Modifier,
  MODIFIERS,
  type RandomScore,
  type ScoreFunction,
} from '../../query/scoring/functions.ts';
import { readScript } from '../scripts/read-script.ts';
import { type Options, required, soleMember, textOf, writeFieldClause, writeMembers } from './clause.ts';

export const FUNCTION_KEYS = [
  'weight',
  ...DECAY_CURVES,
  'field_value_factor',
  'random_score',
  'script_score',
];

/** Reads the members of one function. Without a list of functions, they stand in the query itself. */
export function readFunction(options: Options, readQuery: (nested: JsonReader) => Query): ScoreFunction {
  function read<Result>(key: string, reader: (body: JsonReader) => Result): Result | undefined {
    const body = options.get(key);
    return body && reader(body);
  }
  return {
    filter: read('filter', (filter) => readFilter(filter, readQuery)),
    weight: options.get('weight')?.number(0),
    gauss: read('gauss', readDecay),
    exp: read('exp', readDecay),
    linear: read('linear', readDecay),
    fieldValueFactor: read('field_value_factor', readFactor),
    randomScore: read('random_score', readRandom),
    script: read('script_score', (body) => readScript(required(body, body.members(['script']), 'script'))),
  };
}

/** Searchkick sends a list of queries, which must all match. */
function readFilter(filter: JsonReader, readQuery: (nested: JsonReader) => Query): Query {
  return isJsonArray(filter.value)
    ? { kind: 'bool', filter: filter.items().map(readQuery) }
    : readQuery(filter);
}

function readDecay(body: JsonReader): Decay {
  const members = body.members();
  const multiValueMode = members.get('multi_value_mode')?.choice(MULTI_VALUE_MODES);
  members.delete('multi_value_mode');
  const [field, clause] = soleMember(body, 'field', [...members]);
  const options = clause.members(['origin', 'scale', 'offset', 'decay']);
  return {
    field,
    origin: options.get('origin')?.value,
    scale: required(clause, options, 'scale').value,
    offset: options.get('offset')?.value,
    decay: options.get('decay')?.number(),
    multiValueMode,
  };
}

function readFactor(body: JsonReader): FieldValueFactor {
  const options = body.members(['field', 'factor', 'modifier', 'missing']);
  return {
    field: required(body, options, 'field').string(),
    factor: options.get('factor')?.number(),
    modifier: options.get('modifier')?.choice(Object.keys(MODIFIERS) as Modifier[]),
    missing: options.get('missing')?.number(),
  };
}

function readRandom(body: JsonReader): RandomScore {
  const options = body.members(['seed', 'field']);
  const seed = options.get('seed');
  return { seed: seed && textOf(seed), field: options.get('field')?.string() };
}

export function writeFunction(given: ScoreFunction, writeQuery: (nested: Query) => JsonObject): JsonObject {
  const { filter, weight, gauss, exp, linear, fieldValueFactor, randomScore, script } = given;
  return writeMembers({
    filter: filter && writeQuery(filter),
    weight,
    gauss: gauss && writeDecay(gauss),
    exp: exp && writeDecay(exp),
    linear: linear && writeDecay(linear),
    fieldValueFactor: fieldValueFactor && writeMembers(fieldValueFactor),
    randomScore: randomScore && writeMembers(randomScore),
    scriptScore: script && { script: writeMembers(script) },
  });
}

const writeDecay = ({ multiValueMode, ...decay }: Decay): JsonObject => ({
  ...writeFieldClause(decay),
  ...writeMembers({ multiValueMode }),
});
