import { expect } from 'chai';
import { Project } from './project';

describe('the built package', () => {
  it('says in the help of the command that files are loaded', () => {
    const { status, stdout } = new Project().stemflow('check --help');
    expect(status).to.equal(0);
    expect(stdout).to.match(/loads the\sfiles it is given/);
  });

  it('exits with 2 on a misuse of the command', () => {
    const project = new Project();
    for (const args of [[], ['chek'], ['check'], ['diagram', 'a.json', '--format', 'png']]) {
      expect(project.stemflow(args), args.join(' ')).to.include({ status: 2, stdout: '' });
    }
  });

  it('loads no file system module and nothing of the command with its main entry', () => {
    const script = `const Module = require('module'), load = Module._load, seen = [];
      Module._load = (name, ...rest) => (seen.push(name), load(name, ...rest));
      require('stemflow');
      console.log(JSON.stringify(seen));`;
    const seen: string[] = JSON.parse(new Project().node(['-e', script]).stdout);
    expect(seen).to.include('tsyringe');
    expect(seen.filter((name) => /^(node:)?fs|commander|typescript|acorn|tsconfig|diagram/.test(name))).to.eql([]);
  });

  it('shares its classes between entries, for import as for require', () => {
    const script = `import { toMermaid } from 'stemflow/diagram';
      import { DefinitionError } from 'stemflow';
      try { toMermaid({ id: 'a', profile: 'fsm' }); } catch (error) { console.log(error instanceof DefinitionError); }`;
    expect(new Project({ 'a.mjs': script }).node(['a.mjs']).stdout).to.equal('true\n');
  });
});
