import { randomUUID } from 'node:crypto';
import type { Database } from './database.ts';
import { writeAlone } from './transaction.ts';

/** By MongoDB's clock. A server that is killed holds up retention for this long. */
const LEASE_MILLIS = 20_000;

/** The sole right to remove expired documents, from all indexes. */
export class RetentionLease {
  readonly #database: Database;
  readonly #token = randomUUID();
  #isHeld = false;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Takes or renews the lease, and returns the time by MongoDB's clock. Undefined while another server holds it. */
  async hold(): Promise<number | undefined> {
    const token = this.#token;
    const isOpen = { $or: [{ $eq: ['$token', token] }, { $lt: [{ $ifNull: ['$until', null] }, '$$NOW'] }] };
    const held = { _id: '$_id', token, until: { $add: ['$$NOW', LEASE_MILLIS] } };
    const row = await writeAlone(this.#database, () =>
      this.#database.leases.findOneAndUpdate(
        { _id: 'retention' },
        [{ $replaceWith: { $cond: [isOpen, held, '$$ROOT'] } }],
        { upsert: true, returnDocument: 'after' },
      ),
    );
    this.#isHeld = row?.token === token;
    return row && this.#isHeld ? row.until.getTime() - LEASE_MILLIS : undefined;
  }

  /** Lets another server take over at once. A failure is ignored, since the lease runs out anyway. */
  async release(): Promise<void> {
    if (!this.#isHeld) return;
    this.#isHeld = false;
    const { primary, leases } = this.#database;
    await primary
      .unlessDown(leases.deleteOne({ _id: 'retention', token: this.#token }))
      .catch(() => undefined);
  }
}
