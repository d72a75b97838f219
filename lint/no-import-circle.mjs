import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import ts from 'typescript';
import { LIB, ruleOnImports } from './imports.mjs';

const known = new Map();

function fileFor(importer, source) {
  if (!source.startsWith('.')) return undefined;
  const path = resolve(dirname(importer), source.replace(/\.js$/, ''));
  return [`${path}.ts`, join(path, 'index.ts')].find(existsSync);
}

/** Kept by the time of the file's last change, since an editor lints in one process for hours. */
function importsOf(file) {
  const { mtimeMs } = statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'), true, true);
    known.set(file, { mtimeMs, files: importedFiles.flatMap(({ fileName }) => fileFor(file, fileName) ?? []) });
  }
  return known.get(file).files;
}

/** The shortest chain of imports from one file to another, if there is one. */
function chainBetween(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === goal) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

// The usual rule for this, import/no-cycle, passes over imports of types, and those tie files together just as much.
export const noImportCircle = ruleOnImports((file, source) => {
  const imported = fileFor(file, source);
  const chain = imported && chainBetween(imported, file);
  const names = chain && [file, ...chain].map((each) => relative(LIB, each).replaceAll(sep, '/'));
  return names && `These files import each other: ${names.join(' → ')}.`;
});
