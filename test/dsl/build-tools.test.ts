import { expect } from 'chai';
import 'stemflow';
import { container } from 'tsyringe';
import { buildWithEsbuild, buildWithTypeScript } from '../support/build-source';
import { contextAfter, engineWith } from '../support/context-after';
import { definitionErrorOf, placesOf } from '../support/definition-problems';

function orderSource({ parameter = "@inject('currency')", use = '{ use: PriceStage }' } = {}) {
  return `
    class Note {}
    class PriceStage {
      constructor(@inject('rate') private rate: number) {}
      call(cart) { return { ...cart, total: 10 * this.rate }; }
    }
    @Machine({ id: 'order', initial: 'cart' })
    export class Order extends Workflow {
      constructor(${parameter} private currency: string) { super(); }
      @State({ route: 'price' }) cart!: State;
      @State() placed!: State;
      @Event({ from: 'cart', to: 'placed', action: 'label' }) submit!: Event;
      @Event({ payload: Note }) annotate!: Event<Note>;
      @Stage(${use}) price!: PriceStage;
      label() { return { currency: this.currency, quote: this.price.call({}).total }; }
    }
    @Machine({ id: 'gift', initial: 'cart' })
    export class Gift extends Order {}
    export class Free extends Order { price() { return { total: 0 }; } label() {} }
    export class Fixed extends Order { @Stage() price() { return { total: 5 }; } label() {} }
  `;
}

function engine() {
  return engineWith(
    container.createChildContainer().register('rate', { useValue: 2 }).register('currency', { useValue: 'EUR' }),
  );
}

const SUBMITTED = { total: 20, currency: 'EUR', quote: 20 };

for (const [tool, build] of Object.entries({ esbuild: buildWithEsbuild, TypeScript: buildWithTypeScript })) {
  describe(`a class built by ${tool}`, () => {
    for (const useDefineForClassFields of [false, true]) {
      describe(`with useDefineForClassFields ${useDefineForClassFields ? 'on' : 'off'}`, () => {
        let built;
        before(() => (built = build(orderSource(), { useDefineForClassFields })));

        it('gets its services by explicit tokens', () => {
          expect(contextAfter(engine(), built.Order, 'submit')).to.deep.equal(SUBMITTED);
        });

        it("hands its constructor's tokens to a subclass that has no constructor", () => {
          expect(contextAfter(engine(), built.Gift, 'submit')).to.deep.equal(SUBMITTED);
        });

        it("lets a subclass's method override an injected stage", () => {
          expect(contextAfter(engine(), built.Free, 'submit')).to.deep.equal({ total: 0 });
          expect(contextAfter(engine(), built.Fixed, 'submit')).to.deep.equal({ total: 5 });
        });
      });
    }

    it('may name a state with a number', () => {
      const source = `@Machine({ id: 'page', initial: '404' }) export class Page extends Workflow { @State() 404!: State; }`;
      expect(build(source).Page.spec().states).to.have.all.keys('404');
    });
  });
}

describe('a class with no type metadata', () => {
  it('is told which stage needs a token, where TypeScript would have supplied its class', () => {
    const source = orderSource({ use: '' });
    const error = definitionErrorOf(() => engine().link(buildWithEsbuild(source).Order));
    expect(placesOf(error)).to.deep.equal(['missing_service at members.price']);
    expect(error.message).to.match(/^Order\.price: .*\{ use: TheClass \}.*esbuild/);
    const { Order } = buildWithTypeScript(source, { useDefineForClassFields: true });
    expect(contextAfter(engine(), Order, 'submit')).to.deep.equal(SUBMITTED);
  });

  it('is told which constructor parameter needs a token, in a subclass too', () => {
    const { Order, Gift } = buildWithEsbuild(orderSource({ parameter: '' }));
    expect(definitionErrorOf(() => engine().link(Order)).message).to.match(/parameter 1 of Order .*@inject\(token\)/);
    expect(definitionErrorOf(() => engine().link(Gift)).message).to.match(/parameter 1 of Gift .*@inject\(token\)/);
  });
});

describe('a minified class', () => {
  it('has another name, and the same handle, spec, hash and behaviour', () => {
    const { Order } = buildWithEsbuild(orderSource(), { minify: true });
    expect(Order.name).not.to.equal('Order');
    expect(Order.handle()).to.equal('order');
    expect(Order.artifact()).to.deep.equal(buildWithTypeScript(orderSource()).Order.artifact());
    expect(contextAfter(engine(), Order, 'submit')).to.deep.equal(SUBMITTED);
  });
});
