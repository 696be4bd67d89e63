import { ConnectionError, type Failure, KalendsError } from './errors.ts';
import type { TypedDocumentString } from './generated/operations.ts';
import { parseJson, stringifyJson } from './json.ts';

export interface ClientOptions {
  /** The server, as `http://localhost:4000`, with or without `/graphql`. */
  readonly url: string | URL;
}

/** Runs one GraphQL operation, and returns its data or throws its first error. */
export type Send = <Result, Variables>(
  operation: TypedDocumentString<Result, Variables> | string,
  variables: Variables,
) => Promise<Result>;

interface Reply<Result> {
  readonly data?: Result;
  readonly errors?: readonly { readonly message: string; readonly extensions?: Omit<Failure, 'message'> }[];
}

export function createTransport({ url }: ClientOptions): Send {
  const endpoint = `${String(url).replace(/(?:\/graphql)?\/?$/, '')}/graphql`;

  async function post<Result>(body: string): Promise<Reply<Result> | null> {
    const headers = { 'content-type': 'application/json', accept: 'application/json' };
    try {
      const response = await fetch(endpoint, { method: 'POST', headers, body });
      const text = await response.text();
      if (response.headers.get('content-type')?.includes('json'))
        return parseJson(text) as Reply<Result> | null;
      throw new Error(`The reply has status ${response.status}, and is not JSON.`);
    } catch (error) {
      throw new ConnectionError(`No answer from Kalends at ${endpoint}.`, { cause: error });
    }
  }

  return async <Result, Variables>(
    operation: TypedDocumentString<Result, Variables> | string,
    variables: Variables,
  ) => {
    const reply = await post<Result>(stringifyJson({ query: operation.toString(), variables }));
    const [error] = reply?.errors ?? [];
    if (error?.extensions) throw new KalendsError({ ...error.extensions, message: error.message });
    if (error || !reply?.data)
      throw new ConnectionError(`What answers at ${endpoint} is not Kalends.`, { cause: reply });
    return reply.data;
  };
}
