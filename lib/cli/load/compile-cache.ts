import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { compile, type CompiledFile, type Output } from './compile';
import { settingsOf, sourceImportedBy, textOf } from './source';
import { typeScriptVersion } from './typescript';

/** Its paths start at the folder of the root file, so they hold when a project moves. */
interface CachedFile {
  readonly path: string;
  readonly stamp: string;
  readonly imports: readonly (readonly [specifier: string, path: string | null])[];
  readonly output?: Output;
}

const MOST_ENTRIES = 500;

let compilerStamp: string | undefined;

/** What `compile` gives. It is kept on disk, and used again while no file of the program has changed. */
export function compileWithCache(root: string, isAsync: boolean): Pick<CompiledFile, 'file' | 'output'>[] {
  const entry = entryFor(root, isAsync);
  const cached = entry === undefined ? undefined : read(entry, dirname(root));
  if (cached !== undefined) return cached;
  const files = compile(root, isAsync);
  if (entry !== undefined) write(entry, dirname(root), files);
  return files;
}

function entryFor(root: string, isAsync: boolean): string | undefined {
  const folder = cacheFolderAbove(dirname(root));
  // The built command holds the transformers.
  compilerStamp ??= hashOf(typeScriptVersion(), readFileSync(__filename, 'utf8'));
  const text = readFileSync(root, 'latin1');
  return folder && join(folder, hashOf(compilerStamp, isAsync, basename(root), settingsOf(root), text));
}

/** Never the folder for temporary files, where another user could leave code. */
function cacheFolderAbove(directory: string): string | undefined {
  const isProject = ['node_modules/stemflow', '.pnp.cjs'].some((name) => existsSync(join(directory, name)));
  if (isProject) return join(directory, 'node_modules/.cache/stemflow');
  return directory === dirname(directory) ? undefined : cacheFolderAbove(dirname(directory));
}

function read(entry: string, base: string): Pick<CompiledFile, 'file' | 'output'>[] | undefined {
  const isCurrent = ({ path, stamp, imports }: CachedFile): boolean => {
    const file = resolve(base, path);
    return (
      stamp === hashOf(settingsOf(file), textOf(file)) &&
      imports.every(([specifier, imported]) => pathOf(base, sourceImportedBy(file, specifier)) === imported)
    );
  };
  try {
    const files = JSON.parse(readFileSync(entry, 'utf8')) as CachedFile[];
    return files.every(isCurrent)
      ? files.map(({ path, output }) => ({ file: resolve(base, path), output }))
      : undefined;
  } catch {
    // There is no entry, or one of its files is gone.
    return undefined;
  }
}

function write(entry: string, base: string, files: readonly CompiledFile[]): void {
  const folder = dirname(entry);
  try {
    const cached = files.map(({ file, text, imports, output }): CachedFile => ({
      path: relative(base, file),
      stamp: hashOf(settingsOf(file), text),
      imports: [...imports].map(([specifier, imported]) => [specifier, pathOf(base, imported)]),
      output,
    }));
    mkdirSync(folder, { recursive: true });
    // Renamed, so that another process never reads half of it.
    writeFileSync(`${entry}-${process.pid}`, JSON.stringify(cached));
    renameSync(`${entry}-${process.pid}`, entry);
    removeOldest(folder);
  } catch {
    // On a read-only disk the command is only slower.
  }
}

function removeOldest(folder: string): void {
  const names = readdirSync(folder);
  if (names.length <= MOST_ENTRIES) return;
  const entries = names.map((name) => ({ name, time: statSync(join(folder, name)).mtimeMs }));
  for (const { name } of entries.sort((a, b) => b.time - a.time).slice(MOST_ENTRIES / 2)) rmSync(join(folder, name));
}

function pathOf(base: string, file: string | undefined): string | null {
  return file === undefined ? null : relative(base, file);
}

function hashOf(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}
