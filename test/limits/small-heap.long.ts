import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from '../cli/project';
import { WITH_TYPESCRIPT } from '../support/typescript-process';
import { PATIENCE } from '../support/wait';
import { CASES, jsonUi, listOf, yamlUi } from './cases';

const SMALL_HEAP = '--max-old-space-size=512';

describe('with 512 MB of memory,', () => {
  for (const [group, cases] of Object.entries(CASES)) {
    for (const [name, [, outcome]] of Object.entries(cases)) {
      it(`${group} answers ${name} with ${outcome}`, () => {
        const args = [SMALL_HEAP, ...WITH_TYPESCRIPT, join(__dirname, 'run-case.ts'), group, name];
        const options = { encoding: 'utf8', timeout: PATIENCE, maxBuffer: 1e8 } as const;
        const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
        expect(status, stderr).to.equal(0);
        expect(outcome.test(stdout), stdout.slice(0, 500)).to.equal(true);
      });
    }
  }

  describe('the command', () => {
    function outcomeOf(args, files, prepare = (_: Project) => undefined) {
      const project = new Project({ 'flow.yaml': 'id: f\nprofile: flow\nroute: []', ...files });
      prepare(project);
      const { status, stdout, stderr } = project.node([SMALL_HEAP, project.command, ...args.split(' ')]);
      return `${status} ${(stdout + stderr).slice(0, 300)}`;
    }
    const growTo = (size) => (project) => void truncateSync(project.path('big'), size);

    it('refuses to check a million [, by nestingLimit', () => {
      expect(outcomeOf('check a.yaml', { 'a.yaml': yamlUi('['.repeat(1e6)) })).to.match(/^1 a.yaml:6:.*nestingLimit/);
    });

    it('checks a spec with two million numbers', () => {
      expect(outcomeOf('check a.json', { 'a.json': jsonUi(listOf(2e6, 1)) })).to.match(/^0 No problems/);
    });

    it('checks a chain of 20,000 states that is written backwards', () => {
      const numbers = Array.from({ length: 20_000 }, (_, n) => 19_999 - n);
      const states = Object.fromEntries(numbers.map((n) => [`s${n}`, {}]));
      const transitions = Object.fromEntries(
        numbers.map((n) => [`e${n}`, { from: `s${n}`, to: `s${(n + 1) % 20_000}` }]),
      );
      const spec = { id: 'm', profile: 'fsm', initialState: 's0', states, transitions };
      expect(outcomeOf('check a.json', { 'a.json': spec })).to.match(/^0 No problems/);
    });

    it('refuses to check a file of 3 GB, by sizeLimit', () => {
      const grow = (project) => void truncateSync(project.path('a.json'), 3e9);
      expect(outcomeOf('check a.json', { 'a.json': '' }, grow)).to.match(/^1 a.json:1:1.*sizeLimit/);
    });

    it('refuses an input line of 3 GB, by sizeLimit', () => {
      expect(outcomeOf('run flow.yaml --input big', { big: '[1' }, growTo(3e9))).to.match(/^1 .*big:1: .*sizeLimit/);
    });

    it('refuses an input line that is nine million [', () => {
      expect(outcomeOf('run flow.yaml --input big', { big: `${'['.repeat(9e6)}1` })).to.match(
        /^1 .*big:1: this is not JSON/,
      );
    });
  });
});
