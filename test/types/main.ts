import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCommand } from '../install/run-command';
import { lendDependencies, ROOT, TSC } from '../install/working-tree';
import { describeCompletion } from './completion';
import { describeCases } from './expectations';

const OTHERS = join(__dirname, 'compilers');
const COMPILERS = {
  '5.9': join(OTHERS, 'node_modules/typescript-5.9/bin/tsc'),
  '6': TSC,
  '7': join(OTHERS, 'node_modules/typescript-7/bin/tsc'),
};

const MODES = { legacy: 'tsconfig.json', standard: 'tsconfig.standard.json' };
const foldersOf = (mode: string) => ['cases', `${mode}-cases`];

describe('the built declarations', function () {
  this.timeout(300_000);
  let project: string;

  before(() => {
    runCommand(OTHERS, 'npm', ['ci', '--no-audit', '--no-fund']);
    project = mkdtempSync(join(tmpdir(), 'stemflow-types-'));
    lendDependencies(project);
    runCommand(ROOT, process.execPath, [TSC, '-p', 'tsconfig.build.json', '--outDir', join(project, 'built')]);
    for (const [mode, settings] of Object.entries(MODES)) {
      for (const folder of foldersOf(mode))
        cpSync(join(__dirname, folder), join(project, mode, 'cases'), { recursive: true });
      const compilerOptions = { paths: { stemflow: ['../built/index.d.ts'] }, skipLibCheck: false };
      const config = { extends: join(__dirname, settings), compilerOptions, include: ['cases'] };
      writeFileSync(join(project, mode, 'tsconfig.json'), JSON.stringify(config));
    }
  });

  after(() => project && rmSync(project, { recursive: true, force: true }));

  for (const [version, tsc] of Object.entries(COMPILERS)) {
    for (const mode of Object.keys(MODES)) {
      describe(`on TypeScript ${version} with ${mode} decorators`, () =>
        describeCases(() => ({ tsc, project: join(project, mode) }), foldersOf(mode)));
    }
  }
});

describe('an editor, with standard decorators', () => describeCompletion(MODES.standard));
