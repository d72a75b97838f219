import { existsSync } from 'node:fs';
import Module, { isBuiltin } from 'node:module';
import { isAbsolute } from 'node:path';
import { messageOf } from '../../values/thrown';
import { isTypeScript, TYPESCRIPT_EXTENSIONS } from './file-kind';
import { projectOf } from './project-of';

/** The parts of Node's CommonJS loader that every transpiling hook uses. Node 20 has no public way in. */
export type LoadingModule = Module & { _compile(code: string, file: string, format: 'commonjs' | 'module'): unknown };
const loader = Module as unknown as {
  _extensions: Record<string, (module: LoadingModule, file: string) => void>;
  _resolveFilename: (request: string, parent: Partial<Module> | undefined, ...rest: unknown[]) => string;
};

let isInstalled = false;

/** Teaches `require` to find and load TypeScript files. */
export function installRequireHook(load: (module: LoadingModule, file: string) => void): void {
  if (isInstalled) return;
  isInstalled = true;
  for (const extension of TYPESCRIPT_EXTENSIONS) loader._extensions[extension] = load;

  const resolve = loader._resolveFilename.bind(Module);
  loader._resolveFilename = (request, parent, ...rest) => {
    for (const candidate of candidatesFor(request, parent?.filename ?? '')) {
      try {
        return resolve(candidate, parent, ...rest);
      } catch {
        // The request as it was written, below, gives the error.
      }
    }
    try {
      return resolve(request, parent, ...rest);
    } catch (thrown) {
      const source = isTypeScript(parent?.filename ?? '') && sourcesOf(missingTarget(thrown)).find(existsSync);
      if (!source) throw thrown;
      return resolve(source, parent, ...rest);
    }
  };
}

/** As for tsc, a source wins over the compiled file beside it, which may be stale. */
function candidatesFor(request: string, importer: string): string[] {
  // An alias for stemflow itself would load a second copy, whose classes the command does not know.
  if (!isTypeScript(importer) || isBuiltin(request) || /^stemflow(?:\/|$)/.test(request)) return [];
  const paths = request.startsWith('.') ? [request] : projectOf(importer).aliases(request);
  return paths.flatMap((path) => [...sourcesOf(path), path]);
}

function sourcesOf(path: string | undefined): string[] {
  if (path === undefined) return [];
  const [, stem, flavour] = /^(.*)\.([cm]?)jsx?$/.exec(path) ?? [];
  return stem === undefined
    ? [`${path}.ts`, `${path}.tsx`, `${path}/index.ts`]
    : [`${stem}.${flavour}ts`, `${stem}.tsx`];
}

/** The file that `imports` or `exports` in a package.json lead to. Node tells it only in its message. */
function missingTarget(thrown: unknown): string | undefined {
  const path = /^Cannot find module '(.*)'$/m.exec(messageOf(thrown))?.[1];
  return path !== undefined && isAbsolute(path) ? path : undefined;
}
