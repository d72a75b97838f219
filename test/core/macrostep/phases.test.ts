import { expect } from 'chai';
import { Allow, ValidateBy } from 'class-validator';
import { componentsForEngine } from 'stemflow';
import { idle, inEveryMode } from '../../support/flat-rig';

const states = {
  a: { route: ['stage', 'routeStage'], action: 'stateAction', exit: 'exitHook' },
  b: { entry: 'entryHook' },
};
const events = {
  go: { from: 'a', to: 'b', payload: 'Input', if: 'guard', action: 'transitionAction', after: 'after' },
};
const breakpoints = [{ on: 'state_enter', value: 'b' }];

/** What can be seen from outside when each of the engine's components runs. */
const TRACES = {
  contextMerge: ['payloadRule'],
  routeStage: ['routeStage'],
  action: ['stateAction'],
  advance: ['guard', 'exitHook', 'transitionAction'],
  entryAction: ['entryHook', 'after'],
  breakpoint: ['breakpoint'],
  projection: ['projection b'],
};

inEveryMode('the phases of a microstep', (start) => {
  it('run in the order that componentsForEngine gives, with none left out and none added', async () => {
    class Input {}
    const validate = () => rig.calls.push('payloadRule') > 0;
    for (const rule of [Allow(), ValidateBy({ name: 'seen', validator: { validate } })]) rule(Input.prototype, 'note');
    const hooks = idle('routeStage', 'stateAction', 'exitHook', 'transitionAction', 'entryHook', 'after');
    const rig = await start({ states, events, breakpoints, classes: { Input }, code: { ...hooks, guard: () => true } });
    rig.engine.on('breakpoint', () => rig.calls.push('breakpoint'));

    await rig.send('go', { note: 'hello' });
    rig.calls.push(`projection ${rig.engine.getState(rig.runtime).currentState}`);

    const described = componentsForEngine(rig.spec).flatMap((component) => component.branches?.a ?? component);
    expect(described.map(({ name }) => name)).to.have.members(Object.keys(TRACES));
    expect(rig.calls).to.eql(described.flatMap(({ name }) => TRACES[name]));
  });
});
