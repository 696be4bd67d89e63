import { KalendsError } from '../../common/errors.ts';
import type { JsonReader } from '../../json/reader.ts';

/** Shippers send `pipeline` even when they want none. A real one would change the document, so it is refused. */
export function refusePipeline(pipeline: JsonReader | undefined): void {
  if (!pipeline || pipeline.value === '_none') return;
  throw new KalendsError(
    'INVALID_ARGUMENT',
    'The write names an ingest "pipeline", and those are not supported.',
    {
      field: 'pipeline',
      value: pipeline.value,
      hint: 'Leave it out. Change the document before you send it, or with a script on the write.',
    },
  );
}
