import type { ScriptField } from '../../engine/search/script-fields.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { ScriptInput } from './scripts.ts';

export const ScriptFieldInput = builder.inputType('ScriptFieldInput', {
  description: 'A value to compute for each hit.',
  fields: (t) => ({
    name: t.string({ required: true, description: 'Its key in the result.' }),
    script: t.field({
      type: ScriptInput,
      required: true,
      description: "It reads `doc['field']`, `_score`, `params` and the source as `params._source`.",
    }),
    ignoreFailure: t.boolean({ description: 'Leave the value out of a hit on which the script fails.' }),
  }),
});

export const toScriptField = (input: typeof ScriptFieldInput.$inferInput): ScriptField => ({
  ...withoutNulls(input),
  script: withoutNulls(input.script),
});
