import { expect } from 'chai';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeBlocksOf, fencesOf } from '../docs/code-blocks';
import { runCommand } from './run-command';
import { binOf, TSC } from './working-tree';

type PackageType = 'commonjs' | 'module';

/** The README's settings. `skipLibCheck` and `useDefineForClassFields` keep their defaults on purpose. */
export const COMPILER_OPTIONS: object = JSON.parse(
  fencesOf('README.md').filter(({ label }) => label === 'json')[0].body,
).compilerOptions;

/** The README's examples. The second needs no optional package. */
export const [DURABLE, IN_MEMORY] = codeBlocksOf('README.md');

/** Each runs the `main.ts` of a directory, and gives what it printed. */
export const TOOLS = {
  tsc(directory: string): string {
    runCommand(directory, process.execPath, [TSC]);
    return runCommand(directory, process.execPath, ['main.js']);
  },

  'ts-node': (directory: string): string => runCommand(directory, binOf('ts-node'), ['main.ts']),

  tsx: (directory: string): string => runCommand(directory, binOf('tsx'), ['main.ts']),

  'esbuild with minification'(directory: string, type: PackageType): string {
    // Outside the project, so that the bundle cannot lean on node_modules.
    const elsewhere = mkdtempSync(join(directory, '../../bundle-'));
    const bundle = join(elsewhere, type === 'module' ? 'main.mjs' : 'main.cjs');
    const format = type === 'module' ? 'esm' : 'cjs';
    const args = ['main.ts', '--bundle', '--minify', '--platform=node', `--format=${format}`, `--outfile=${bundle}`];
    runCommand(directory, binOf('esbuild'), args);
    return runCommand(elsewhere, process.execPath, [bundle]);
  },
};

export function checkExample(directory: string, tool: keyof typeof TOOLS, type: PackageType): void {
  writeFileSync(join(directory, 'package.json'), JSON.stringify({ type }));
  writeFileSync(join(directory, 'tsconfig.json'), JSON.stringify({ compilerOptions: COMPILER_OPTIONS }));
  writeFileSync(join(directory, 'main.ts'), IN_MEMORY.code);
  expect(TOOLS[tool](directory, type)).to.equal(IN_MEMORY.output);
}
