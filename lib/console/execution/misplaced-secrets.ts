import { isPlainObject } from '../../values/plain-object';

/** The fields of a payload that should hold an object with a secret, and hold a plain value. That may be the secret itself. */
export function misplacedSecrets(payload: unknown, secrets: readonly string[]): string[] {
  return secrets.flatMap((secret) => {
    const keys = secret.split('.');
    let values = [payload];
    for (const [index, key] of keys.slice(0, -1).entries()) {
      values = values.flatMap((value) => (isPlainObject(value) ? value[key] : undefined));
      if (values.some((value) => typeof value === 'string' || typeof value === 'number'))
        return keys.slice(0, index + 1).join('.');
    }
    return [];
  });
}
