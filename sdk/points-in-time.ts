import {
  OpenPointInTimeDocument,
  type OpenPointInTimeInput,
  type PointInTimeFieldsFragment,
} from './generated/operations.ts';
import type { Send } from './transport.ts';

export type PointInTimeOptions = Omit<OpenPointInTimeInput, 'index'>;

export interface PointInTime {
  /** Pass it as `pointInTime` to a search, a count or an aggregation. */
  readonly id: string;
  readonly openedAt: Date;
  /** When MongoDB's history of it ends, however often it is used. Null if MongoDB does not tell. */
  readonly endsAt: Date | null;
}

export interface PointsInTime {
  /** Notes the present moment, so that several calls can see the same documents. */
  openPointInTime(options?: PointInTimeOptions): Promise<PointInTime>;
}

export const toPointInTime = ({ id, openedAt, endsAt }: PointInTimeFieldsFragment): PointInTime => ({
  id,
  openedAt: new Date(openedAt),
  endsAt: endsAt === null ? null : new Date(endsAt),
});

export const pointsInTime = (send: Send, index: string): PointsInTime => ({
  async openPointInTime(options) {
    const reply = await send(OpenPointInTimeDocument, { input: { ...options, index: [index] } });
    return toPointInTime(reply.openPointInTime.pointInTime);
  },
});
