import { setMaxListeners } from 'node:events';
import type { MongoClient, TopologyDescription } from 'mongodb';

/** Tells when a client loses its primary or one of its routers. */
export class MemberLoss {
  #next = sharedController();

  constructor(client: MongoClient) {
    client.on('topologyDescriptionChanged', ({ previousDescription, newDescription }) => {
      const left = writableIn(newDescription);
      if (writableIn(previousDescription).every((address) => left.includes(address))) return;
      const loss = this.#next;
      this.#next = sharedController();
      loss.abort();
    });
  }

  /** Aborts at the next loss. */
  get signal(): AbortSignal {
    return this.#next.signal;
  }
}

const writableIn = ({ servers }: TopologyDescription): string[] =>
  [...servers.values()].filter(({ isWritable }) => isWritable).map(({ address }) => address);

/** Every stream that is being read listens to it. */
function sharedController(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}
