import { resolve } from 'node:path';
import type * as TypeScript from 'typescript';
import { messageOf } from '../../values/thrown';
import { needsStandardDecorators } from './decorator-mode';
import { moduleTransformers } from './module-transformers';
import { settingsOf, sourceImportedBy, textOf, type Settings } from './source';
import { loadTypeScript } from './typescript';

export interface Transpiled {
  readonly code: string;
  readonly map?: string;
}

/** `place` is `:line:column`, or empty. */
export type Output = Transpiled | { readonly place: string; readonly error: string };

export interface CompiledFile {
  readonly file: string;
  /** Missing if the file could not be read. */
  readonly text?: string;
  /** What `sourceImportedBy` gave for each specifier. */
  readonly imports: ReadonlyMap<string, string | undefined>;
  /** Missing for declarations, and for a file with other settings. */
  readonly output?: Output;
}

/** All that metadata needs of the standard library. A name that the compiler does not know is looked up at run time. */
const LIBRARY = { file: '/stemflow/lib.d.ts', text: 'interface Array<T> {} interface ReadonlyArray<T> {}' };

const parsed = new Map<string, TypeScript.SourceFile>();
const outputs = new Map<string, Output>();

/**
 * Compiles a file and the TypeScript that it imports, without checking types. As one program, because only then does
 * the compiler know which imports are types. `isAsync`: whether a file may wait for its imports.
 */
export function compile(root: string, isAsync: boolean): CompiledFile[] {
  const settings = settingsOf(root);
  const imports = new Map<string, Map<string, string | undefined>>();
  const legacy = createProgram(root, settings, true, imports);
  let standard: TypeScript.Program | undefined;

  const outputOf = (file: string, source: TypeScript.SourceFile): Output | undefined => {
    if (source.isDeclarationFile || JSON.stringify(settingsOf(file)) !== JSON.stringify(settings)) return undefined;
    const key = `${isAsync} ${file}`;
    if (!outputs.has(key)) {
      const isStandard = settings.mayBeStandard && needsStandardDecorators(source, legacy.getTypeChecker());
      const program = isStandard ? (standard ??= createProgram(root, settings, false, imports)) : legacy;
      outputs.set(key, emit(program, source, isAsync));
    }
    return outputs.get(key);
  };

  return [...imports].map(([file, imported]) => {
    const source = legacy.getSourceFile(file);
    return { file, text: source?.text, imports: imported, output: source ? outputOf(file, source) : unreadable(file) };
  });
}

function createProgram(
  root: string,
  settings: Settings,
  hasLegacyDecorators: boolean,
  imports: Map<string, Map<string, string | undefined>>,
): TypeScript.Program {
  const ts = loadTypeScript();
  const options: TypeScript.CompilerOptions = {
    ...ts.convertCompilerOptionsFromJson(settings.options, '').options,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    moduleDetection: settings.isEsModule ? ts.ModuleDetectionKind.Force : ts.ModuleDetectionKind.Legacy,
    experimentalDecorators: hasLegacyDecorators,
    emitDecoratorMetadata: hasLegacyDecorators,
    preserveConstEnums: true,
    sourceMap: true,
    noCheck: true,
    types: [],
    suppressOutputPathCheck: true,
  };

  const host: TypeScript.CompilerHost = {
    ...ts.createCompilerHost(options),
    getDefaultLibFileName: () => LIBRARY.file,
    getDefaultLibLocation: () => '/stemflow',
    getSourceFile(name, parsing) {
      const file = name === LIBRARY.file ? name : resolve(name);
      if (file !== LIBRARY.file && !imports.has(file)) return undefined;
      const key = `${settings.isEsModule} ${file}`;
      try {
        if (!parsed.has(key)) {
          // With no format of its own, an .mts file becomes CommonJS like the rest.
          const how = { ...(parsing as TypeScript.CreateSourceFileOptions), impliedNodeFormat: undefined };
          parsed.set(key, ts.createSourceFile(name, file === LIBRARY.file ? LIBRARY.text : textOf(file), how, true));
        }
      } catch {
        // It is an error only if the file is run.
      }
      return parsed.get(key);
    },
    resolveTypeReferenceDirectiveReferences: (names) =>
      names.map(() => ({ resolvedTypeReferenceDirective: undefined })),
    resolveModuleNameLiterals: (literals, name) =>
      literals.map(({ text }) => {
        const file = sourceImportedBy(resolve(name), text);
        imports.get(resolve(name))?.set(text, file);
        if (file === undefined) return { resolvedModule: undefined };
        if (!imports.has(file)) imports.set(file, new Map());
        return { resolvedModule: { resolvedFileName: file, extension: ts.Extension.Ts } };
      }),
  };
  if (!imports.has(root)) imports.set(root, new Map());
  return ts.createProgram([root], options, host);
}

function emit(program: TypeScript.Program, source: TypeScript.SourceFile, isAsync: boolean): Output {
  const [mistake] = program.getSyntacticDiagnostics(source);
  if (mistake !== undefined) {
    const { line, character } = source.getLineAndCharacterOfPosition(mistake.start);
    const error = loadTypeScript().flattenDiagnosticMessageText(mistake.messageText, ' ');
    return { place: `:${line + 1}:${character + 1}`, error };
  }
  const output = { code: '', map: '' };
  const write = (name: string, text: string): void => {
    if (name.endsWith('.map')) output.map = text;
    else output.code = text.replace(/^#!/, '//').replace(/\/\/# sourceMappingURL=.*$/, '');
  };
  program.emit(source, write, undefined, false, moduleTransformers(program.getTypeChecker(), isAsync));
  return output;
}

function unreadable(file: string): Output | undefined {
  try {
    textOf(file);
    return undefined;
  } catch (thrown) {
    return { place: '', error: messageOf(thrown) };
  }
}
