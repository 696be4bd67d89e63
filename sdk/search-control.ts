import {
  CancelSearchDocument,
  ClosePointsInTimeDocument,
  GetSearchStatsDocument,
  ListPointsInTimeDocument,
  ListRunningSearchesDocument,
} from './generated/admin-operations.ts';
import type { GetSearchStatsQuery } from './generated/operations.ts';
import { type PointInTime, toPointInTime } from './points-in-time.ts';
import { clearScrolls } from './scrolls.ts';
import type { Send } from './transport.ts';

export interface RunningSearch {
  readonly id: string;
  /** The names that it was given, cut off after 256 characters in all. */
  readonly index: string[];
  readonly startedAt: Date;
}

export type SearchStats = GetSearchStatsQuery['searchStats'][number];

export interface SearchControl {
  /** The searches that are running on any server, oldest first. */
  listRunningSearches(): Promise<RunningSearch[]>;
  /** False when no such search was running. */
  cancelSearch(id: string): Promise<boolean>;
  /** What stats groups have counted in each index. Both lists take wildcards, and mean all by default. */
  getSearchStats(options?: { index?: string | string[]; groups?: string[] }): Promise<SearchStats[]>;
  /** Returns how many of them were open. */
  clearScrolls(ids: readonly string[] | 'all'): Promise<number>;
  /** The open ones of the client's key, oldest first. An admin of every index sees all. */
  listPointsInTime(): Promise<PointInTime[]>;
  /** Returns how many of them were open. */
  closePointsInTime(ids: readonly string[] | 'all'): Promise<number>;
}

export function searchControl(send: Send): SearchControl {
  return {
    async listRunningSearches() {
      const { runningSearches } = await send(ListRunningSearchesDocument, {});
      return runningSearches.map((search) => ({ ...search, startedAt: new Date(search.startedAt) }));
    },
    cancelSearch: async (id) => (await send(CancelSearchDocument, { id })).cancelSearch.search !== null,
    getSearchStats: async ({ index = '_all', groups } = {}) =>
      (await send(GetSearchStatsDocument, { index, groups })).searchStats,
    clearScrolls: (ids) => clearScrolls(send, ids),
    listPointsInTime: async () => (await send(ListPointsInTimeDocument, {})).pointsInTime.map(toPointInTime),
    async closePointsInTime(ids) {
      const input = ids === 'all' ? { all: true } : { ids: [...ids] };
      return (await send(ClosePointsInTimeDocument, { input })).closePointsInTime.closed;
    },
  };
}
