import Module, { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { isCode, isEsModule, isTypeScript } from './file-kind';
import { BODY_PARAMETERS } from './module-transformers';
import { installRequireHook, type LoadingModule } from './require-hook';
import { resolveFrom } from './source';
import { transpile } from './transpile';

type Import = (specifier: string, options?: ImportCallOptions) => Promise<unknown>;
type Body = (exports: unknown, load: Import, loadLater: Import, meta: object) => Promise<void> | undefined;

const evaluations = new Map<string, Promise<void> | undefined>();

/** Gives the exports of a TypeScript or JavaScript file, CommonJS or ES module, by its real path. */
export async function importFile(file: string): Promise<unknown> {
  installRequireHook((module, each) => void evaluate(module, each, false));
  if (!isEsModule(file)) return require(file) as unknown;
  return isTypeScript(file) ? importTypeScript(file) : import(pathToFileURL(file).href);
}

/**
 * Runs an ES module as an async function, so that top-level `await` and packages that only `import` can load work. Node
 * would refuse to link the real module if it imports one of a package's types without `type`.
 */
async function importTypeScript(file: string): Promise<unknown> {
  // In a cycle this is what has been exported so far.
  const known = require.cache[file];
  if (known !== undefined) return known.exports as unknown;

  const module = (require.cache[file] = Object.assign(new Module(file) as LoadingModule, { filename: file }));
  try {
    const evaluation = evaluate(module, file, true);
    evaluations.set(file, evaluation);
    await evaluation;
  } catch (thrown) {
    delete require.cache[file];
    throw thrown;
  }
  module.loaded = true;
  return module.exports as unknown;
}

function evaluate(module: LoadingModule, file: string, isAsync: boolean): Promise<void> | undefined {
  // The body stays on its own lines. Node resolves the `import()` beside it from the user's file.
  const source = `${isAsync ? 'async ' : ''}(${BODY_PARAMETERS}) => {${transpile(file, isAsync)}\n}`;
  const wrapper = `return [${source}, (name, options) => import(name, options)]`;
  const [body, importNatively] = module._compile(wrapper, file, 'commonjs') as [Body, Import];

  const load: Import = (specifier, options) => importFrom(file, specifier, (name) => importNatively(name, options));
  const loadLater: Import = async (given, options) => {
    const specifier = String(given);
    const target = resolveFrom(file, specifier);
    // After the importer's own code, and a second `import()` of a file must not be given a module that is half done.
    await Promise.resolve();
    const exports = (isAsync ? undefined : requireIfCommonJs(file, target)) ?? (await load(specifier, options));
    await evaluations.get(target ?? '');
    return exports;
  };
  return body(module.exports, load, loadLater, importMeta(file));
}

async function importFrom(importer: string, specifier: string, importNatively: Import): Promise<unknown> {
  const file = resolveFrom(importer, specifier);
  if (file === undefined) return importNatively(specifier);
  if (file.endsWith('.json')) return { default: require(file) as unknown };
  if (!isTypeScript(file)) {
    // A package may have another file for `import` than the one that `require` found.
    const isPackage = !specifier.startsWith('.') && /[\\/]node_modules[\\/]/.test(file);
    return importNatively(isPackage ? specifier : pathToFileURL(file).href);
  }
  const exports = await importFile(file);
  return isEsModule(file) ? exports : asNamespace(exports);
}

/** `import()` in CommonJS gets the same copy of a package as the file's other imports. */
function requireIfCommonJs(importer: string, file: string | undefined): unknown {
  if (file === undefined || (isCode(file) && isEsModule(file))) return undefined;
  return asNamespace(createRequire(importer)(file));
}

function asNamespace(exports: unknown): unknown {
  const isOne = '__esModule' in Object(exports) || types.isModuleNamespaceObject(exports);
  return isOne ? exports : { ...(exports as object), default: exports };
}

function importMeta(file: string): object {
  const url = pathToFileURL(file).href;
  let native: { resolve(specifier: string): string } | undefined;
  const resolve = (specifier: string): string => {
    try {
      return (native ??= nativeImportMeta(file)).resolve(specifier);
    } catch (thrown) {
      // Node does not know the aliases of tsconfig.json.
      const found = resolveFrom(file, specifier);
      if (found === undefined) throw thrown;
      return pathToFileURL(found).href;
    }
  };
  return { url, filename: file, dirname: dirname(file), main: false, resolve };
}

/** That of a real ES module beside the file, which is Node's only way to resolve as `import` does from there. */
function nativeImportMeta(file: string): { resolve(specifier: string): string } {
  const module = new Module(`${file}.meta.mjs`) as LoadingModule;
  module._compile('export const meta = import.meta;', module.id, 'module');
  return (module.exports as { meta: { resolve(specifier: string): string } }).meta;
}
