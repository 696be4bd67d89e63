import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import type { LimitOptions } from '../common/limits.ts';

/** Milliseconds, or text with a unit, such as `"30s"`. */
type Duration = number | string;

/** Each is a flag or a variable of `kalends serve` too. An unknown one, or a bad value, is an error. */
export interface ServerOptions {
  /** The address that `listen` binds. `127.0.0.1` by default. */
  readonly host?: string;
  /** The port that `listen` binds. 4000 by default, and 0 picks a free one. */
  readonly port?: number;
  /** A replica set to use. Without it, Kalends runs a MongoDB of its own. */
  readonly mongodbUri?: string;
  /** How long requests wait for a MongoDB that has no working primary. 15 seconds by default. */
  readonly mongodbTimeout?: Duration;
  /** The embedded MongoDB's folder. `.kalends` by default. */
  readonly data?: string;
  /** The `mongod` to run. By default one is found or downloaded. */
  readonly mongod?: string;
  /** The only source to download `mongod` from. */
  readonly mongodSource?: 'official' | 'conda';
  /** How much of the segments the server keeps in memory: bytes, or text such as `"2gb"`. 256 MB by default. */
  readonly cacheSize?: number | string;
  /** The secret of a first admin key. */
  readonly apiKey?: string;
  /** Serves beyond loopback even when there is no key. */
  readonly allowUnauthenticated?: boolean;
  /** The names that a `Host` header may hold, beside localhost: `search.example.com`, `*.example.com`. */
  readonly allowedHosts?: readonly string[];
  /** The sites whose pages may call the server, beside localhost: `https://app.example.com`. */
  readonly allowedOrigins?: readonly string[];
  /** The `host:port` patterns that a reindex may read from. */
  readonly reindexAllow?: readonly string[];
  /** Encrypts the credentials of a running remote reindex. By default MongoDB's password does. */
  readonly encryptionKey?: string;
  /** The collections to keep an index of: `shop.orders`. One that is already followed is left as it is. */
  readonly follow?: readonly string[];
  /** The MongoDB whose collections are followed. It needs only read rights. By default Kalends's own. */
  readonly followUri?: string;
  /** The collections that the API may follow: `shop.orders`, `shop.*`. None by default. */
  readonly followAllow?: readonly string[];
  /** Whether a write creates a missing index. The choice is stored, for every server of the database. */
  readonly autoCreateIndex?: boolean;
  /** `info` by default. */
  readonly logLevel?: 'debug' | 'info' | 'warn' | 'error' | 'fatal' | 'silent';
  /** By default `text` at a terminal, and otherwise `json`. */
  readonly logFormat?: 'auto' | 'json' | 'text';
  /** Takes the log's lines, in the place of standard error. */
  readonly logStream?: { write(line: string): unknown };
  /** A search that takes this long is logged. One second by default, and `"off"` logs none. */
  readonly slowQueryThreshold?: Duration;
  /** How long `listen`'s server keeps an idle connection open. 75 seconds by default. */
  readonly keepAliveTimeout?: Duration;
  /** How long `close` goes on serving while `/_health` answers 503. 0 by default. */
  readonly drainDelay?: Duration;
  /** How long `close` then waits for the requests under way. 30 seconds by default. */
  readonly drainTimeout?: Duration;
  /** Each is a number, or text with a unit: `{ maxBodySize: "10mb" }`. */
  readonly limits?: LimitOptions;
}

/** A running Kalends. */
export interface KalendsServer {
  /** Listens on `host` and `port`, and resolves to the URL, such as `http://127.0.0.1:4000`. */
  listen(): Promise<string>;
  /** Answers a request that your own HTTP server received. Its body must not have been read. */
  readonly handler: (request: IncomingMessage, response: ServerResponse) => void;
  /** Takes over a WebSocket's handshake, from the event `upgrade` of your own HTTP server. */
  readonly upgrade: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
  /** Hands tasks over, waits for the requests under way, and releases all that the server holds. */
  close(): Promise<void>;
}
