import { expect } from 'chai';
import {
  Engine,
  fail,
  Flow,
  From,
  Machine,
  ManualClock,
  PlugWith,
  Runner,
  Stage,
  State,
  Stepwise,
  Switch,
} from 'stemflow';
import { Wizard, Workflow } from 'stemflow';
import { container } from 'tsyringe';
import { gate } from '../support/actor-rig';
import { definitionErrorOf, placesOf } from '../support/definition-problems';
import { onEachStore, rejected } from '../support/store-rig';
import { until } from '../support/wait';
import { Airline, Trip } from '../types/cases/trip';

/** An engine whose airline notes the keys that it is given. It answers `book` with what `seat` gives. */
function withAirline(seat: (signal: AbortSignal) => unknown = () => '1A') {
  const [booked, released] = [[], []];
  const services = container.createChildContainer().register(Airline as any, {
    useValue: {
      book: async (_, { key, signal }) => (booked.push(key), seat(signal)),
      release: async (key) => void released.push(key),
    },
  });
  const engine = new Engine({ container: services, tenantId: 'acme', freeze: true, clock: new ManualClock() });
  return { engine, services, booked, released };
}

const OSLO = { context: { city: 'Oslo' } };
const ATLANTIS = { context: { city: 'Atlantis' } };

describe('a class with an invocation, in an actor', () => {
  it('hands the last packet to onDone', async () => {
    const { engine, released } = withAirline();
    const { context } = await (await engine.spawn(Trip, OSLO)).waitFor('booked');
    expect([context, released]).to.eql([{ city: 'Oslo', seat: '1A', room: 7 }, []]);
  });

  it("compensates with the stage's key before onError", async () => {
    const { engine, booked, released } = withAirline();
    await (await engine.spawn(Trip, ATLANTIS)).waitFor('failed');
    expect(released).to.eql(booked).and.have.length(1);
  });

  it('aborts and compensates the running stage when an event leaves the state', async () => {
    const began = gate();
    const { engine, booked, released } = withAirline(
      (signal) =>
        new Promise((_, reject) => (signal.addEventListener('abort', () => reject(signal.reason)), began.open())),
    );
    const trip = await engine.spawn(Trip, OSLO);
    await began.passed;
    await trip.send('cancel');
    await until(() => released.length > 0);
    expect([trip.runtime.currentState, released]).to.eql(['cancelled', booked]);
  });

  it("runs a subclass's overrides of a stage and of its compensation, and leaves the base as it was", async () => {
    const undone = [];
    class Upgraded extends Trip {
      override async flight(plan) {
        return { ...plan, seat: 'first' };
      }
      override async releaseFlight(_, seated) {
        undone.push(seated.seat);
      }
    }
    const { engine, released } = withAirline();
    await (await engine.spawn(Upgraded, ATLANTIS)).waitFor('failed');
    expect([undone, released]).to.eql([['first'], []]);
    await (await engine.spawn(Trip, ATLANTIS)).waitFor('failed');
    expect([undone, released.length]).to.eql([['first'], 1]);
  });

  it("takes a subclass's own invoke and compensate in place of the base's", async () => {
    const undone = [];
    @Machine({ id: 'trip', initial: 'booking' })
    class Rerouted extends Trip {
      @State({ invoke: { route: ['flight', 'hotel'], input: 'inCapitals', onError: { to: 'booked' } } }) booking;
      @Stage({ compensate: 'note' }) override flight(plan, step) {
        return super.flight(plan, step);
      }
      inCapitals({ city }) {
        return { city: city.toUpperCase() };
      }
      note(plan, seated) {
        undone.push([plan, seated]);
      }
    }
    const { engine, released } = withAirline();
    await (await engine.spawn(Rerouted, ATLANTIS)).waitFor('booked');
    expect([undone, released]).to.eql([[[{ city: 'ATLANTIS' }, { city: 'ATLANTIS', seat: '1A' }]], []]);
  });

  it('compensates an injected stage, and one of an included flow, each with a method of its own class', async () => {
    const undone = [];
    class Reserve {
      call(order) {
        return { ...order, held: 3 };
      }
    }
    @Flow({ id: 'payment', route: ['charge'] })
    class Payment extends Workflow {
      readonly name = 'payment';
      @Stage({ compensate: 'undo' }) charge() {}
      undo(_, result) {
        undone.push([this.name, result]);
      }
    }
    @Machine({ id: 'order', initial: 'placing' })
    class Order extends Workflow {
      readonly name = 'order';
      @State({ invoke: { route: ['reserve', 'pay', 'ship'], onError: { to: 'failed' } } }) placing;
      @State() failed;
      @Stage({ use: Reserve, compensate: 'undo' }) reserve;
      @From(Payment) pay;
      @Stage() ship() {
        return fail('no courier');
      }
      undo(_, result) {
        undone.push([this.name, result]);
      }
    }
    await (await withAirline().engine.spawn(Order)).waitFor('failed');
    expect(undone).to.eql([
      ['payment', { held: 3 }],
      ['order', { held: 3 }],
    ]);
  });

  it("runs in a wizard's step", async () => {
    @Stepwise({ id: 'signup' })
    class Signup extends Wizard {
      @State() company;
      @State({ invoke: { route: 'lookUp', onDone: { to: 'confirm', action: 'fill' } } }) checking;
      @State() confirm;
      @State({ type: 'final' }) welcome;
      @Stage() async lookUp({ vat }) {
        return `Company ${vat}`;
      }
      fill(_, { payload }) {
        return { name: payload };
      }
    }
    const signup = await withAirline().engine.spawn(Signup);
    await signup.send('next', { vat: 'NO1' });
    expect((await signup.waitFor('confirm')).context).to.eql({ vat: 'NO1', name: 'Company NO1' });
  });
});

