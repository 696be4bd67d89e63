import { invalidOption } from '../../../engine/aggregations/options.ts';
import type { Script } from '../../../script/request.ts';
import { type WithoutNulls, withoutNulls } from '../../arguments.ts';
import { builder } from '../../builder.ts';
import { ScriptInput, toScript } from '../scripts.ts';

// How an aggregation names its values: a field, a script, or both.

const ValueTypeEnum = builder.enumType('ValueType', {
  description: "What the results of an aggregation's script are taken as.",
  values: {
    STRING: { value: 'keyword', description: 'Text.' },
    LONG: { value: 'long', description: 'Whole numbers, exact in 64 bits. A fraction is dropped.' },
    DOUBLE: { value: 'double', description: 'Numbers.' },
    DATE: { value: 'date', description: 'Dates, or milliseconds since 1970.' },
    BOOLEAN: { value: 'boolean', description: 'True or false.' },
    IP: { value: 'ip', description: 'IP addresses, as text.' },
  } as const,
});

export const VALUES_MEMBERS = {
  field: { type: 'String', description: 'A dotted path. Give this, `script`, or both.' },
  script: {
    type: ScriptInput,
    description:
      'Computes the values from `doc`, or with `field` from each `_value`. It returns one, a list, or null for none.',
  },
  valueType: {
    type: ValueTypeEnum,
    description:
      "The type of the script's results. By default it is like the field's, or else what the aggregation needs: DOUBLE, DATE or STRING.",
  },
  missing: { type: 'JSON', description: 'The value of documents that have none.' },
} as const;

export const WeightInput = builder.inputType('WeightInput', {
  description:
    'One number for each document. A document with none is left out, and one with several is an error.',
  fields: (t) => ({
    field: t.field(VALUES_MEMBERS.field),
    script: t.field(VALUES_MEMBERS.script),
    missing: t.field(VALUES_MEMBERS.missing),
  }),
});

/** Arguments as the engine takes them. */
export type ValuesArgs<Args> = {
  [Key in keyof Args]: Key extends 'script'
    ? Script | Extract<Args[Key], undefined>
    : Key extends 'weight'
      ? ValuesArgs<NonNullable<Args[Key]>> | Extract<Args[Key], undefined>
      : WithoutNulls<Args>[Key];
};

/** Drops the nulls from some arguments, and from their `script` and their `weight`. */
export function toValuesOptions<Args extends object>(args: Args): ValuesArgs<Args> {
  const given: { valueType?: string; script?: typeof ScriptInput.$inferInput; weight?: object } =
    withoutNulls<object>(args);
  if (given.script) given.script = toScript(given.script);
  else if (given.valueType)
    throw invalidOption('valueType', given.valueType, 'It goes with a "script". A field has its own type.');
  if (given.weight) given.weight = toValuesOptions(given.weight);
  return given as ValuesArgs<Args>;
}
