import { Decoder } from '../../platform/host';

/** Text that is not in any encoding that a spec can have. */
export class UndecodableText extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

/**
 * Decodes UTF-8 and UTF-16, with or without a byte-order mark, and gives text with no byte-order mark and with `\n` for
 * line ends.
 */
export function decodeText(input: string | Uint8Array): string {
  const text = typeof input === 'string' ? input : decodeBytes(input);
  if (text.includes('\0')) {
    const hint =
      typeof input === 'string' ? 'If the file is UTF-16, pass its bytes and not its text.' : 'Save the file as UTF-8.';
    throw new UndecodableText(`this is not text: it holds a NUL character. ${hint}`, lineAt(text, text.indexOf('\0')));
  }
  return text
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
}

function decodeBytes(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new Decoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    // A legacy code page cannot be told from another, and a guess would change names silently.
    const lossy = new Decoder(encoding).decode(bytes);
    const message = `this is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`;
    throw new UndecodableText(message, lineAt(lossy, lossy.indexOf('\uFFFD')));
  }
}

/** JSON and specs start with an ASCII character, so even without a mark, UTF-16 shows in the first two bytes. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}
