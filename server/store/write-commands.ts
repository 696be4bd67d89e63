import { type ClientSession, type Collection, type Document, MongoServerError } from 'mongodb';

/** A command may have 16 MB. One statement may be larger than this, and is then sent alone. */
const MAX_COMMAND_BYTES = 12_000_000;
/** Enough for a statement's keys, numbers, routing and id, twice, whose size is not measured. */
const STATEMENT_BYTES = 1800;

const STATEMENTS = { insert: 'documents', update: 'updates', delete: 'deletes' } as const;
type Verb = keyof typeof STATEMENTS;

/** The writes to one collection that a transaction is to make, in no order. */
export interface CollectionWrites {
  execute(session: ClientSession): Promise<void>;
}

/**
 * Gathers writes into as few commands as hold them. The driver's own bulk writes keep a buffer and two more objects for
 * each row until the commit ends, which takes about 7% of a load's time.
 */
export class WriteCommands<Row extends { readonly _id: string }> implements CollectionWrites {
  readonly #collection: Collection<Row>;
  readonly #commands: { readonly verb: Verb; readonly statements: Document[]; bytes: number }[] = [];

  constructor(collection: Collection<Row>) {
    this.#collection = collection;
  }

  /** `bytes` is at least the size of the row's long members. */
  insert(row: Row, bytes: number): void {
    this.#add('insert', row, bytes);
  }

  replace(row: Row, bytes: number, { upsert = false } = {}): void {
    this.#add('update', { q: { _id: row._id }, u: row, upsert }, bytes);
  }

  delete(id: string): void {
    this.#add('delete', { q: { _id: id }, limit: 1 }, 0);
  }

  async execute(session: ClientSession): Promise<void> {
    const { db, collectionName } = this.#collection;
    // A plain command inherits no option from the client.
    const options = { session, ignoreUndefined: true };
    for (const { verb, statements } of this.#commands) {
      const command = { [verb]: collectionName, [STATEMENTS[verb]]: statements, ordered: false };
      const { writeErrors } = (await db.command(command, options)) as { writeErrors?: Document[] };
      if (writeErrors?.[0]) throw new MongoServerError(writeErrors[0]);
    }
  }

  #add(verb: Verb, statement: Document, ownBytes: number): void {
    const bytes = ownBytes + STATEMENT_BYTES;
    const open = this.#commands.findLast((command) => command.verb === verb);
    if (open && (open.bytes += bytes) <= MAX_COMMAND_BYTES) open.statements.push(statement);
    else this.#commands.push({ verb, statements: [statement], bytes });
  }
}
