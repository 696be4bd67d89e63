import type { AggregationCursor, Document, FindCursor } from 'mongodb';
import { sumOf } from '../../collections.ts';
import type { Condition } from '../../query/condition.ts';
import type { Database } from '../database.ts';
import type { ReadOptions, Snapshot } from '../snapshot.ts';

/** Makes the cursor of one command on an index's documents. */
export type Command<Row = Document> = (
  database: Database,
  options: Partial<ReadOptions>,
) => FindCursor<Row> | AggregationCursor<Row>;

export type SortPlan = 'stored_key' | 'computed_keys';

/** What MongoDB's own `explain` says of one command. */
export interface MongoPlan {
  readonly condition: Condition;
  /** The MongoDB indexes of the winning plan. None for a scan of the collection. */
  readonly indexes: readonly string[];
  /** In the order in which rows pass them, each once. */
  readonly stages: readonly string[];
  readonly keysExamined: number;
  readonly documentsExamined: number;
}

/** Notes what a search does while it really runs, so that an explanation cannot differ from it. */
export class Trace {
  sortPlan: SortPlan | undefined;
  readonly #commands: { readonly condition: Condition; readonly command: Command<unknown> }[] = [];

  note(condition: Condition, command: Command<unknown>): void {
    this.#commands.push({ condition, command });
  }

  /** MongoDB runs each command once more. It explains none inside a snapshot, so only the time limit is passed on. */
  explain(snapshot: Snapshot): Promise<MongoPlan[]> {
    return Promise.all(
      this.#commands.map(async ({ condition, command }) => {
        const reply = await snapshot.read((database, { maxTimeMS, comment }) =>
          command(database, { maxTimeMS, comment }).explain('executionStats'),
        );
        return { condition, ...summarize(reply) };
      }),
    );
  }
}

function summarize(reply: Document): Omit<MongoPlan, 'condition'> {
  const winners = valuesUnder(reply, 'winningPlan');
  const names = (key: string): string[] => [...new Set(valuesUnder(winners, key).map(String).reverse())];
  const total = (key: string): number =>
    sumOf(valuesUnder(valuesUnder(reply, 'executionStats'), key), Number);
  return {
    indexes: names('indexName'),
    stages: names('stage'),
    keysExamined: total('totalKeysExamined'),
    documentsExamined: total('totalDocsExamined'),
  };
}

/** At any depth, outermost first: the reply's shape varies with the command, the version and the sharding. */
function valuesUnder(value: unknown, key: string): unknown[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([name, member]: [string, unknown]) =>
    name === key ? [member] : valuesUnder(member, key),
  );
}
