// The SDK's operations as typed document nodes, for urql, Apollo and the like. The main entry does not import them.
export * from './generated/nodes.ts';
