import { getOrCreate } from '../../common/collections.ts';
import { type ErrorCode, type ErrorDetails, isFailure, KalendsError } from '../../common/errors.ts';
import { parseStoredJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import type { Database } from '../../store/database.ts';
import { readReceipts, type Receipt } from '../../store/receipts.ts';
import { type KeyedRequest, keyReused } from './idempotency-key.ts';
import type { IndexBatch } from './index-batch.ts';
import type { WriteOutcome, WriteResult } from './operation.ts';
import type { PendingWrite, WriteOrRefusal } from './pending.ts';

/** A write's position and outcome, as a receipt's JSON holds them. This shape is part of the storage format. */
type Recorded =
  | readonly [position: number, result: WriteResult, version: number | bigint, seqNo: number]
  | readonly [position: number, error: { code: ErrorCode; message: string; details: ErrorDetails }];

/**
 * Makes keyed writes happen once. It holds the outcomes that earlier tries stored, and gathers receipts for new ones.
 */
export class IdempotencyLog {
  readonly #earlier = new Map<string, { digest: string; outcomes: Map<number, Recorded> }>();
  readonly #fresh = new Map<KeyedRequest, Recorded[]>();

  /** Call it after reading the rows. If those show an earlier try's work, that try's receipt is then found too. */
  static async read(database: Database, writes: readonly WriteOrRefusal[]): Promise<IdempotencyLog> {
    const keys = new Set<string>();
    for (const write of writes)
      if (!isFailure(write) && write.request.idempotency) keys.add(write.request.idempotency.key);
    const log = new IdempotencyLog();
    for (const { key, digest, json } of await readReceipts(database, [...keys])) {
      const { outcomes } = getOrCreate(log.#earlier, key, () => ({
        digest,
        outcomes: new Map<number, Recorded>(),
      }));
      for (const recorded of parseStoredJson(json) as unknown as Recorded[])
        outcomes.set(recorded[0], recorded);
    }
    return log;
  }

  /** Whether one of the requests has been tried before. Ask before `once`. */
  get hasRepeats(): boolean {
    return this.#earlier.size > 0;
  }

  /** Runs `apply`, unless this write has been applied before. Then it gives the outcome of that time. */
  once(batch: IndexBatch, write: PendingWrite, apply: () => WriteOutcome): WriteOutcome {
    const request = write.request.idempotency;
    if (!request) return apply();
    const { id, position } = write;
    const earlier = getOrCreate(this.#earlier, request.key, () => ({
      digest: request.digest,
      outcomes: new Map<number, Recorded>(),
    }));
    if (earlier.digest !== request.digest) return keyReused(request);
    const recorded = earlier.outcomes.get(position);
    if (recorded) return replay(batch, id, recorded);

    const outcome = apply();
    // A server-side failure is not recorded, so that a retry applies the write.
    if (isFailure(outcome) && outcome.status >= 500) return outcome;
    const entry = record(position, outcome);
    earlier.outcomes.set(position, entry);
    getOrCreate(this.#fresh, request, () => []).push(entry);
    return outcome;
  }

  get receipts(): Receipt[] {
    return [...this.#fresh].map(([{ key, digest }, recorded]) => ({
      key,
      digest,
      json: stringifyJson(recorded),
    }));
  }
}

const MAX_RECORDED_TEXT = 500;

function record(position: number, outcome: WriteOutcome): Recorded {
  if (!isFailure(outcome)) return [position, outcome.result, outcome.version, outcome.seqNo];
  // Thousands of failures must fit in one row, so a refused value is left out and texts are cut.
  const { code, message, details } = outcome;
  const [hint, field] = [details.hint, details.field].map((text) => text?.slice(0, MAX_RECORDED_TEXT));
  return [
    position,
    {
      code,
      message: message.slice(0, MAX_RECORDED_TEXT),
      details: { ...details, hint, field, value: undefined },
    },
  ];
}

function replay(batch: IndexBatch, id: string, recorded: Recorded): WriteOutcome {
  if (recorded.length === 2)
    return new KalendsError(recorded[1].code, recorded[1].message, recorded[1].details);
  const [, result, version, seqNo] = recorded;
  return {
    index: batch.index,
    id,
    result,
    version,
    seqNo,
    lane: batch.laneOf(id),
    stored: batch.document(id),
  };
}
