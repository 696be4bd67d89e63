import { suggest } from '../../common/suggest.ts';
import { excerpt, raise } from '../runtime/exception.ts';
import { ancestryOf, type TypeName } from '../runtime/types.ts';
import { typeOf, type Value } from '../runtime/values.ts';
import { COLLECTION_MEMBERS } from './collection.ts';
import { COLLECTOR_MEMBERS } from './collectors.ts';
import { COMPARATOR_MEMBERS } from './comparator.ts';
import type { Member } from './define.ts';
import { DOC_VALUES_MEMBERS } from './doc-values.ts';
import { GEO_POINT_MEMBERS } from './geo-point.ts';
import { LIST_MEMBERS } from './list.ts';
import { MAP_MEMBERS } from './map.ts';
import { MATH_MEMBERS } from './math.ts';
import { MOVING_FUNCTION_MEMBERS } from './moving-functions.ts';
import { NUMBER_MEMBERS } from './number.ts';
import { OBJECT_MEMBERS } from './object.ts';
import { OPTIONAL_MEMBERS } from './optional.ts';
import { PATTERN_MEMBERS } from './pattern.ts';
import { SCORE_FUNCTION_MEMBERS } from './score-functions.ts';
import { STREAM_MEMBERS } from './stream.ts';
import { STRING_BUILDER_MEMBERS } from './string-builder.ts';
import { STRING_FORMAT_MEMBERS } from './string-format.ts';
import { STRING_MEMBERS } from './string.ts';
import { DURATION_MEMBERS } from './time/duration.ts';
import { FORMATTER_MEMBERS } from './time/formatter.ts';
import { TEMPORAL_MEMBERS } from './time/temporal-members.ts';
import { UNIT_MEMBERS } from './time/units.ts';
import { ZONE_MEMBERS } from './time/zone.ts';
import { VECTOR_MEMBERS } from './vectors.ts';

/** All that a script can call. No name from a script is ever looked up on a JavaScript object. */
export const MEMBERS: readonly Member[] = [
  OBJECT_MEMBERS,
  NUMBER_MEMBERS,
  MATH_MEMBERS,
  STRING_MEMBERS,
  STRING_BUILDER_MEMBERS,
  STRING_FORMAT_MEMBERS,
  PATTERN_MEMBERS,
  COLLECTION_MEMBERS,
  LIST_MEMBERS,
  MAP_MEMBERS,
  COMPARATOR_MEMBERS,
  STREAM_MEMBERS,
  COLLECTOR_MEMBERS,
  OPTIONAL_MEMBERS,
  DURATION_MEMBERS,
  FORMATTER_MEMBERS,
  TEMPORAL_MEMBERS,
  UNIT_MEMBERS,
  ZONE_MEMBERS,
  DOC_VALUES_MEMBERS,
  GEO_POINT_MEMBERS,
  SCORE_FUNCTION_MEMBERS,
  VECTOR_MEMBERS,
  MOVING_FUNCTION_MEMBERS,
].flat();

/** Painless tells overloads apart by their number of parameters alone. */
export function memberKey(name: string, arity: number): string {
  return `${name}/${arity}`;
}

const tables: Record<Member['kind'], Map<TypeName, ReadonlyMap<string, Member>>> = {
  method: new Map(),
  static: new Map(),
  constant: new Map(),
};

/** Methods are inherited, and the nearest one wins. */
function tableOf(kind: Member['kind'], type: TypeName): ReadonlyMap<string, Member> {
  let table = tables[kind].get(type);
  if (!table) {
    const owners = kind === 'method' ? [...ancestryOf(type)].reverse() : [type];
    const members = owners.flatMap((owner) =>
      MEMBERS.filter((member) => member.kind === kind && member.owner === owner),
    );
    table = new Map(members.map((member) => [memberKey(member.name, member.parameters.length), member]));
    tables[kind].set(type, table);
  }
  return table;
}

export function findMember(kind: Member['kind'], type: TypeName, key: string): Member | undefined {
  return tableOf(kind, type).get(key);
}

export function hasMemberNamed(type: TypeName, name: string): boolean {
  return [...tableOf('method', type).values(), ...tableOf('static', type).values()].some(
    (member) => member.name === name,
  );
}

/** What those who come from JavaScript or plain Java reach for. */
const EQUIVALENTS = new Map([
  ['push', 'add'],
  ['includes', 'contains'],
  ['has', 'containsKey'],
  ['length', 'size'],
  ['size', 'length'],
  ['split', 'splitOnToken'],
  ['keys', 'keySet'],
]);

export function describeMissing(
  kind: Member['kind'],
  type: TypeName,
  name: string,
  arity: number,
): { message: string; hint: () => string } {
  const what =
    name === 'new' ? 'constructor' : `${kind === 'static' ? 'static method' : kind} ${excerpt(name)}`;
  const hint = (): string => {
    const members = [...tableOf(kind, type).values()];
    const namesakes = members.filter((member) => member.name === name);
    if (namesakes.length > 0)
      return `It takes ${namesakes.map(({ parameters }) => `(${parameters.join(', ')})`).join(' or ')}.`;
    if (name === 'now') return 'Use ctx._now, or pass the time in params.';
    const names = new Set(members.map((member) => member.name));
    const equivalent = EQUIVALENTS.get(name) ?? name;
    return suggest(names.has(equivalent) ? equivalent : name, names);
  };
  const count = kind === 'constant' ? '' : ` with ${arity} ${arity === 1 ? 'parameter' : 'parameters'}`;
  return { message: `${type} has no ${what}${count}.`, hint };
}

/** Calls a method by the type of its receiver. A call site mostly sees one type, so it remembers the last. */
export function dispatcher(
  name: string,
  arity: number,
): (receiver: NonNullable<Value>, values: readonly Value[]) => Value {
  const key = memberKey(name, arity);
  let lastType: TypeName | undefined;
  let method: Member | undefined;
  return (receiver, values) => {
    const type = typeOf(receiver);
    if (type !== lastType) [lastType, method] = [type, findMember('method', type, key)];
    if (method) return method.invoke(receiver, values);
    const { message, hint } = describeMissing('method', type, name, arity);
    return raise('IllegalArgumentException', message, hint);
  };
}
