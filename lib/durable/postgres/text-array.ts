import type Pg from 'pg';

const TEXT_TYPE = 25;
const HEADER_SIZE = 20;

/** A parameter of the type `text[]`. In its binary form, pg need not escape each quote of a JSON text, nor the server undo that. */
export class TextArray {
  constructor(private readonly texts: readonly (string | null)[]) {}

  /** pg-native sends every parameter as text. */
  valueFor(client: Pg.ClientBase): unknown {
    return 'native' in client ? this.texts : this.toBinary();
  }

  /** The dimensions, flags, element type, length and first index, and then each element after its length. */
  private toBinary(): Buffer {
    const { texts } = this;
    const buffer = Buffer.allocUnsafe(
      texts.reduce((size, text) => size + 4 + Buffer.byteLength(text ?? ''), HEADER_SIZE),
    );
    let end = 0;
    for (const field of [1, 0, TEXT_TYPE, texts.length, 1]) end = buffer.writeInt32BE(field, end);
    for (const text of texts) {
      const length = buffer.write(text ?? '', end + 4);
      end = buffer.writeInt32BE(text === null ? -1 : length, end) + length;
    }
    return buffer;
  }
}
