import { expect } from 'chai';
import { once } from 'node:events';
import { State } from 'stemflow';
import { buildWithTypeScript, STANDARD_BUILDS } from '../support/build-source';
import { contextAfter, engineWith } from '../support/context-after';
import { definitionErrorOf, placesOf } from '../support/definition-problems';

const WORKFLOWS = `
  class Double { call(n) { return n * 2; } }
  class Same { plug(n) { return n; } unplug(n) { return n; } }
  @Flow({ id: 'inner', route: ['double'] })
  export class Inner extends Workflow { @Stage({ use: Double }) double!: Double; }

  @Flow({ id: 'all', route: ['again', 'add', 'isSmall', 'fork', 'inner', 'wrap', 'twice', 'made', 'held', 'isBig', 'end'] })
  export class All extends Workflow {
    step = 1;
    @GotoPoint() again!: GotoPoint;
    @Stage() add(n) { return n + this.step; }
    @Goto({ to: 'again' }) isSmall(n) { return n < 3; }
    @Switch({ keep: [], drop: ['drop'], later: ['later'] }) fork() { return 'keep'; }
    @DeadEnd() drop!: DeadEnd;
    @Tbd() later!: Tbd;
    @From(Inner) inner!: From;
    @PlugWith({ route: ['arrow'], use: Same }) wrap!: Same;
    @Stage() arrow = (n) => n + this.step;
    @Composer() twice(n) { return [[n * 10], undefined]; }
    @Stage() get made() { return (n) => n + 2; }
    @Stage({ use: Double }) accessor held: Double;
    @Done() isBig(n) { return n > 1000; }
    @Done() end!: Done;
    @Child(Inner) child!: Child;
  }

  const step = State();
  abstract class Base extends Wizard {
    @State({ route: ['mark'] }) first!: State;
    @State() accessor second: State;
    @State() third!: State;
    @Stage({ use: 'nothing' }) mark!: unknown;
  }
  @Stepwise({ id: 'form' })
  export class Form extends Base {
    @State() fourth!: State;
    @step fifth!: State;
    @State({ ui: 'changed' }) third: State = undefined!;
    @Event({ from: 'second', to: 'fifth' }) next!: Event;
    @Stage() mark() { return { by: 'form' }; }
    static early = 1;
  }
  export class Longer extends Form {
    @State() sixth!: State;
    @Stage({ use: class { call() { return { by: 'longer' }; } } }) mark: any = undefined;
  }
  export class Plain extends Form { mark() { return { by: 'plain' }; } }
  @Machine({ id: 'page', initial: '404' })
  export class Page extends Workflow { @State() 404!: State; @Event() ['re' + 'load']!: Event; }
`;

const machineWith = (members: string) =>
  `@Machine({ id: 'door', initial: 'shut' }) export class Door extends Workflow { @State() shut!: State; ${members} }`;

describe('standard decorators', () => {
  let legacy;
  before(() => (legacy = buildWithTypeScript(WORKFLOWS)));

  it('find Symbol.metadata to be the symbol that compilers fall back to', () => {
    expect((Symbol as any).metadata).to.equal(Symbol.for('Symbol.metadata'));
  });

  it('name the version of TypeScript that they need when they get no metadata', () => {
    const decorate = () => (State() as any)(undefined, { kind: 'field', name: 'open', static: false });
    expect(definitionErrorOf(decorate).message).to.contain('version 5.2');
  });

  for (const [tool, build] of Object.entries(STANDARD_BUILDS)) {
    describe(`built by ${tool}`, () => {
      let built;
      before(() => (built = build(WORKFLOWS)));
      const errorOf = (source: string) => definitionErrorOf(() => build(source));

      it('give the spec and hash that legacy decorators give', () => {
        for (const name of ['All', 'Form', 'Longer', 'Plain', 'Page'])
          expect(JSON.stringify(built[name].artifact())).to.equal(JSON.stringify(legacy[name].artifact()));
      });

      it('keep members in the order in which they are written, and leave a base as it was', () => {
        const steps = ['first', 'second', 'third', 'fourth', 'fifth'];
        expect(Object.keys(built.Longer.spec().states)).to.deep.equal([...steps, 'sixth']);
        expect(Object.keys(built.Form.spec().states)).to.deep.equal(steps);
      });

      it('run methods, stage classes, arrow functions, getters and accessors', async () => {
        expect(await engineWith().flow(built.All).call(0)).to.equal(144);
      });

      it('let a method override a field, and a field a method, with or without a class decorator', () => {
        const marks = ['Form', 'Longer', 'Plain'].map((name) => contextAfter(engineWith(), built[name], 'next').by);
        expect(marks).to.deep.equal(['form', 'longer', 'plain']);
      });

      it('keep their members when another decorator replaces the class', () => {
        const wrap = 'const wrap = (type) => class extends type {};';
        for (const source of [`@wrap ${machineWith('')}`, machineWith('').replace('export', '@wrap export')])
          expect(build(wrap + source).Door.spec().states).to.have.all.keys('shut');
      });

      it('report all misplaced members of a class at once', () => {
        const error = errorOf(
          machineWith('@State() a() {} @State() @Event() b; @Stage() #c() {} @Stage() static d() {} @State() #e;'),
        );
        const places = ['a', 'b', '#c', 'd', '#e'].map((name) => ['members', name]);
        const misplaced = error.problems.filter(({ code }) => code === 'bad_member');
        expect(misplaced.map(({ keys }) => keys)).to.have.deep.members(places);
        for (const words of ['is a method', 'has both', '#private', 'is static'])
          expect(error.message).to.contain(words);
      });

      it('refuse a member decorator on a class, and a class decorator on a member or another class', () => {
        expect(errorOf('@State() class Door {}').message).to.contain('@State belongs on a member');
        for (const source of [machineWith('@Flow({}) a;'), machineWith('@Flow({}) a() {}'), '@Flow({}) class A {}'])
          expect(errorOf(source).message).to.contain('@Flow belongs on a class that extends Workflow');
      });

      it('ask for missing parentheses', () => {
        const names = 'State Event Stage Switch Goto GotoPoint Done DeadEnd Tbd From Child Composer PlugWith';
        for (const name of names.split(' '))
          expect(errorOf(machineWith(`@${name} a;`)).message).to.contain(`@${name} needs parentheses`);
        expect(errorOf(machineWith('@Stage a() {}')).message).to.contain('@Stage needs parentheses');
        expect(errorOf('@Machine class A extends Workflow {}').message).to.contain('@Machine needs parentheses');
      });

      it('ask for `use` where the declared class would have served', () => {
        const { Door } = build(`class Price { call() {} } ${machineWith('@Stage() price!: Price;')}`);
        const error = definitionErrorOf(() => engineWith().link(Door));
        expect(placesOf(error)).to.deep.equal(['missing_service at members.price']);
        expect(error.message).to.match(/use: TheClass.*standard decorators/);
      });

      it('say that @IsStateOf needs legacy decorators', () => {
        const source = `${machineWith('')} class Row { @IsStateOf(Door) state; }`;
        expect(() => build(source)).to.throw('@IsStateOf needs "experimentalDecorators"');
      });
    });
  }

  it('warn of a condition that @Done cannot see', async () => {
    const { Door } = STANDARD_BUILDS.esbuild(machineWith('@Done() end; @Done() isBig = (n) => n > 9;'));
    const warned = once(process, 'warning');
    engineWith().link(Door);
    expect((await warned)[0].message).to.contain('Door.isBig: @Done ignores a condition in a property');
  });
});
