import { expect } from 'chai';
import { Engine, Event, Machine, Stage, State, Switch, Workflow } from 'stemflow';
import { container, inject, injectable } from 'tsyringe';
import { contextAfter, engineWith } from '../../support/context-after';
import { definitionErrorOf, placesOf } from '../../support/definition-problems';

class Rates {
  rate = 2;
}

@injectable()
class PriceStage {
  constructor(private readonly rates: Rates) {}
  call(cart) {
    return { ...cart, total: 10 * this.rates.rate };
  }
}

@Machine({ id: 'order', initial: 'cart' })
class Order extends Workflow {
  constructor(
    private readonly rates: Rates,
    @inject('currency') private readonly currency: string,
  ) {
    super();
  }
  @State({ route: ['price', 'ship'] }) cart!: State;
  @Event({ action: 'label' }) quote!: Event;
  @Stage() price!: PriceStage;
  @Stage({ use: 'shipping' }) ship!: (cart: object) => object;
  label() {
    return { label: `${this.rates.rate} ${this.currency}`, ownsStage: this.price instanceof PriceStage };
  }
}

const post = (cart) => ({ ...cart, by: 'post' });
const QUOTED = { total: 20, by: 'post', label: '2 EUR', ownsStage: true };
const quoted = (engine, definition = Order) => contextAfter(engine, definition, 'quote');

