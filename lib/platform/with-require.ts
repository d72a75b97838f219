/**
 * Calls `load`, which requires a package. A bundle that esbuild has made as an ES module has no `require`: not for a
 * package that it left out, nor for the parts of Node that a bundled one asks for. Its stand-in looks for a global one
 * at each call, so such a bundle gets one for as long as the package loads.
 */
export function withRequire<T>(load: () => T): T {
  const bundle = 'require' in globalThis ? undefined : urlOfThisModule();
  if (bundle === undefined) return load();
  Reflect.set(globalThis, 'require', process.getBuiltinModule('node:module').createRequire(bundle));
  try {
    return load();
  } finally {
    Reflect.deleteProperty(globalThis, 'require');
  }
}

/** Only in an ES module, whose frames have a URL. CommonJS source cannot say `import.meta`. */
function urlOfThisModule(): string | undefined {
  if (typeof __filename === 'string') return undefined;
  const before = { stackTraceLimit: Error.stackTraceLimit, prepareStackTrace: Reflect.get(Error, 'prepareStackTrace') };
  Error.stackTraceLimit = 1;
  Error.prepareStackTrace = (_, [frame]) => frame?.getFileName();
  const file: unknown = new Error().stack;
  Object.assign(Error, before);
  return typeof file === 'string' && file.startsWith('file:') ? file : undefined;
}
