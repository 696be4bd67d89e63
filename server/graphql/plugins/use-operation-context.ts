import type { Plugin } from 'graphql-yoga';
import type { Engine } from '../../engine/engine.ts';
import type { Context } from '../builder.ts';

/** Gives resolvers the engine, and releases what they opened once the operation is done. */
export function useOperationContext(engine: Engine): Plugin<Context> {
  return {
    onSubscribe({ extendContext }) {
      extendContext({ engine });
    },
    onExecute({ extendContext }) {
      const releases: (() => Promise<void>)[] = [];
      let isDone = false;
      const release = (work: () => Promise<void>): void => {
        engine.background.run('release what an operation held', work);
      };
      extendContext({
        engine,
        // After an error the operation ends at once, while other resolvers may still be opening things.
        afterOperation: (work) => (isDone ? release(work) : void releases.push(work)),
      });
      return {
        onExecuteDone() {
          isDone = true;
          releases.forEach(release);
        },
      };
    },
  };
}
