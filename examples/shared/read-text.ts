import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { TextDecoder } from 'node:util';
import { InputError } from './input-error';

/** The file is not in the encoding that it was read in. */
export class EncodingError extends InputError {}

/** What the decoder puts for bytes that it cannot read. Unlike a fatal decoder's error, it tells where they are. */
const UNREADABLE = '\ufffd';

const FAULTS = new Map([
  [UNREADABLE, 'a character is damaged, or in neither UTF-8 nor UTF-16. Save the file as UTF-8'],
  ['\0', 'there is a NUL character. Remove it, or save the file as plain text'],
]);

/** Streams a file as text in which every line ends in `\n`. `encoding` is for a file that does not show its own. */
export async function* readText(path: string, encoding = 'utf-8'): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let held = '';
  let line = 1;

  function checked(raw: string): string {
    const text = raw.replace(/\r+\n|\r/g, '\n');
    const fault = [...FAULTS].find(([character]) => text.includes(character));
    line += text.slice(0, fault && text.indexOf(fault[0])).split('\n').length - 1;
    if (fault) throw new (fault[0] === UNREADABLE ? EncodingError : InputError)(`${path}, line ${line}: ${fault[1]}.`);
    return text;
  }

  try {
    if (!(await stat(path)).isFile()) throw new InputError(`Cannot read ${path}: it is not a regular file.`);
    for await (const bytes of createReadStream(path) as AsyncIterable<Buffer>) {
      decoder ??= new TextDecoder(encodingOf(bytes) ?? encoding);
      const text = held + decoder.decode(bytes, { stream: true });
      // The `\n` of a `\r\n` may come with the next chunk.
      held = text.endsWith('\r') ? '\r' : '';
      yield checked(text.slice(0, text.length - held.length));
    }
    yield checked(held + (decoder?.decode() ?? ''));
  } catch (error) {
    const { syscall, code, message } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    throw new InputError(`Cannot read ${path}: ${code === 'ENOENT' ? 'there is no such file' : message}.`);
  }
}

/** Without a byte order mark, the zero byte of a first character such as a letter gives UTF-16 away. */
function encodingOf(bytes: Buffer): string | undefined {
  if (bytes.indexOf('efbbbf', 'hex') === 0) return 'utf-8';
  if (bytes[1] === 0 || bytes.indexOf('fffe', 'hex') === 0) return 'utf-16le';
  return bytes[0] === 0 || bytes.indexOf('feff', 'hex') === 0 ? 'utf-16be' : undefined;
}
