import { encodingOf } from '../../definition/file/decode-text';
import { DEFAULT_LIMITS } from '../../definition/limits';

const { sizeLimit } = DEFAULT_LIMITS;
const UTF8 = new TextDecoder('utf-8', { fatal: true });

/** Gives a line's text, or throws what is wrong with it, so that one bad line spoils no other. */
type Line = () => string;

/** The lines of UTF-8 or UTF-16 bytes as they arrive, whichever way they end. */
export async function* splitLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<Line> {
  let wide: InstanceType<typeof TextDecoder> | undefined;
  let head: Buffer | undefined = Buffer.alloc(0);
  let rest = '';
  let wasAtReturn = false;
  // UTF-8 is split as bytes, one a character, and decoded line by line.
  const lineOf =
    (raw: string): Line =>
    () => {
      if (raw.length > sizeLimit) throw new Error(`the line is longer than ${sizeLimit} bytes (sizeLimit).`);
      return wide ? raw : decodeUtf8(raw);
    };

  for await (let chunk of chunks) {
    if (head !== undefined) {
      chunk = head = Buffer.concat([head, chunk]);
      if (head.length < 2) continue;
      const encoding = encodingOf(head);
      wide = encoding === 'utf-8' ? undefined : new TextDecoder(encoding, { fatal: true });
      head = undefined;
    }
    const text = wide?.decode(chunk, { stream: true }) ?? chunk.toString('latin1');
    const pieces = (wasAtReturn ? text.replace(/^\r*\n/, '') : text).split(/\r{0,2}\n|\r/);
    if (text !== '') wasAtReturn = text.endsWith('\r');
    for (const [index, piece] of pieces.entries()) {
      if (rest.length <= sizeLimit) {
        rest += piece;
        // A line that is too long is refused at once, since its end may be far away.
        if (rest.length > sizeLimit || index < pieces.length - 1) yield lineOf(rest);
      }
      if (index < pieces.length - 1) rest = '';
    }
  }
  if (rest.length <= sizeLimit) yield lineOf(rest + (head?.toString('latin1') ?? wide?.decode() ?? ''));
}

function decodeUtf8(raw: string): string {
  try {
    return UTF8.decode(Buffer.from(raw, 'latin1'));
  } catch (cause) {
    throw new Error('this is not valid UTF-8. Save the file as UTF-8.', { cause });
  }
}
