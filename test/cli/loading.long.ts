import { expect } from 'chai';
import { linesOf, Project } from './project';
import { FAULTY_LAMP, IMPORTS, LAMP } from './samples';

const SERVICES = {
  'tsconfig.base.json': { compilerOptions: { paths: { '@app/*': ['./src/*'], stemflow: ['./nowhere.ts'] } } },
  'tsconfig.json': '{ // comments are allowed\n "extends": "./tsconfig.base.json" }',
  'src/rates.json': { tax: 2 },
  'src/rate.ts': `import rates from './rates.json' with { type: 'json' };
    export interface Line { net: number }
    export enum Unit { One = 1 }
    export class Rate { value = rates.tax * Unit.One }`,
  'src/rate.js': 'throw new Error("stale");',
  'src/index.ts': `export { Line, Rate } from './rate.js'; export * from './tax.js';`,
  'src/tax.ts': `import { injectable } from 'tsyringe';
    import { Line, Rate } from './index.js';
    @injectable() export class Tax { constructor(private rate: Rate) {} call(line: Line) { return line.net * this.rate.value; } }`,
  'src/price.ts': `${IMPORTS}
    import { Rate, Tax } from '@app/index';
    @Flow({ id: 'price', route: ['tax', 'add'] })
    export class Price extends Workflow {
      constructor(private readonly rate: Rate) { super(); }
      @Stage() tax!: Tax;
      @Stage() async add(total: number, step: Step) { return total + this.rate.value + (await import('./rate.js')).Unit.One; }
    }`,
};

describe("loading a user's file", () => {
  for (const type of ['commonjs', 'module']) {
    it(`injects services by type, through aliases, barrels and .js names (${type})`, () => {
      const project = new Project({ ...SERVICES, 'package.json': { type } });
      expect(project.stemflow('run src/price.ts', '{"net":10}')).to.eql({ status: 0, stdout: '23\n', stderr: '' });
    });

    it(`does not run a file from which only an interface is imported (${type})`, () => {
      const project = new Project({
        'package.json': { type },
        'server.ts': `export interface Cart {}\nconsole.log('listening');`,
        'a.ts': `${IMPORTS} import { Cart } from './server.js';
          @Flow({ id: 'a', route: ['one'] }) export class A extends Workflow { @Stage() one(cart: Cart) {} }`,
      });
      expect(project.stemflow('check a.ts')).to.include({ status: 0, stderr: '' });
    });

    it(`loads a stage and a workflow that share a type, whichever comes first (${type})`, () => {
      const project = new Project({
        'package.json': { type },
        'stage.ts': `import { inject, injectable } from 'tsyringe'; import { Settings } from './a.js';
          @injectable() export class Work { constructor(@inject('settings') settings: Settings) {} call() {} }`,
        'a.ts': `${IMPORTS} import { Work } from './stage.js';
          export type Settings = { size: number };
          @Flow({ id: 'a', route: ['one'] }) export class A extends Workflow { @Stage() one!: Work; }`,
      });
      expect(project.stemflow('check stage.ts a.ts').status).to.equal(0);
    });
  }

  it('gives an ES module top-level await, import.meta and packages that only import can load', () => {
    const project = new Project({
      'node_modules/modern/package.json': { type: 'module', exports: { import: './index.js' } },
      'node_modules/modern/index.js': 'export default await Promise.resolve("modern");',
      'old.cts': 'export = "old";',
      'a.mts': `#!/usr/bin/env node
        import modern from 'modern';
        import old from './old.cjs';
        import { createRequire } from 'node:module';
        import { fileURLToPath } from 'node:url';
        const require = createRequire(import.meta.url);
        const __filename = fileURLToPath(import.meta.url);
        const name = await Promise.resolve(require('node:path').basename(__filename));
        export default { id: [modern, old, name].join(' '), profile: 'flow', route: [['done', 'out']] };`,
    });
    const { stdout, stderr } = project.stemflow('inspect a.mts');
    expect(stderr).to.equal('');
    expect(JSON.parse(stdout).id).to.equal('modern old a.mts');
  });

  it('ends although the file leaves handles open, and keeps its logs out of the result', () => {
    const project = new Project({ 'lamp.ts': `${LAMP} setInterval(() => {}, 1000); console.log('ready');` });
    const { status, stdout, stderr } = project.stemflow('inspect lamp.ts');
    expect([status, JSON.parse(stdout).id, stderr]).to.eql([0, 'lamp', 'ready\n']);
  });

  it('hands over to the copy of stemflow that the file imports', () => {
    const project = new Project({ 'app/lamp.ts': LAMP, 'app/bad.ts': FAULTY_LAMP }).installCopy('app');
    expect(project.findings('app/bad.ts')).to.eql([`${project.placeOf('app/bad.ts', "to: 'of'")} unknown_state`]);
    expect(linesOf(project.stemflow('run app/lamp.ts flip').stdout)[1].currentState).to.equal('on');
  });

  it('says so when the files of one command use different copies', () => {
    const project = new Project({ 'lamp.ts': LAMP, 'app/lamp.ts': LAMP }).installCopy('app');
    const { status, stderr } = project.stemflow('check lamp.ts app/lamp.ts');
    expect(status).to.equal(2);
    expect(stderr).to.include('app/lamp.ts uses another copy of stemflow');
  });

  const FAILURES: Record<string, [source: string, message: RegExp]> = {
    'has no workflow': ['export const a = 1;', /a\.ts exports no workflow/],
    throws: [
      'interface A {}\n\nthrow new Error("no DATABASE_URL");',
      /cannot load a\.ts: no DATABASE_URL \(a\.ts:3:7\)/,
    ],
    'has a syntax error': ['const a = 1;\nconst b = ;', /cannot load a\.ts: a\.ts:2:11: Expression expected/],
    'imports what is not there': ['import "./gone";', /Cannot find module '\.\/gone'/],
    'ends the process': ['process.exit(0);', /called process\.exit\(\)/],
  };
  for (const [name, [source, message]] of Object.entries(FAILURES)) {
    it(`gives one line and exit code 2 for a file that ${name}`, () => {
      const { status, stdout, stderr } = new Project({ 'a.ts': source }).stemflow('check a.ts');
      expect([status, stdout]).to.eql([2, '']);
      expect(stderr)
        .to.match(message)
        .and.match(/^stemflow: .*\n$/);
    });
  }

  it('reports an error that the file throws in the background', () => {
    const project = new Project({
      'a.mts': `setTimeout(() => { throw new Error('lost'); }); await new Promise(() => {});`,
    });
    expect(project.stemflow('check a.mts')).to.include({
      status: 2,
      stderr: 'stemflow: the loaded code threw in the background: lost\n',
    });
  });
});
