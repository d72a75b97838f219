import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram } from '../support/find-programs.cjs';
import { CONSUMERS, TARBALL_CONSUMERS } from './consumers';
import { runCommand } from './run-command';
import { SOURCES, TARBALL } from './sources';
import { followTutorial } from './tutorial';
import { binOf, copyWorkingTree } from './working-tree';

for (const [source, prepare] of Object.entries(SOURCES)) {
  describe(`an empty project that installs ${source}`, function () {
    this.timeout(600_000);
    let scratch: string;
    let project: string;
    let installed: string;

    before(() => {
      scratch = mkdtempSync(join(tmpdir(), 'stemflow-install-'));
      const copy = join(scratch, 'stemflow');
      copyWorkingTree(copy);
      project = join(scratch, 'project');
      mkdirSync(project);
      writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true }));
      installed = prepare(copy);
      runCommand(project, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', installed]);
    });

    after(() => rmSync(scratch, { recursive: true, force: true }));

    const consumers = source === TARBALL ? [...CONSUMERS, ...TARBALL_CONSUMERS] : CONSUMERS;
    for (const { name, check, needs } of consumers) {
      if (needs && !findProgram(needs)) it.skip(`${name}, which needs ${needs}`);
      else it(name, () => check(mkdtempSync(join(project, 'consumer-'))));
    }
    if (source !== TARBALL) return;

    it('gets a package that passes publint', () => {
      runCommand(scratch, binOf('publint'), ['run', '--strict', installed]);
    });

    it('gets types that pass @arethetypeswrong/cli', () => {
      runCommand(scratch, binOf('attw'), ['--no-definitely-typed', installed]);
    });

    it('can follow the tutorial', () => followTutorial(mkdtempSync(join(scratch, 'tutorial-')), installed));
  });
}
