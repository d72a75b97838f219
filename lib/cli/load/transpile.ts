import type * as Swc from '@swc/core';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { decodeText } from '../../definition/file/decode-text';
import { messageOf } from '../../values/thrown';
import { CommandError } from '../command-error';
import { shownPath } from '../files';
import { dropTypeImports, mayExport } from './drop-type-imports';
import { isTypeScript } from './file-kind';
import { projectOf } from './project-of';

export interface Transpiled {
  readonly code: string;
  readonly map?: string;
}

/** What ran in place of each TypeScript file. */
export const transpiled = new Map<string, Transpiled>();

/**
 * Compiles one file to CommonJS, with legacy decorators and type metadata, and without the project's own TypeScript.
 * ES modules become CommonJS too: metadata keeps the imports of interfaces, which a real ES module could not link.
 * For those, `import()` and `import.meta` are left for the caller.
 */
export function transpile(file: string, asEsModule: boolean): string {
  const forEsModule = { importInterop: 'none', ignoreDynamic: true, preserveImportMeta: true } as const;
  const { code, map } = compile(file, { type: 'commonjs', ...(asEsModule ? forEsModule : {}) });
  const lean = dropTypeImports(code, (specifier, names) => importsOnlyTypes(file, specifier, names));
  transpiled.set(file, { code: lean, map });
  return lean;
}

export function parserFor(file: string): Swc.TsParserConfig {
  return { syntax: 'typescript', decorators: true, tsx: file.endsWith('.tsx') };
}

function importsOnlyTypes(importer: string, specifier: string, names: readonly string[]): boolean {
  if (projectOf(importer).options.verbatimModuleSyntax) return false;
  try {
    // swc joins an import for side effects with the others from that file.
    const bare = [...readFileSync(importer, 'utf8').matchAll(/\bimport\s*['"]([^'"]+)/g)].map((match) => match[1]);
    const file = createRequire(importer).resolve(specifier);
    return isTypeScript(file) && !bare.includes(specifier) && !mayExport(compile(file, { type: 'es6' }).code, names);
  } catch {
    // The import stays, and says what is wrong when it runs.
    return false;
  }
}

function compile(file: string, module: Swc.ModuleConfig): Transpiled {
  const { transformSync } = require('@swc/core') as typeof Swc;
  const {
    useDefineForClassFields,
    target = 'es2022',
    verbatimModuleSyntax,
    jsx,
    jsxImportSource,
  } = projectOf(file).options;
  const options: Swc.Options = {
    filename: file,
    swcrc: false,
    sourceMaps: true,
    inputSourceMap: false,
    module,
    jsc: {
      target: 'es2022',
      parser: parserFor(file),
      transform: {
        legacyDecorator: true,
        decoratorMetadata: true,
        useDefineForClassFields: useDefineForClassFields ?? !/^es(?:\d|201\d|202[01])$/i.test(target),
        verbatimModuleSyntax,
        react: { runtime: jsx === 'react' ? 'classic' : 'automatic', importSource: jsxImportSource },
      },
    },
  };
  try {
    return transformSync(decodeText(readFileSync(file)), options);
  } catch (cause) {
    throw new CommandError(describeFailure(file, messageOf(cause)), { cause });
  }
}

/** swc draws a frame, with the reason above it and a caret under the place. */
function describeFailure(file: string, report: string): string {
  const reason = /^\s*[x×] (.*)/m.exec(report)?.[1] ?? report.trim();
  const [, line, indent = ''] =
    /^ *(\d+) [|│].*\n *[:·] ( *)[\^─┬▲]/m.exec(report) ?? /:(\d+):\d+\]/.exec(report) ?? [];
  return `${shownPath(file)}${line === undefined ? '' : `:${line}:${indent.length + 1}`}: ${reason}`;
}
