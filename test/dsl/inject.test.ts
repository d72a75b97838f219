import { expect } from 'chai';
import 'stemflow';
import { container } from 'tsyringe';
import { buildWithEsbuild, buildWithTypeScript, STANDARD_BUILDS } from '../support/build-source';
import { contextAfter, engineWith } from '../support/context-after';
import { definitionErrorOf, placesOf } from '../support/definition-problems';

const machine = (inject?: string) => `@Machine({ id: 'bill', initial: 'open', ${inject ? `inject: ${inject}` : ''} })`;

const billWith = (inject?: string, more = '') => `
  class Bank { name = 'bank'; }
  ${machine(inject)}
  export class Bill extends Workflow {
    constructor(private bank: any, private currency: string, private fee = 1) { super(); }
    @State() open!: State;
    @Event({ action: 'note' }) pay!: Event;
    note() { return { text: [this.bank.name, this.currency, this.fee].join() }; }
  }
  ${more}`;

const BOTH = "[Bank, 'currency']";

const services = () =>
  container.createChildContainer().registerInstance('currency', 'EUR').registerInstance(Symbol.for('other'), 'USD');
const textOf = (type, from = services()) => contextAfter(engineWith(from), type, 'pay').text;

const BUILDS = {
  'legacy decorators and type metadata': buildWithTypeScript,
  'legacy decorators and no type metadata': buildWithEsbuild,
  "TypeScript's standard decorators": STANDARD_BUILDS.TypeScript,
  "esbuild's standard decorators": STANDARD_BUILDS.esbuild,
  "SWC's standard decorators": STANDARD_BUILDS['SWC 2023-11'],
};

for (const [mode, build] of Object.entries(BUILDS)) {
  describe(`inject, with ${mode}`, () => {
    it('fills the constructor from classes, strings, symbols and delayed classes', () => {
      expect(textOf(build(billWith(BOTH)).Bill)).to.equal('bank,EUR,1');
      const source = billWith("[delay(() => Late), Symbol.for('other')]", "class Late { name = 'late'; }");
      expect(textOf(build(source).Bill)).to.equal('late,USD,1');
    });

    it("serves the container's own resolve", () => {
      expect(services().resolve(build(billWith(BOTH)).Bill)).to.include({ currency: 'EUR' });
    });

    it('is no part of the spec or its hash', () => {
      expect(build(billWith(BOTH)).Bill.artifact()).to.deep.equal(build(billWith()).Bill.artifact());
    });

    it('goes to a subclass with the constructor, unless that has a list or a constructor of its own', () => {
      const subclasses = `
        export class Bare extends Bill {}
        ${machine()} export class Same extends Bill { @State() extra!: State; }
        ${machine("[Bank, Symbol.for('other')]")} export class Other extends Bill {}
        ${machine()} export class Fixed extends Bill { constructor() { super(new Bank(), 'CHF'); } }
        ${machine("['currency']")} export class Fewer extends Bill { constructor(c) { super({ name: c }, c); } }
        ${machine('[]')} export class Preset extends Bill { constructor(c = 'GBP') { super(new Bank(), c); } }`;
      const { Bare, Same, Other, Fixed, Fewer, Preset, Bill } = build(billWith(BOTH, subclasses));
      expect([Bare, Same, Other, Fixed, Fewer, Preset, Bill].map((type) => textOf(type))).to.deep.equal([
        'bank,EUR,1',
        'bank,EUR,1',
        'bank,USD,1',
        'bank,CHF,1',
        'EUR,EUR,1',
        'bank,GBP,1',
        'bank,EUR,1',
      ]);
    });

    it('is asked of a subclass with another constructor, which a factory can still build', () => {
      const { Own } = build(
        billWith(BOTH, 'export class Own extends Bill { constructor(a, b, c) { super(a, b, c); } }'),
      );
      expect(definitionErrorOf(() => textOf(Own)).message).to.match(/parameter 1 of Own .*inject: \[TheClass\]/);
      const from = services().register(Own, { useFactory: () => new Own({ name: 'mine' }, 'YEN', 2) });
      expect(textOf(Own, from)).to.equal('mine,YEN,2');
    });

    it('is refused when it is too short, for an inherited constructor too', () => {
      for (const source of [billWith('[Bank]'), billWith(BOTH, `${machine('[Bank]')} class Sub extends Bill {}`)])
        expect(definitionErrorOf(() => build(source)).message).to.contain('constructor parameter 2 has no token');
    });

    it('is refused when it is no list of tokens', () => {
      expect(placesOf(definitionErrorOf(() => build(billWith('Bank'))))).to.deep.equal(['bad_option at inject']);
      const error = definitionErrorOf(() => build(billWith('[undefined, new Bank(), () => Bank]')));
      expect(placesOf(error)).to.deep.equal([0, 1, 2].map((index) => `bad_option at inject[${index}]`));
      expect(error.message).to.contain('delay(() => TheClass)');
    });

    it('names a token that nothing is registered for', () => {
      expect(definitionErrorOf(() => textOf(build(billWith("[Bank, 'nope']")).Bill)).message).to.contain('nope');
    });

    it('leaves a service or a stage with services of its own to a factory', () => {
      const needy = 'class Needy { constructor(http) {} call() {} }';
      const stage = `${machine()} export class Staged extends Bill { @Stage({ use: Needy }) price; }`;
      const { Staged } = build(needy + billWith("[Needy, 'currency']", stage));
      const { problems } = definitionErrorOf(() => textOf(Staged));
      expect(problems).to.have.length(2);
      for (const { message } of problems) expect(message).to.match(/Needy.*useFactory/s);
    });
  });
}

describe('inject, beside a parameter decorator', () => {
  it("gives way to the parameter's own token", () => {
    const source = billWith(BOTH).replace('private currency', "@inject(Symbol.for('other')) private currency");
    expect(textOf(buildWithTypeScript(source).Bill)).to.equal('bank,USD,1');
  });
});
