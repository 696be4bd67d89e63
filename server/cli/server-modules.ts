// The slow-loading part of `serve`. It is imported late, so that it loads while mongod opens its files.
export { updateServerSettings } from '../engine/catalog/server-settings.ts';
export { openEngine } from '../engine/engine.ts';
export { listen } from '../http/server.ts';
export { loadDemo } from './demo.ts';