onEachStore('a class with an invocation', (rig) => {
  async function withRunner(workflow, use) {
    const { engine, ...airline } = withAirline();
    const runner = await Runner.open({ engine, store: rig.database.store(), workflows: [workflow] });
    try {
      await runner.work();
      await use((executionId) => runner.execution(workflow, { tenantId: 'acme', executionId }), airline);
    } finally {
      await runner.close();
    }
  }

  it('books one trip, and compensates another that fails', () =>
    withRunner(Trip, async (named, { booked, released }) => {
      await named('good').start(OSLO);
      expect(await named('good').result({ timeout: '45s' })).to.eql({ city: 'Oslo', seat: '1A', room: 7 });
      await named('bad').start(ATLANTIS);
      await named('bad').result({ timeout: '45s' });
      expect([(await named('bad').get()).currentState, released]).to.eql(['failed', [booked[1]]]);
    }));

  it("gives a flow's packet as its result, and compensates a flow that fails", () => {
    const undone = [];
    @Flow({ id: 'halve', route: ['parse', 'halve'] })
    class Halve extends Workflow {
      @Stage({ compensate: 'undo' }) parse(text) {
        return Number(text);
      }
      @Stage() halve(n) {
        return n % 2 === 0 ? n / 2 : fail('odd');
      }
      undo(text, n) {
        undone.push([text, n]);
      }
    }
    return withRunner(Halve, async (named) => {
      await named('even').start({ input: '8' });
      await named('odd').start({ input: '7' });
      expect(await named('even').result({ timeout: '45s' })).to.equal(4);
      expect((await rejected(named('odd').result({ timeout: '45s' }), 'action_failed')).reason).to.equal('odd');
      expect(undone).to.eql([['7', 7]]);
    });
  });
});

describe('a faulty invocation in a class', () => {
  it('is reported at the member that holds the fault', () => {
    const error = definitionErrorOf(() => {
      @Machine({ id: 'm', initial: 'one' })
      class Faulty extends Workflow {
        @State({ invoke: { route: ['slow', 'missing'], onDone: { to: 'many' } } }) one;
        @State({ invoke: [{ route: 'typo' }, { route: ['pick', 'around'], onError: { to: 'nowhere' } }] }) many;
        @Stage({ timeout: 'soon' }) slow() {}
        @Stage({ cuont: 2 }) typo() {}
        @Switch({ a: ['inner', 'absent'] }) pick() {}
        @Stage({ count: 0 }) inner() {}
        @PlugWith({ route: ['gone'], use: 'plug' }) around;
      }
      return Faulty;
    });
    expect(placesOf(error)).to.have.members([
      'unknown_member at states.one.invoke.route[1]',
      'bad_duration at members.slow.timeout',
      'unknown_option at members.typo.cuont',
      'unknown_member at members.pick.a[1]',
      'bad_option at members.inner.count',
      'unknown_member at members.around.route[0]',
      'unknown_state at states.many.invoke[1].onError.to',
    ]);
  });

  it('has a hint for a compensation, an input or a hook that names no method', () => {
    const { problems } = definitionErrorOf(() => {
      @Machine({ id: 'm', initial: 'one' })
      class Faulty extends Workflow {
        @State({ invoke: { route: ['book'], input: 'frist', onDone: { action: 'kepe' } } }) one;
        @Stage({ compensate: 'relaese' }) book() {}
        @Stage({ compensate: 'arrow' }) spare() {}
        arrow = () => undefined;
        first() {}
        keep() {}
        release() {}
      }
      return Faulty;
    });
    expect(problems.map(({ path, message }) => `${path}: ${message}`)).to.have.members([
      "states.one.invoke.input: no method 'frist'. Did you mean 'first'?",
      "states.one.invoke.onDone.action: no method 'kepe'. Did you mean 'keep'?",
      "members.book.compensate: no method 'relaese'. Did you mean 'release'?",
      "members.spare.compensate: no method 'arrow'. A property that holds an arrow function does not count: write a method.",
    ]);
  });

  it('is reported when it has no route, or is no object', () => {
    const error = definitionErrorOf(() => {
      @Machine({ id: 'm', initial: 'one' })
      class Faulty extends Workflow {
        @State({ invoke: { onDone: { to: 'two' } } }) one;
        @State({ invoke: 'book' }) two;
        @Stage() book() {}
      }
      return Faulty;
    });
    expect(error.problems.map(({ keys }) => keys.slice(0, 3).join('.'))).to.eql([
      'states.one.invoke',
      'states.two.invoke',
    ]);
  });
});
