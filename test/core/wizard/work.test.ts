import { expect } from 'chai';
import { Engine, Stage, State, Stepwise, wait, Wizard } from 'stemflow';
import { boom, errorOf, idle } from '../../support/flat-rig';
import { inBothForms } from '../../support/wizard-rig';

inBothForms("the work of a wizard's steps", (start) => {
  it('runs an action on next alone, unless triggers say otherwise', async () => {
    const rig = await start({
      states: { a: {}, b: { action: 'usual' }, c: { action: 'chosen', triggers: ['enter', 'save', 'back'] } },
      events: { save: {} },
      code: idle('usual', 'chosen'),
    });
    await rig.walk('next', 'save', 'back', 'next', 'next');
    expect(rig.calls.splice(0)).to.deep.equal(['usual', 'chosen']);
    expect(rig.view().availableEvents).to.deep.equal(['back', 'save']);
    await rig.walk('save', 'back');
    expect(rig.calls).to.deep.equal(['chosen', 'chosen']);
  });

  it('runs entry during init, and again on coming back', async () => {
    const code = { count: ({ visits = 0 }) => ({ visits: visits + 1 }) };
    const rig = await start({ states: { a: { entry: 'count' }, b: {} }, code });
    expect(rig.runtime.context.visits).to.equal(1);
    await rig.walk('next', 'back');
    expect(rig.runtime.context.visits).to.equal(2);
  });

  it('fails init when the first entry fails', async () => {
    errorOf((await start({ states: { a: { entry: 'boom' } }, code: { boom } })).started, 'initial_entry_action_failed');
  });

  it('undoes the move, the path and the breakpoints when an entry fails', async () => {
    const options = { breakpoints: [{ on: 'event', value: 'next' }] };
    const rig = await start({ states: { a: {}, b: { entry: 'boom' } }, code: { boom }, options });
    errorOf(await rig.send('next'), 'action_failed');
    expect(rig.view()).to.deep.include({ currentState: 'a', availableEvents: ['next'], breakpointHits: [] });
    expect(rig.view().blockedReasons.next).to.include('boom');
  });

  it('stays while an action waits, and resumes after a restore', async () => {
    const ask = (_, { waiting }) => (waiting ? { after: waiting } : wait('bank', { asked: true }));
    const rig = await start({ states: { a: { action: 'ask' }, b: {} }, code: { ask } });
    expect(await rig.send('next', { x: 1 })).to.include({ status: 'wait', wait: 'bank' });
    rig.reload();
    expect(rig.runtime).to.include({ currentState: 'a', waiting: 'bank' });
    expect(await rig.walk('next')).to.equal('b');
    expect([rig.runtime.waiting, rig.runtime.context]).to.deep.equal([undefined, { x: 1, asked: true, after: 'bank' }]);
  });

  it('completes the move when an entry waits, and waits until an event succeeds', async () => {
    const rig = await start({ states: { a: {}, b: { entry: 'ask' } }, code: { ask: () => wait('mail') } });
    expect((await rig.send('next')).status).to.equal('wait');
    errorOf(await rig.send('next'), 'not_allowed');
    expect(rig.runtime).to.include({ currentState: 'b', waiting: 'mail' });
    expect([await rig.walk('back'), rig.runtime.waiting]).to.deep.equal(['a', undefined]);
  });

  it('records breakpoints on events and on steps entered, and not on those skipped', async () => {
    const breakpoints = [
      { on: 'event', value: 'back' },
      ...['a', 'b', 'c'].map((value) => ({ on: 'state_enter', value })),
    ];
    const rig = await start({
      states: { a: {}, b: { skipIf: 'yes' }, c: {} },
      code: { yes: () => true },
      options: { breakpoints },
    });
    await rig.walk('next', 'back');
    expect(rig.view().breakpointHits.map(({ value }) => value)).to.deep.equal(['a', 'c', 'back', 'a']);
  });

  it("projects the step's ui and the filled-in subscriptions", async () => {
    const options = { subscriptions: ['order:{executionId}', '{tenantId}:all'] };
    const rig = await start({ states: { a: { ui: { title: 'A' } }, b: {} }, options });
    expect(rig.view()).to.deep.include({ ui: { title: 'A' }, subscriptions: ['order:w-1', 'acme:all'] });
    await rig.walk('next');
    expect(rig.view()).to.include({ profile: 'stepwise', ui: null });
  });
});

describe("the order of a wizard's step", () => {
  it('is merge, route, action, advance, entry, breakpoint', () => {
    const add = ({ seen }, name) => ({ seen: [...seen, name] });
    @Stepwise({ id: 'order', breakpoints: [{ on: 'state_enter', value: 'c' }] })
    class Order extends Wizard {
      @State({ route: ['stage'], action: 'act', exit: 'leave' }) a;
      @State({ skipIf: 'hasActed' }) b;
      @State({ entry: 'enter' }) c;
      @Stage() stage(context) {
        return add(context, 'route');
      }
      act(context) {
        return add(context, 'action');
      }
      hasActed({ seen }) {
        return seen.at(-1) === 'action';
      }
      leave(context) {
        return add(context, 'exit');
      }
      enter(context) {
        return add(context, 'entry');
      }
    }
    const { sync } = new Engine({ freeze: true, tenantId: 'acme' });
    const { runtime } = sync.handleEvent(sync.init(Order).runtime, 'next', { seen: ['merge'] });
    expect(runtime.context.seen).to.deep.equal(['merge', 'route', 'action', 'exit', 'entry']);
    expect(runtime.breakpointHits).to.have.lengthOf(1);
  });
});
