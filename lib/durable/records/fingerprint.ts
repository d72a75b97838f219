import type { StoredPayload } from '../../checkpoint';
import { digestOfJson } from '../../values/digest';
import type { PlainObject } from '../../values/plain-object';

/** The notes of a payload, in the payload's own shape. */
interface Noted {
  type?: string;
  within?: Map<string | number, Noted>;
}

/**
 * Tells one call from another. Neither the order of an object's keys nor a field that is `undefined` makes another.
 *
 * Fingerprints are stored, so the form must never change. It is the JSON of `[event, payload]`, in which a list is
 * `['list', items]`, an object is `['object', sorted pairs]`, and a noted value has its type in the first place.
 */
export function fingerprintOf(event: string, { payload, types = [] }: StoredPayload): string {
  const root: Noted = {};
  for (const { path, type, name = '' } of types) path.reduce(branchOf, root).type = type + name;

  // Written piece by piece, since the form takes several times the memory of the payload.
  return digestOfJson((write) => {
    const writeValue = (value: unknown, noted: Noted | undefined): void => {
      const type = noted?.type;
      if (type === 'undefined') return write('null');
      if (typeof value !== 'object' || value === null)
        return write(JSON.stringify(type === undefined ? value : [type, value]));
      if (Array.isArray(value)) {
        write(type === undefined ? '["list",[' : `[${JSON.stringify(type)},[`);
        value.forEach((item, index) => {
          if (index > 0) write(',');
          writeValue(item, noted?.within?.get(index));
        });
      } else {
        write(`[${JSON.stringify(type ?? 'object')},[`);
        const fields = Object.keys(value).filter((field) => noted?.within?.get(field)?.type !== 'undefined');
        fields.sort().forEach((field, index) => {
          write(`${index > 0 ? ',' : ''}[${JSON.stringify(field)},`);
          writeValue((value as PlainObject)[field], noted?.within?.get(field));
          write(']');
        });
      }
      write(']]');
    };
    write(`[${JSON.stringify(event)}`);
    if (payload !== undefined) {
      write(',');
      writeValue(payload, root.within?.get('payload'));
    }
    write(']');
  });
}

function branchOf(node: Noted, key: string | number): Noted {
  const within = (node.within ??= new Map<string | number, Noted>());
  let branch = within.get(key);
  if (branch === undefined) within.set(key, (branch = {}));
  return branch;
}
