interface Operation {
  readonly extensions?: Readonly<Record<string, unknown>> | null;
}

interface Sink {
  next(result: Operation): void;
  error(error: unknown): void;
  complete(): void;
}

/** The part of a graphql-ws client that is replaced. */
interface SocketClient {
  subscribe(operation: never, sink: never): () => void;
}

/**
 * Makes a graphql-ws client go on from each subscription's last change when it reconnects, so that none is missed or
 * repeated. It changes the client, whose `iterate` then resumes too, and returns it.
 */
export function resuming<Client extends SocketClient>(client: Client): Client {
  const subscribe = client.subscribe.bind(client) as (operation: Operation, sink: Sink) => () => void;
  client.subscribe = (operation: Operation, sink: Sink): (() => void) => {
    // graphql-ws keeps this object, and serialises it anew for each connection.
    const extensions: Record<string, unknown> = { ...operation.extensions };
    return subscribe(
      { ...operation, extensions },
      {
        next(result) {
          extensions.after = result.extensions?.cursor ?? extensions.after;
          sink.next(result);
        },
        error: (error) => sink.error(error),
        complete: () => sink.complete(),
      },
    );
  };
  return client;
}
