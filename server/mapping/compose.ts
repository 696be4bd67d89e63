import { KalendsError } from '../common/errors.ts';
import { mergeJson } from '../json/patch.ts';
import { quote } from '../json/stringify.ts';
import { type MappingDeclaration, overlay } from './declaration.ts';
import type { DynamicTemplates } from './dynamic-templates.ts';
import type { FieldDeclaration } from './entry.ts';
import { isObjectType } from './field-types.ts';

/**
 * Merges two declarations as Elasticsearch does under a composable template. A field on top replaces the base's, as in
 * `overlay`. But `_meta`, the dynamic templates and an object's parameters merge too.
 */
export function compose(base: MappingDeclaration, top: MappingDeclaration): MappingDeclaration {
  const onTop = new Map(top.fields.map((field) => [field.path, field]));
  const fields = base.fields.map((field) => mergeObjects(field, onTop.get(field.path)));
  const merged = overlay({ ...base, fields }, top);
  const [lower, upper] = [base.options, top.options];
  return {
    fields: merged.fields,
    options: {
      ...merged.options,
      ...(lower._meta && upper._meta && { _meta: mergeJson(lower._meta, upper._meta) }),
      ...(lower.dynamic_templates &&
        upper.dynamic_templates && {
          dynamic_templates: byName([...lower.dynamic_templates, ...upper.dynamic_templates]),
        }),
    },
  };
}

function mergeObjects(base: FieldDeclaration, top: FieldDeclaration | undefined): FieldDeclaration {
  if (!top || !isObjectType(base.type) || !isObjectType(top.type)) return base;
  if (base.type === top.type) return { ...base, parameters: { ...base.parameters, ...top.parameters } };
  throw new KalendsError(
    'MAPPING_CONFLICT',
    `Field ${quote(base.path)} has the type ${base.type} in a template, and cannot also have the type ${top.type}.`,
    { field: base.path, hint: 'Give it the same "type" wherever it is mapped.' },
  );
}

/** A later template takes the place of an earlier one of its name. */
const byName = (templates: DynamicTemplates): DynamicTemplates => [
  ...new Map(templates.map((named) => [Object.keys(named).join(), named])).values(),
];