describe('injection', () => {
  let services;
  beforeEach(() => {
    services = container
      .createChildContainer()
      .register('currency', { useValue: 'EUR' })
      .register('shipping', { useValue: post });
  });

  it('fills the constructors of workflows and stages, and properties by class or token', () => {
    expect(quoted(engineWith(services))).to.deep.equal(QUOTED);
  });

  it('uses the root container by default', () => {
    const token = Symbol('sorter');
    container.register(token, { useValue: () => 'left' });
    @Machine({ id: 'belt', initial: 'running' })
    class Belt extends Workflow {
      @State({ route: 'sort' }) running!: State;
      @Event({}) tick!: Event;
      @Switch({ left: 'mark', right: [] }, { use: token }) sort!: () => string;
      @Stage() mark() {
        return { side: 'left' };
      }
    }
    expect(contextAfter(new Engine({ tenantId: 'acme', freeze: true }), Belt, 'tick')).to.deep.equal({ side: 'left' });
  });

  class Courier {
    by = 'courier';
    call(cart) {
      return { ...cart, by: this.by };
    }
  }
  for (const [what, provider] of Object.entries({
    'an object with call': { useValue: new Courier() },
    'a class as a value': { useValue: Courier },
    'a class provider': { useClass: Courier },
    'a factory': { useFactory: () => new Courier() },
  })) {
    it(`takes ${what} under a token`, () => {
      expect(quoted(engineWith(services.register('shipping', provider))).by).to.equal('courier');
    });
  }

  it("gives an undecorated subclass the services of its base's constructor", () => {
    class Child extends Order {}
    class Grandchild extends Child {}
    expect(quoted(engineWith(services), Grandchild)).to.deep.equal(QUOTED);
  });

  it("keeps a subclass's own constructor apart from its base's", () => {
    @Machine({ id: 'yen', initial: 'cart' })
    class Yen extends Order {
      constructor(@inject('yenRates') rates: Rates) {
        super(rates, 'JPY');
      }
    }
    const engine = engineWith(services.register('yenRates', { useValue: { rate: 9 } }));
    expect([quoted(engine, Yen).label, quoted(engine).label]).to.deep.equal(['9 JPY', '2 EUR']);
  });

  it('resolves the workflow and its stages once per engine', () => {
    const made = [];
    for (const type of [Order, PriceStage])
      services.afterResolution(type, () => made.push(type), { frequency: 'Always' });
    const engine = engineWith(services);
    expect(made).to.deep.equal([]);
    engine.link(Order);
    expect(made).to.deep.equal([Order, PriceStage]);
    quoted(engine);
    quoted(
      engine,
      class extends Order {
        price = new Courier();
      },
    );
    quoted(engine);
    expect(made).to.have.length(2);
    quoted(engineWith(services));
    expect(made).to.have.length(4);
  });

  it('takes a fake for a service or for a whole stage', () => {
    services.register(Rates, { useValue: { rate: 5 } });
    expect(quoted(engineWith(services))).to.include({ total: 50, label: '5 EUR' });
    services.register(PriceStage, { useValue: { call: () => ({ total: 0 }) } });
    expect(quoted(engineWith(services))).to.include({ total: 0 });
  });

  it('takes a workflow object that was made by hand, even a frozen one', () => {
    services.registerInstance(Order, Object.freeze(new Order({ rate: 7 }, 'CHF')));
    expect(quoted(engineWith(services))).to.include({ total: 20, label: '7 CHF' });
  });

  describe('in a scoped engine', () => {
    const withRate = (rate) => services.createChildContainer().register(Rates, { useValue: { rate } });

    it("uses the child's services, falls back on the parent's, and leaves the parent engine as it was", () => {
      const engine = engineWith(services);
      engine.link(Order);
      expect(quoted(engine.scoped(withRate(3)))).to.deep.equal({ ...QUOTED, total: 30, label: '3 EUR' });
      expect(quoted(engine)).to.deep.equal(QUOTED);
    });

    it('goes on with a runtime that another engine started, and keeps the options', () => {
      const engine = engineWith(services);
      const { runtime } = engine.sync.init(Order, { context: {} });
      const { context } = engine.scoped(withRate(3)).sync.handleEvent(runtime, 'quote').runtime;
      expect(context).to.include({ total: 30 });
      expect(Object.isFrozen(context)).to.equal(true);
    });

    it('runs its own stages even when the workflow object is a shared singleton', () => {
      const engine = engineWith(services.registerSingleton(Order));
      expect([quoted(engine).total, quoted(engine.scoped(withRate(3))).total]).to.deep.equal([20, 30]);
    });
  });

  describe('of what is missing', () => {
    it('fails at link time with every problem, naming the workflow and the members', () => {
      const error = definitionErrorOf(() => engineWith().link(Order));
      expect(placesOf(error)).to.deep.equal(['missing_service at ', 'missing_service at members.ship']);
      expect(error.message)
        .to.match(/Order: .*"currency"/)
        .and.match(/Order\.ship: .*'shipping'/);
    });

    it('makes init reject where nothing was linked first', async () => {
      const thrown = await engineWith()
        .init(Order)
        .catch((error) => error);
      expect(thrown).to.include({ name: 'DefinitionError', workflow: 'Order' });
    });

    it("names the member whose stage's constructor throws, and keeps the cause", () => {
      const cause = new Error('no price list');
      services.register(PriceStage, {
        useFactory: () => {
          throw cause;
        },
      });
      expect(definitionErrorOf(() => engineWith(services).link(Order))).to.include({
        message: 'Order.price: no price list',
        cause,
      });
    });

    it('refuses a service that cannot be called', () => {
      const error = definitionErrorOf(() =>
        engineWith(services.register('shipping', { useValue: { run: post } })).link(Order),
      );
      expect(error.message).to.match(/^Order\.ship: expected a function, or an object or class with a call\(\) method/);
    });

    it('links once the service has been registered, also with a singleton workflow', () => {
      const late = container.createChildContainer().register('currency', { useValue: 'EUR' }).registerSingleton(Order);
      const engine = engineWith(late);
      expect(placesOf(definitionErrorOf(() => engine.link(Order)))).to.deep.equal(['missing_service at members.ship']);
      late.register('shipping', { useValue: post });
      expect(quoted(engine)).to.deep.equal(QUOTED);
    });
  });

  describe('into a data spec', () => {
    const spec = {
      id: 'order',
      profile: 'fsm',
      initialState: 'cart',
      states: {
        cart: {
          route: [
            ['stage', 'price'],
            ['stage', 'shipping'],
          ],
        },
      },
      transitions: { quote: {} },
    };

    it('takes each name as a token', () => {
      services.register('price', { useClass: PriceStage });
      expect(quoted(engineWith(services), spec)).to.deep.equal({ total: 20, by: 'post' });
    });

    it('names the place of each missing token', () => {
      expect(placesOf(definitionErrorOf(() => engineWith().link(spec)))).to.deep.equal([
        'missing_service at states.cart.route[0]',
        'missing_service at states.cart.route[1]',
      ]);
    });
  });
});
