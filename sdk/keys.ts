import {
  CreateApiKeyDocument,
  ListApiKeysDocument,
  RevokeApiKeyDocument,
} from './generated/admin-operations.ts';
import type { ApiKeyFieldsFragment, CreateApiKeyInput } from './generated/operations.ts';
import { datesAsParts } from './query-dates.ts';
import type { Send } from './transport.ts';
import { checkRestrictions } from './undefined-keys.ts';

const PAGE_SIZE = 1000;

export interface ApiKey extends Omit<ApiKeyFieldsFragment, 'createdAt' | 'expiresAt'> {
  readonly createdAt: Date;
  /** Null when it never expires. */
  readonly expiresAt: Date | null;
}

export interface CreatedApiKey extends ApiKey {
  /** What its holder passes as `apiKey`. It is shown only this once. */
  readonly secret: string;
}

export interface KeyAdmin {
  /** Makes a key. From the first on, which must have `admin: ['*']`, every request needs one. */
  createApiKey(key: CreateApiKeyInput): Promise<CreatedApiKey>;
  /** Oldest first: all for an admin of `*`, and for another admin those that it made. */
  listApiKeys(): Promise<ApiKey[]>;
  /** It holds on every server once this resolves. Throws API_KEY_NOT_FOUND if there is none. */
  revokeApiKey(id: string): Promise<ApiKey>;
}

export function keyAdmin(send: Send): KeyAdmin {
  return {
    async createApiKey(given) {
      checkRestrictions(given, 'filter');
      checkRestrictions(given, 'fields');
      const input = { ...given, filter: datesAsParts(given.filter) };
      const { key, secret } = (await send(CreateApiKeyDocument, { input })).createApiKey;
      return { ...toApiKey(key), secret };
    },
    async listApiKeys() {
      const keys: ApiKey[] = [];
      for (;;) {
        const { apiKeys } = await send(ListApiKeysDocument, { first: PAGE_SIZE, after: keys.at(-1)?.id });
        keys.push(...apiKeys.map(toApiKey));
        if (apiKeys.length < PAGE_SIZE) return keys;
      }
    },
    revokeApiKey: async (id) =>
      toApiKey((await send(RevokeApiKeyDocument, { input: { id } })).revokeApiKey.key),
  };
}

const toApiKey = (key: ApiKeyFieldsFragment): ApiKey => ({
  ...key,
  createdAt: new Date(key.createdAt),
  expiresAt: key.expiresAt === null ? null : new Date(key.expiresAt),
});
