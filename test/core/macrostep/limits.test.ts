import { expect } from 'chai';
import { Engine, Event, Goto, GotoPoint, Machine, State, Workflow } from 'stemflow';
import { errorOf, inEveryMode, startRig } from '../../support/flat-rig';

inEveryMode('limits', (start) => {
  it('allow exactly transitionLimit raised events', async () => {
    const code = { down: (_, { payload, raise }) => payload > 0 && raise('go', payload - 1) };
    const rig = await start({ events: { go: { action: 'down' } }, code, options: { transitionLimit: 5 } });
    expect((await rig.send('go', 5)).status).to.equal('ok');
    expect(errorOf(await rig.send('go', 6), 'limit_exceeded').message).to.include('transitionLimit');
  });

  it('end a loop of eventless transitions with its cycle', async () => {
    const rig = await start({
      states: { b: { always: { to: 'c' } }, c: { always: { to: 'b' } } },
      events: { go: { to: 'b' } },
    });
    expect(errorOf(await rig.send('go'), 'limit_exceeded').message)
      .to.include('b → c')
      .and.include('c → b');
    expect(rig.runtime.currentState).to.equal('a');
  });
});

describe('the default limits', () => {
  @Machine({ id: 'spin', initial: 'a' })
  class Spin extends Workflow {
    @State({ route: ['top', 'again'] }) a!: State;
    @Event() go!: Event;
    @GotoPoint() top!: GotoPoint;
    @Goto({ to: 'top' }) again() {
      return true;
    }
  }

  it('end an endless goto with its cycle', async () => {
    const engine = new Engine({ freeze: true, tenantId: 'acme' });
    const result = await engine.handleEvent((await engine.init(Spin)).runtime, 'go');
    expect(errorOf(result, 'limit_exceeded').message).to.include('1000000').and.include("'again' → 'top'");
  });

  it('end endless raising before the stack does', async () => {
    const rig = await startRig({ events: { go: { action: 'more' } }, code: { more: (_, { raise }) => raise('go') } });
    expect(errorOf(await rig.send('go'), 'limit_exceeded').message)
      .to.include('10000')
      .and.include('(go)');
  });
});
