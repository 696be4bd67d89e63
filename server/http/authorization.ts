import type { IncomingMessage } from 'node:http';

/** The secret in a request's `Authorization` header. One that cannot be read is empty, and so fits no key. */
export function secretOf({
  headers: { authorization },
}: Pick<IncomingMessage, 'headers'>): string | undefined {
  if (authorization === undefined) return undefined;
  const [, scheme = '', value = ''] = /^(\S+) +(\S+)$/.exec(authorization) ?? [];
  switch (scheme.toLowerCase()) {
    case 'bearer':
      return value;
    case 'basic':
      return secretInPair(value) ?? '';
    // Elasticsearch's clients encode `{ id, api_key }` as a pair, and send a string as it is.
    case 'apikey':
      return secretInPair(value) ?? value;
    default:
      return '';
  }
}

/** The password of an encoded `user:password`, or the user where there is none. */
function secretInPair(encoded: string): string | undefined {
  const pair = Buffer.from(encoded, 'base64');
  if (pair.toString('base64') !== encoded) return undefined;
  const [, user, password] = /^([^:]*):([ -~]*)$/.exec(pair.toString()) ?? [];
  return password === '' ? user : password;
}
