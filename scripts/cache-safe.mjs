// Rewrites the SDK's operations so that Apollo's cache gives right results with no settings. It would otherwise drop
// the fields of a fragment on an interface, and take any two objects with one type and one `id` for the same.
import { Kind, parse, TypeInfo, visit, visitWithTypeInfo } from 'graphql';
import { ENTITIES } from './cache-types.mjs';

/** Apollo adds no `__typename` to a selection that names it, and keeps an object that has none inside its parent. */
const [NO_TYPE_NAME] = parse('{ unkeyed: __typename @skip(if: true) }').definitions[0].selectionSet
  .selections;

export function cacheSafe(schema, documents) {
  const definitions = documents.flatMap(({ document }) => document.definitions);
  const fragments = new Map(
    definitions.filter(({ kind }) => kind === Kind.FRAGMENT_DEFINITION).map((one) => [one.name.value, one]),
  );
  // Each fragment is spread only where its type is certain to match, so its fields can take its place.
  const expand = (selection) =>
    selection.kind === Kind.FRAGMENT_SPREAD
      ? fragments.get(selection.name.value).selectionSet.selections.flatMap(expand)
      : [selection];

  return documents.map((file) => {
    const types = new TypeInfo(schema);
    const flat = visit(file.document, {
      FragmentDefinition: () => false,
      SelectionSet: (set) => ({ ...set, selections: set.selections.flatMap(expand) }),
    });
    const unkey = (set) =>
      set.selections.some(({ name }) => name?.value === 'id') &&
      !ENTITIES.includes(types.getParentType().name)
        ? { ...set, selections: [...set.selections, NO_TYPE_NAME] }
        : undefined;
    const visitor = { FragmentDefinition: () => false, SelectionSet: { leave: unkey } };
    return { ...file, document: visit(flat, visitWithTypeInfo(types, visitor)) };
  });
}
