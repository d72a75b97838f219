import { cloneData } from '../../values/clone-data';

/**
 * A store keeps an instance of a payload class as its fields. This remembers which of the plain objects that came back
 * were instances, so that their fields are not converted a second time. Another process can know a class only by name.
 */
const classNames = new WeakMap<object, readonly string[]>();

/** The names of an instance's class and of its bases. */
export function classNamesOf(instance: object): string[] {
  const names: string[] = [];
  for (let type: unknown = instance.constructor; typeof type === 'function'; type = Object.getPrototypeOf(type)) {
    if (type.name !== '') names.push(type.name);
  }
  return names;
}

export function markAsInstance(fields: object, names: readonly string[]): void {
  classNames.set(fields, names);
}

export function formerClassNamesOf(fields: object): readonly string[] | undefined {
  return classNames.get(fields);
}

/** A deep copy in which the same objects count as instances. */
export function copyPayload(payload: unknown): unknown {
  return cloneData(payload, (value, copy) => {
    const names = classNames.get(value);
    if (names !== undefined) classNames.set(copy, names);
  });
}

export function wasInstance(value: object): boolean {
  return classNames.has(value);
}

/** Whether a value is an instance of the class, or was one when it was stored. */
export function isOrWasInstanceOf(value: object, type: abstract new () => object): boolean {
  return value instanceof type || classNames.get(value)?.includes(type.name) === true;
}
