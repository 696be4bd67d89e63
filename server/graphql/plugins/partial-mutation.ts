import {
  type DocumentNode,
  type ExecutionArgs,
  type FieldNode,
  getOperationAST,
  type GraphQLError,
  Kind,
  OperationTypeNode,
  type SelectionSetNode,
} from 'graphql';

/** Whether a mutation got past its first write before it failed: in a later root field, or within a payload. */
export function isPartlyApplied(
  { document, operationName }: ExecutionArgs,
  errors: readonly GraphQLError[],
): boolean {
  const operation = getOperationAST(document, operationName);
  if (operation?.operation !== OperationTypeNode.MUTATION) return false;
  const first = firstWrite(document, operation.selectionSet);
  return errors.some(({ path, nodes }) => path && (path.length > 1 || nodes?.[0] !== first));
}

/** As written. If a directive skips it, any failure counts as a later one, which is the safe side. */
function firstWrite(document: DocumentNode, set: SelectionSetNode | undefined): FieldNode | undefined {
  for (const part of set?.selections ?? []) {
    if (part.kind === Kind.FIELD) {
      if (part.name.value === '__typename') continue;
      return part;
    }
    const fragment =
      part.kind === Kind.INLINE_FRAGMENT
        ? part
        : document.definitions
            .filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION)
            .find(({ name }) => name.value === part.name.value);
    const field = firstWrite(document, fragment?.selectionSet);
    if (field) return field;
  }
  return undefined;
}
