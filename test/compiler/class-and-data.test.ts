import { expect } from 'chai';
import { Composer, DeadEnd, Done, Flow, From, Goto, GotoPoint, PlugWith, Stage, Switch, Tbd } from 'stemflow';
import { compileSpec, Engine, Event, loadSpec, Machine, State, Workflow } from 'stemflow';
import { container } from 'tsyringe';
import { definitionErrorOf, placesOf } from '../support/definition-problems';

describe('a class and the same workflow as data', () => {
  it('compile to equal IR for a flow with all ten primitives', () => {
    @Flow({ id: 'all', route: ['top', 'parse', 'kind', 'again', 'audit', 'batch', 'out'] })
    class All extends Workflow {
      @GotoPoint() top;
      @Stage({ count: 2, retry: 3, timeout: '1s', opts: { a: 1 } }) parse() {}
      @Switch({ bad: ['drop'], good: ['later'] }) kind() {}
      @DeadEnd() drop;
      @Tbd() later;
      @Goto({ to: 'top' }) again() {}
      @PlugWith({ route: ['inner'], use: 'audit' }) audit;
      @From({ id: 'inner', profile: 'flow', route: [] }) inner;
      @Composer({ memo: [], flush: 'rest' }) batch() {}
      @Done() out() {}
      rest() {}
    }
    const data = loadSpec(`
      id: all
      profile: flow
      routing: { out: out, again: again, kind: kind }
      route:
        - [goto_point, top]
        - [stage, parse, { opts: { a: 1 }, timeout: 1000, retry: { attempts: 3 }, count: 2 }]
        - [switch, kind, { bad: [dead_end, drop], good: [[tbd, later]] }]
        - [goto, again, { to: top }]
        - [plug_with, audit, [from, inner]]
        - [composer, batch, { memo: [], flush: rest }]
        - [done, out]`);
    expect(compileSpec(data)).to.deep.equal(compileSpec(All.spec()));
  });

  it('compile to equal IR for a machine', () => {
    @Machine({ id: 'door', initial: 'shut' })
    class Door extends Workflow {
      @State({ route: ['look'], triggers: ['push'] }) shut;
      @State({ type: 'final', entry: 'look' }) open;
      @Event({ from: 'shut', to: 'open', if: 'isFree' }) push;
      @Stage() look() {}
      isFree() {}
    }
    const data = {
      id: 'door',
      profile: 'fsm',
      initialState: 'shut',
      states: { shut: { route: ['stage', 'look'], triggers: 'push' }, open: { type: 'final', entry: ['look'] } },
      transitions: { push: { from: ['shut'], to: 'open', if: 'isFree' } },
    };
    expect(compileSpec(data)).to.deep.equal(compileSpec(Door.spec()));
  });

  it('compile to equal IR for invocations and compensations', () => {
    @Machine({ id: 'trip', initial: 'booking' })
    class Trip extends Workflow {
      @State({
        invoke: { route: ['flight', 'kind'], input: 'plan', onDone: { to: 'telling' }, onError: [{ if: 'plan' }] },
      })
      booking;
      @State({ invoke: [{ route: 'mail' }, { route: ['mail'], onDone: { action: 'plan' } }] }) telling;
      @Stage({ retry: 2, compensate: 'release' }) flight() {}
      @Switch({ far: ['hotel'], near: [] }) kind() {}
      @Stage({ use: 'hotels', compensate: 'release' }) hotel;
      @Stage() mail() {}
      plan() {}
      release() {}
    }
    const data = loadSpec(`
      id: trip
      profile: fsm
      initialState: booking
      routing: { kind: kind }
      states:
        booking:
          invoke:
            - route:
                - [stage, flight, { compensate: release, retry: { attempts: 2 } }]
                - [switch, kind, { far: [stage, hotel, { compensate: release }], near: [] }]
              input: plan
              onDone: [{ to: telling }]
              onError: { if: plan }
        telling:
          invoke:
            - { route: [stage, mail] }
            - { route: [stage, mail], onDone: { action: plan } }`);
    const ir = compileSpec(Trip.spec());
    expect(compileSpec(data)).to.deep.equal(ir);
    expect(ir.states.map(({ invoke }) => invoke.length)).to.deep.equal([1, 2]);
  });
});

describe('a name in a data spec', () => {
  const route = ['function', 'object', 'class', 'classAsValue'].map((name) => ['stage', name]);
  const spec = { id: 'f', profile: 'flow', route };
  class Append {
    mark = 'c';
    call(text) {
      return text + this.mark;
    }
  }

  it('is a token that holds a function, or an object or class with call', async () => {
    const services = container
      .createChildContainer()
      .register('function', { useValue: (text) => `${text}f` })
      .register('object', { useValue: { mark: 'o', call: Append.prototype.call } })
      .register('class', { useClass: Append })
      .register('classAsValue', { useValue: Append });
    expect(await new Engine({ container: services, freeze: true }).flow(spec).call('')).to.equal('focc');
  });

  it('is reported with all others that are missing or hold no code', () => {
    const services = container.createChildContainer().register('object', { useValue: {} });
    const error = definitionErrorOf(() => new Engine({ container: services, freeze: true }).flow(spec));
    expect(placesOf(error)).to.deep.equal([0, 1, 2, 3].map((index) => `missing_service at route[${index}]`));
  });
});
