import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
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

const MODERN = {
  'node_modules/modern/package.json': { type: 'module', exports: { import: './index.js' } },
  'node_modules/modern/index.js': 'export default await Promise.resolve("modern");',
};

/** What `tsc --init` writes, as far as it bears on the output. */
const TSC_INIT = {
  compilerOptions: {
    module: 'nodenext',
    target: 'esnext',
    strict: true,
    verbatimModuleSyntax: true,
    isolatedModules: true,
    jsx: 'react-jsx',
  },
};

/** A file whose flow gives the value of an expression, which may `await`. */
const giving = (expression: string, head = '') => `import { Flow, Stage, Workflow } from 'stemflow'; ${head}
  @Flow({ id: 'a', route: ['one'] }) export class A extends Workflow { @Stage() async one() { return ${expression}; } }`;

function resultOf(project: Project, file = 'a.ts'): unknown {
  const { stdout, stderr } = project.stemflow(`run ${file}`, '1');
  expect(stderr).to.equal('');
  return JSON.parse(stdout);
}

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

    it(`gives the type metadata that tsc gives (${type})`, () => {
      const project = new Project({
        'package.json': { type },
        'types.ts': `import type { Infer } from 'schemas';
          export type Id = string; export type Ids = Id[]; export type Order = Infer<1>; export enum Unit { One }`,
        'ambient.d.ts': 'export interface Cart {}',
        'a.ts': giving(
          `Reflect.getMetadata('design:paramtypes', B.prototype, 'm').map((each) => each.name).join(' ')`,
          `import { Step } from 'stemflow'; import { Id, Ids, Order, Unit } from './types.js'; import { Cart } from './ambient.js';
          const mark = () => {};
          class B { @mark m(a: readonly string[], b: Id, c: Ids, d: Unit, e: Date, f: Order, g: Step, h: Cart, i: B | null) {} }`,
        ),
      });
      expect(resultOf(project)).to.equal('Array String Array Number Date Object Object Object Object');
    });

    it(`imports a package that only import can load, later (${type})`, () => {
      const project = new Project({
        ...MODERN,
        'package.json': { type },
        'rates.json': { tax: 2 },
        'a.ts': giving(`[(await import('modern')).default, (await import('./rates.json')).default.tax]`),
      });
      expect(resultOf(project)).to.eql(['modern', 2]);
    });

    it(`has accessor fields (${type})`, () => {
      const head = `const twice = (_, __, { get }) => ({ get() { return get.call(this) * 2; } });
        class B { accessor plain = 1; @twice accessor doubled = 2; }`;
      const project = new Project({
        'package.json': { type },
        'a.ts': giving('[new B().plain, new B().doubled]', head),
      });
      expect(resultOf(project)).to.eql([1, 4]);
    });

    it(`resolves with import.meta.resolve as import does (${type})`, () => {
      const names = `['modern', 'node:fs', 'path', './gone.txt', '@app/a']`;
      const project = new Project({
        ...MODERN,
        'package.json': { type },
        'tsconfig.json': { compilerOptions: { paths: { '@app/*': ['./*'] } } },
        'a.ts': giving(
          `${names}.map((name) => import.meta.resolve(name).replace(new URL('.', import.meta.url).href, ''))`,
        ),
      });
      expect(resultOf(project)).to.eql(['node_modules/modern/index.js', 'node:fs', 'node:path', 'gone.txt', 'a.ts']);
    });

    it(`follows the imports of package.json to TypeScript (${type})`, () => {
      const project = new Project({
        'package.json': { type, imports: { '#lib/*': './lib/*.js' } },
        'lib/rate.ts': 'export const rate: number = 3;',
        'a.ts': giving('rate', `import { rate } from '#lib/rate';`),
      });
      expect(resultOf(project)).to.equal(3);
    });

    it(`has imports before the first statement, and functions across a circle (${type})`, () => {
      const project = new Project({
        'package.json': { type },
        'b.ts': `import { one } from './a'; export let count = 0; export default function two() { return (count += one() * 2); }`,
        'a.ts': giving(
          '[exports, b.count]',
          `const exports = two(); import two, * as b from './b'; export function one() { return 1; }`,
        ),
      });
      expect(resultOf(project)).to.eql([2, 2]);
    });

    it(`gives other decorators the standard mode if the tsconfig.json has it (${type})`, () => {
      const project = new Project({
        'package.json': { type },
        'tsconfig.json': TSC_INIT,
        'node_modules/kinds/index.js': 'exports.kind = (_, context) => () => context.kind;',
        'theirs.ts': `import { kind } from 'kinds'; export class Theirs { @kind what() {} }`,
        'own.ts': `const add = (_: unknown, context: ClassAccessorDecoratorContext) => ({ init: (n: number) => n + 1 });
          export class Own { @add accessor n = 1; }`,
        'a.ts': giving(
          '[new Theirs().what(), new Own().n]',
          `import { Own } from './own.js'; import { Theirs } from './theirs.js';`,
        ),
      });
      expect(resultOf(project)).to.eql(['method', 2]);
    });

    it(`runs and checks a file that has our decorators beside another package's standard ones (${type})`, () => {
      const mixed = (route: string) => `import { Flow, Stage, Workflow } from 'stemflow';
        import { labelled } from 'labels';
        class Rate { value = 2; }
        @Flow({ id: 'a', route: ['${route}'], inject: [Rate] })
        export class A extends Workflow {
          constructor(private readonly rate: Rate) { super(); }
          @Stage() @labelled double(n: number) { return n * this.rate.value; }
        }`;
      const project = new Project({
        'package.json': { type },
        'tsconfig.json': TSC_INIT,
        'node_modules/labels/index.js': `exports.labelled = (method, { kind, name }) =>
          function (...given) { return [kind, name, method.apply(this, given)]; };`,
        'a.ts': mixed('double'),
        'faulty.ts': mixed('duoble'),
      });
      expect(resultOf(project)).to.eql(['method', 'double', 2]);
      expect(project.findings('faulty.ts')).to.eql([`${project.placeOf('faulty.ts', "'duoble'")} unknown_member`]);
    });

    it(`finds an error in a project with the settings of tsc --init (${type})`, () => {
      const project = new Project({ 'package.json': { type }, 'tsconfig.json': TSC_INIT, 'a.ts': FAULTY_LAMP });
      expect(project.findings('a.ts')).to.eql([`${project.placeOf('a.ts', "to: 'of'")} unknown_state`]);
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
      ...MODERN,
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

  it('does not run a file that only passes a type on, nor mind a mistake in it', () => {
    const project = new Project({
      'cart.ts': 'export interface Cart {} const broken = ;',
      'index.ts': `export * from './cart'; console.log('listening');`,
      'a.ts': giving('1', `import { Cart } from './index'; const mark = () => {}; class B { @mark cart!: Cart }`),
    });
    expect(resultOf(project)).to.equal(1);
  });

  it('shares a file between CommonJS and ES modules', () => {
    const project = new Project({
      'shared.mts': 'export class Token {}',
      'old.cts': `export { Token } from './shared.mjs';`,
      'a.mts': giving(
        'Token === Old',
        `import { Token as Old } from './old.cjs'; import { Token } from './shared.mjs';`,
      ),
    });
    expect(resultOf(project, 'a.mts')).to.equal(true);
  });

  it('compiles JSX with the factory of the tsconfig.json', () => {
    const project = new Project({
      'tsconfig.json': { compilerOptions: { jsx: 'react', jsxFactory: 'h' } },
      'a.tsx': giving('<b />', 'const h = (tag: string) => tag;'),
    });
    expect(resultOf(project, 'a.tsx')).to.equal('b');
  });

  it('starts without the compiler until a file, an import or a setting changes', () => {
    const hasCompiler = `Object.keys(require.cache).some((file) => file.endsWith('typescript.js'))`;
    const project = new Project({
      'size/index.ts': 'export const enum Size { Large = 1 }',
      'a.ts': giving(
        `[Size.Large, 'b' in new B(), ${hasCompiler}]`,
        `import { Size } from './size'; class B { b?: 1 }`,
      ),
    });
    expect([resultOf(project), resultOf(project)]).to.eql([
      [1, true, true],
      [1, true, false],
    ]);
    writeFileSync(project.path('size/index.ts'), 'export const enum Size { Large = 2 }');
    expect(resultOf(project)).to.eql([2, true, true]);
    writeFileSync(project.path('size.ts'), 'export const enum Size { Large = 3 }');
    expect(resultOf(project)).to.eql([3, true, true]);
    writeFileSync(project.path('tsconfig.json'), '{ "compilerOptions": { "target": "es2020" } }');
    expect(resultOf(project)).to.eql([3, false, true]);
  });

  it('works where it cannot keep compiled files', () => {
    const project = new Project({ 'a.ts': giving('1'), 'node_modules/.cache': 'a file in the way' }).installCopy('.');
    expect(resultOf(project)).to.equal(1);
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
