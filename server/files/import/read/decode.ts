import iconv from 'iconv-lite';
import { detect } from 'jschardet';
import { quote } from '../../../json/stringify.ts';
import { type Context, unreadable } from '../entry.ts';
import { countLineEnds } from './streams.ts';

/** The detector chooses among these. A few names are too little for it to tell other code pages apart. */
const detectEncodings = ['ascii', 'utf-8', 'utf-16', 'utf-16-le', 'utf-16-be', 'utf-32', 'cp1252'];
const BLOCK_BYTES = 64_000;
/** What a decoder puts for bytes that are not in its encoding. */
const REPLACEMENT = /\ufffd/;
/** Nearly any bytes are valid Windows-1252. This is what other scripts, and UTF-8, turn into. */
const NOT_WESTERN = /\ufffd|[^\0-\x7f\s]{5}|[ÂÃ][\xa0-\xbf]|â€/;

/** The text of a file. Bytes that are not in its encoding stop the reading: they are never replaced. */
export async function* decode(bytes: AsyncIterable<Buffer>, context: Context): AsyncGenerator<string> {
  let encoding = context.encoding ?? 'ascii';
  if (!iconv.encodingExists(encoding))
    throw unreadable(`The encoding ${quote(encoding)} is unknown.`, 'Give --encoding a name such as gbk.');
  let decoder = iconv.getDecoder(encoding);
  let line = 1;
  for await (const [block, isLast] of blocksOf(bytes)) {
    // ASCII is a part of the others, so the first block that has more decides.
    if (encoding === 'ascii' && !context.encoding) {
      encoding = detect(block, { detectEncodings }).encoding ?? 'utf-8';
      decoder = iconv.getDecoder(encoding);
    }
    const text: string = decoder.write(block) + ((isLast ? decoder.end() : '') ?? '');
    const isWestern = !context.encoding && encoding === 'Windows-1252';
    const at = text.search(isWestern ? NOT_WESTERN : REPLACEMENT);
    // A Unicode file may also hold the replacement character itself.
    if (
      at >= 0 &&
      !(/^utf/i.test(encoding) && block.includes(iconv.encode('\ufffd', encoding, { addBOM: false })))
    ) {
      throw unreadable(
        `Line ${line + countLineEnds(text.slice(0, at))} is not in the encoding ${encoding}, near ${quote(text.slice(Math.max(at - 15, 0), at + 15))}.`,
        'Name the encoding, as in --encoding windows-1252, windows-1251, gbk or shift_jis.',
      );
    }
    if (isWestern)
      context.note('The file is not UTF-8, and is read as Windows-1252. --encoding names another.');
    line += countLineEnds(text);
    yield text;
  }
}

/** Blocks end with an ASCII byte where they can, since the detector would misjudge half a character. */
async function* blocksOf(bytes: AsyncIterable<Buffer>): AsyncGenerator<[block: Buffer, isLast: boolean]> {
  let held = Buffer.alloc(0);
  for await (const chunk of bytes) {
    held = Buffer.concat([held, chunk]);
    if (held.length < BLOCK_BYTES) continue;
    const end = held.findLastIndex((byte) => byte < 0x80) + 1 || held.length;
    yield [held.subarray(0, end), false];
    held = held.subarray(end);
  }
  yield [held, true];
}
