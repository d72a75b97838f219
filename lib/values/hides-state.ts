// For targets before ES2022, tsc, Babel, SWC and esbuild turn `#private` into calls of helpers.
const HIDDEN = /\bthis\.#|_class_?private_?field|__private(Add|Get)\b|\{\s*\[native code\]/i;

const known = new WeakMap<object, boolean>();

/** Whether a class or a base of it has `#private` fields or a built-in's slots, which a copy of its fields would lack. */
export function hidesState(type: unknown): boolean {
  if (typeof type !== 'function' || type === Function.prototype || type === Object) return false;
  let hides = known.get(type);
  hides ??= HIDDEN.test(Function.prototype.toString.call(type)) || hidesState(Object.getPrototypeOf(type));
  known.set(type, hides);
  return hides;
}
