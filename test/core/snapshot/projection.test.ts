import { expect } from 'chai';
import { startRig } from '../../support/flat-rig';

describe('getState', () => {
  const setup = {
    states: { a: { ui: { title: 'Cart' } }, b: { modifiable: false }, c: { type: 'final' } },
    events: { locked: { from: 'a', if: 'no' }, go: { from: 'a', to: 'b' }, end: { from: 'b', to: 'c' } },
    code: { no: () => false },
    context: { secret: 1 },
    start: { executionId: 'e' },
  };

  it('lists events by structure alone, runs no handler and leaves out the context', async () => {
    const { engine, runtime, calls } = await startRig(setup);
    expect(engine.getState(runtime)).to.deep.equal({
      executionId: 'e',
      profile: 'fsm',
      currentState: 'a',
      availableEvents: ['locked', 'go'],
      blockedReasons: {},
      breakpointHits: [],
      subscriptions: [],
      ui: { title: 'Cart' },
      modifiable: true,
      done: false,
      errors: [],
      trace: [],
    });
    expect(calls).to.deep.equal([]);
  });

  it('follows the state to the end', async () => {
    const rig = await startRig(setup);
    expect(rig.engine.getState((await rig.send('go')).runtime)).to.include({
      ui: null,
      modifiable: false,
      done: false,
    });
    expect(rig.engine.getState((await rig.send('end')).runtime)).to.deep.include({
      availableEvents: [],
      modifiable: false,
      done: true,
    });
  });

  it('gives a JSON copy, which the caller may change', async () => {
    const rig = await startRig(setup);
    const { runtime } = await rig.send('locked');
    const state = rig.engine.getState(runtime);
    const copy = JSON.parse(JSON.stringify(state));
    expect(copy).to.deep.equal(state);
    state.ui.title = state.errors[0].code = 'changed';
    expect(rig.engine.getState(runtime)).to.deep.equal(copy);
  });
});
