// A codegen plugin. It turns the operations of sdk/operations/aggregations.graphql into a table, from which the SDK
// writes one operation for any tree of aggregations. It fails if they leave out a field or an argument of the schema.
import { getNamedType, Kind, print, stripIgnoredCharacters } from 'graphql';

const SUFFIX = 'Aggregation';
const SOURCE = 'sdk/operations/aggregations.graphql';

export function plugin(schema, documents) {
  // A histogram's buckets have more: those of their fields that take arguments.
  const trends = Object.entries(schema.getType('DateBucket').getFields()).filter(
    ([, { args }]) => args.length > 0,
  );
  const definitions = { ...Object.fromEntries(trends), ...schema.getType('Aggregatable').getFields() };
  const kinds = documents
    .flatMap(({ document }) => document.definitions)
    .filter(({ kind, name }) => kind === Kind.OPERATION_DEFINITION && name.value.endsWith(SUFFIX))
    .map((operation) => [kindOf(operation), describe(operation, definitions)]);

  for (const name of Object.keys(definitions)) {
    if (!kinds.some(([, { field }]) => field === name))
      throw new Error(`Add an operation for the aggregation "${name}" to ${SOURCE}.`);
  }
  const rows = kinds.map(([kind, field]) => `  ${kind}: ${JSON.stringify(field)},\n`);
  return `export const AGGREGATION_FIELDS = {\n${rows.join('')}};\n`;
}

/** `DateRangeAggregation` describes the kind `dateRange`. */
function kindOf({ name: { value } }) {
  return value[0].toLowerCase() + value.slice(1, -SUFFIX.length);
}

/** The `AggregationField` of sdk/aggregations.ts, for the one field that an operation selects under `search`, or under `around` in that. */
function describe(operation, definitions) {
  const [search] = operation.selectionSet.selections;
  const [top] = search.selectionSet.selections;
  const selected = top.alias?.value === 'around' ? top.selectionSet.selections[0] : top;
  const { name, args, type } = definitions[selected.name.value];

  const declared = operation.variableDefinitions.map(({ variable }) => variable.name.value);
  const omitted = args.find((arg) => !declared.includes(arg.name));
  if (omitted) throw new Error(`Give ${operation.name.value} the variable $${omitted.name} in ${SOURCE}.`);

  const outer = selected.selectionSet?.selections ?? [];
  const buckets = outer.find((member) => member.name.value === 'buckets');
  const members = buckets?.selectionSet.selections ?? outer;
  const typeIn = (parent, member) => getNamedType(getNamedType(parent).getFields()[member].type);
  const isDate = (member) => typeIn(buckets ? typeIn(type, 'buckets') : type, member).name === 'DateTime';
  const beside =
    buckets &&
    outer
      .filter((member) => member !== buckets)
      .map(print)
      .join(' ');
  return {
    field: name,
    options: Object.fromEntries(args.map((arg) => [arg.name, String(arg.type)])),
    members: members.map((member) => stripIgnoredCharacters(print(member))),
    dates: members.map((member) => member.name.value).filter(isDate),
    beside: beside && stripIgnoredCharacters(beside),
  };
}
