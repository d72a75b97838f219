/** 128 bits, in hexadecimal. Digests are stored and handed to services, so their inputs must never change form. */
export function digest(parts: readonly unknown[]): string {
  return process
    .getBuiltinModule('node:crypto')
    .createHash('sha256')
    .update(JSON.stringify(parts))
    .digest('hex')
    .slice(0, 32);
}
