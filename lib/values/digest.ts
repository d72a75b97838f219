import { newSha256 } from '../platform/host';

/** 128 bits, in hexadecimal. Digests are stored and handed to services, so their inputs must never change form. */
export function digest(parts: readonly unknown[]): string {
  return digestOfJson((write) => write(JSON.stringify(parts)));
}

const CHUNK = 16_384;

/** The same digest, of parts whose JSON is written in pieces. */
export function digestOfJson(writeAll: (write: (piece: string) => void) => void): string {
  let hash = newSha256();
  let pending = '';
  writeAll((piece) => {
    pending += piece;
    if (pending.length < CHUNK) return;
    hash = hash.update(pending);
    pending = '';
  });
  return hash.update(pending).digest('hex').slice(0, 32);
}
