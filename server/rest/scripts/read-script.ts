import type { Script } from '../../engine/scripts/script.ts';
import type { JsonReader } from '../../json/reader.ts';
import { Members } from '../members.ts';

/** A script in a body: its source alone, or an object. `inline` and `stored` are the older spellings. */
export function readScript(reader: JsonReader): Script {
  if (typeof reader.value === 'string') return { source: reader.value };
  const script = new Members(reader, ['source', 'inline', 'id', 'stored', 'params', 'lang']);
  if (script.get('source') && script.get('inline')) throw reader.error('has two sources', 'Keep "source".');
  if (script.get('id') && script.get('stored')) throw reader.error('has two ids', 'Keep "id".');
  return {
    source: (script.get('source') ?? script.get('inline'))?.string(),
    id: script.text('id') ?? script.text('stored'),
    params: script.get('params')?.value,
    lang: script.get('lang')?.string(),
  };
}
