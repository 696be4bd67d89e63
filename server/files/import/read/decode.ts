import iconv from 'iconv-lite';
import { detect } from 'jschardet';
import { quote } from '../../../json/stringify.ts';
import { countLineEnds, type Note, unreadable } from '../entry.ts';
import { lengthOf, peek } from './peek.ts';

/** The detector chooses among these. A few names are too little for it to tell other code pages apart. */
const DETECTED = ['ascii', 'utf-8', 'utf-8-sig', 'utf-16', 'utf-16-le', 'utf-16-be', 'utf-32', 'cp1252'];
const DETECTED_BYTES = 200_000;
const REPLACEMENT = '\ufffd';
/** What other scripts, and UTF-8, look like when they are read as Windows-1252. */
const GARBLED = /\ufffd|[^\0-\x7f\s]{5}|[ÂÃ][\xa0-\xbf]|â€/;

/** The text of a file. Bytes that are not in its encoding stop the reading: they are never replaced. */
export async function* decode(
  bytes: AsyncIterable<Buffer>,
  given: string | undefined,
  note: Note,
): AsyncGenerator<string> {
  const { head, all } = await peek(bytes, DETECTED_BYTES, lengthOf);
  const name = given ?? detect(Buffer.concat(head), { detectEncodings: DETECTED }).encoding;
  // ASCII is a part of UTF-8, which the rest of the file may need.
  const encoding: string = !name || /^(?:ascii|utf-8-sig)$/i.test(name) ? 'utf-8' : name;
  const isUnicode = /^utf/i.test(encoding);
  const isGuess = !isUnicode && given === undefined;
  if (!iconv.encodingExists(encoding))
    throw unreadable(`The encoding ${quote(name)} is unknown.`, 'Give --encoding a name such as gbk.');
  if (isGuess) note('The file is not UTF-8, and is read as Windows-1252. --encoding names another.');

  const decoder = iconv.getDecoder(encoding);
  const ownReplacement = iconv.encode(REPLACEMENT, encoding, { addBOM: false });
  let previous: Buffer = Buffer.alloc(0);
  let line = 1;
  function checked(text: string, chunk: Buffer = Buffer.alloc(0)): string {
    const at = isGuess ? text.search(GARBLED) : text.indexOf(REPLACEMENT);
    // The decoder puts the replacement character for bad bytes, but a Unicode file may also hold it.
    if (at >= 0 && !(isUnicode && Buffer.concat([previous.subarray(-3), chunk]).includes(ownReplacement))) {
      throw unreadable(
        `Line ${line + countLineEnds(text.slice(0, at))} is not in the encoding ${encoding}, near ${quote(text.slice(Math.max(at - 15, 0), at + 15))}.`,
        'Name the encoding, as in --encoding utf-8, windows-1252, windows-1251, gbk or shift_jis.',
      );
    }
    line += countLineEnds(text);
    previous = chunk;
    return text;
  }
  for await (const chunk of all) yield checked(decoder.write(chunk), chunk);
  yield checked(decoder.end() ?? '');
}
