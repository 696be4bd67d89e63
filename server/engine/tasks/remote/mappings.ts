import { z } from 'zod';
import { isFailure, KalendsError } from '../../../common/errors.ts';
import { flatten } from '../../../json/dotted.ts';
import { isJsonObject, type JsonObject } from '../../../json/value.ts';
import { withListsAllowed } from '../../../mapping/contract.ts';
import { withIntegersWidening } from '../../../mapping/widening.ts';
import { withoutMappingTypes } from '../../catalog/mapping-type.ts';
import type { CopiedMapping } from '../documents/request.ts';
import { type RemoteClient, RemoteOutage } from './client.ts';
import { ReplyTooLarge } from './http.ts';

/** What a mapping, or the meaning of a query, may depend on. The other settings describe the remote's own machinery. */
const MAPPING_SETTING =
  /^index\.(?:analysis\.|mapping\.(?:\w+\.limit|coerce|ignore_above|ignore_malformed)$|query\.default_field$)/;

const object = z.custom<JsonObject>(isJsonObject);
const INDEXES = z.record(z.string(), z.object({ mappings: object, settings: object }));

export async function fetchMappings(client: RemoteClient): Promise<CopiedMapping[]> {
  const indexes = await client.call('GET', client.indexPath, undefined, INDEXES).catch((error: unknown) => {
    if (isFailure(error) && error.code === 'REMOTE_FAILED' && !(error instanceof RemoteOutage)) {
      const hint = `${error.details.hint ?? ''} If only its mapping cannot be read, create the destination first.`;
      throw new KalendsError(error.code, error.message, { ...error.details, hint: hint.trim() });
    }
    if (!(error instanceof ReplyTooLarge)) throw error;
    throw new KalendsError('TOO_LARGE', 'The mappings of the remote indexes are too large to copy at once.', {
      hint: 'Name fewer indexes.',
    });
  });
  return Object.entries(indexes).flatMap(([index, { mappings, settings }]) => {
    const kept = Object.fromEntries(flatten(settings).filter(([name]) => MAPPING_SETTING.test(name)));
    return withoutMappingTypes(mappings).map((typeless) => ({
      index,
      mappings: withListsAllowed(withIntegersWidening(typeless)),
      settings: kept,
    }));
  });
}
