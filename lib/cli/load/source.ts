import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeText } from '../../definition/file/decode-text';
import { isEsModule, isTypeScript } from './file-kind';
import { projectOf } from './project-of';

/** All that decides how a file is compiled, besides its text and its imports. */
export interface Settings {
  readonly isEsModule: boolean;
  /** Whether the project's own build has standard decorators. */
  readonly mayBeStandard: boolean;
  /** As in tsconfig.json. */
  readonly options: object;
}

export function settingsOf(file: string): Settings {
  const { options, compilesItself } = projectOf(file);
  const { target = 'es2022', jsx, jsxImportSource, jsxFactory, jsxFragmentFactory, verbatimModuleSyntax } = options;
  return {
    isEsModule: isEsModule(file),
    mayBeStandard: compilesItself && !options.experimentalDecorators && !options.emitDecoratorMetadata,
    options: {
      useDefineForClassFields: options.useDefineForClassFields ?? !/^es(?:\d|201\d|202[01])$/i.test(target),
      strictNullChecks: options.strictNullChecks ?? options.strict ?? true,
      verbatimModuleSyntax,
      ...(jsx === 'react' ? { jsx, jsxFactory, jsxFragmentFactory } : { jsx: 'react-jsx', jsxImportSource }),
    },
  };
}

export function textOf(file: string): string {
  return decodeText(readFileSync(file));
}

/** The file that `require` finds. */
export function resolveFrom(importer: string, specifier: string): string | undefined {
  try {
    const file = createRequire(importer).resolve(specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier);
    return isAbsolute(file) ? file : undefined;
  } catch {
    return undefined;
  }
}

/** The TypeScript file that an import names. The declarations of packages are left out: they take seconds to read. */
export function sourceImportedBy(importer: string, specifier: string): string | undefined {
  const file = resolveFrom(importer, specifier);
  if (file !== undefined) return isTypeScript(file) ? file : undefined;
  const declarations = resolve(dirname(importer), `${specifier.replace(/\.js$/, '')}.d.ts`);
  return specifier.startsWith('.') && existsSync(declarations) ? declarations : undefined;
}
