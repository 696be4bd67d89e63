// The slow-loading part of a server. It is imported late, so that it loads while mongod opens its files.
export { updateServerSettings } from '../engine/catalog/server-settings.ts';
export { serverContext } from '../engine/engine.ts';
export { openEngine } from '../engine/open.ts';
export { HttpServer } from '../http/server.ts';
export { startFollowers } from './follow.ts';
