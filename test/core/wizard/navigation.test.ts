import { expect } from 'chai';
import { errorOf, idle } from '../../support/flat-rig';
import { inBothForms } from '../../support/wizard-rig';

const ABC = { a: {}, b: {}, c: {} };
const yes = () => true;

inBothForms('moving through a wizard', (start) => {
  for (const [by, setup, order] of [
    ['declaration', { states: ABC }, 'a b c'],
    ['stepNumber', { states: { a: { stepNumber: 10 }, b: { stepNumber: 9 }, c: { stepNumber: 0 } } }, 'c b a'],
    ['steps', { states: { ...ABC, a: { stepNumber: 1 } }, options: { steps: ['b', 'c', 'a'] } }, 'b c a'],
  ]) {
    it(`orders the steps by ${by}`, async () => {
      const rig = await start(setup);
      expect(`${rig.runtime.currentState} ${await rig.walk('next', 'next')}`).to.equal(order);
    });
  }

  it('offers next, then both, then back, and refuses the rest', async () => {
    const rig = await start({ states: ABC });
    expect(rig.view().availableEvents).to.deep.equal(['next']);
    errorOf(await rig.send('back'), 'not_allowed');
    await rig.walk('next');
    expect(rig.view().availableEvents).to.deep.equal(['back', 'next']);
    await rig.walk('next');
    expect(rig.view().availableEvents).to.deep.equal(['back']);
    errorOf(await rig.send('next'), 'not_allowed');
  });

  it('offers next on a last step with work, runs it and stays', async () => {
    const rig = await start({ states: { a: {}, b: { action: 'work', entry: 'enter' } }, code: idle('work', 'enter') });
    expect(await rig.walk('next', 'next', 'next', 'back')).to.equal('b b b a');
    expect(rig.calls).to.deep.equal(['enter', 'work', 'work']);
  });

  it('is done at a final step', async () => {
    const rig = await start({ states: { a: {}, b: { type: 'final' } } });
    await rig.walk('next');
    expect(rig.view()).to.deep.include({ done: true, modifiable: false, availableEvents: [] });
  });

  it('starts at initial, with nothing behind', async () => {
    const rig = await start({ states: ABC, options: { initial: 'b' } });
    expect(rig.view()).to.deep.include({ currentState: 'b', availableEvents: ['next'] });
  });

  it('skips a step both ways, and asks again with new input', async () => {
    const rig = await start({ states: { ...ABC, b: { skipIf: 'short' } }, code: { short: async (c) => c.short } });
    expect((await rig.send('next', { short: true })).runtime.currentState).to.equal('c');
    expect((await rig.send('back', { short: false })).runtime.currentState).to.equal('a');
    expect(await rig.walk('next')).to.equal('b');
  });

  it('starts past a skipped first step, without entering it', async () => {
    const states = { ...ABC, a: { skipIf: ['no', 'yes'], entry: 'enter' } };
    const rig = await start({ states, code: { yes, ...idle('no', 'enter') } });
    expect(rig.view()).to.deep.include({ currentState: 'b', availableEvents: ['next'] });
    expect(rig.calls).not.to.include('enter');
  });

  it('stays when every later step is skipped', async () => {
    const rig = await start({ states: { ...ABC, c: { skipIf: 'yes' } }, code: { yes } });
    expect(await rig.walk('next', 'next', 'back')).to.equal('b b a');
  });

  it('starts at the last step when all are skipped', async () => {
    const rig = await start({ states: { a: { skipIf: 'yes' }, b: { skipIf: 'yes' } }, code: { yes } });
    expect(rig.runtime.currentState).to.equal('b');
  });

  it('retraces jumps, also after a restore', async () => {
    const rig = await start({ states: ABC, events: { leap: { from: 'a', to: 'c' }, edit: { from: 'c', to: 'b' } } });
    expect(rig.view().availableEvents).to.deep.equal(['next', 'leap']);
    await rig.walk('leap', 'edit');
    rig.reload();
    expect(await rig.walk('back', 'back')).to.equal('c a');
  });

  it('returns from a state that lies off the path', async () => {
    const rig = await start({ states: ABC, options: { steps: ['a', 'b'] }, events: { help: { to: 'c' } } });
    await rig.walk('next', 'help');
    errorOf(await rig.send('next'), 'not_allowed');
    expect(await rig.walk('back')).to.equal('b');
  });

  it('branches where next is redeclared, and otherwise keeps the order', async () => {
    const events = { next: { from: 'a', to: 'c', if: 'fast' } };
    const rig = await start({ states: ABC, events, code: { fast: (c) => c.fast } });
    expect(await rig.walk('next', 'next', 'back', 'back')).to.equal('b c b a');
    expect((await rig.send('next', { fast: true })).runtime.currentState).to.equal('c');
    expect(await rig.walk('back')).to.equal('a');
  });

  it('applies the guard and action of a next with no target to every step', async () => {
    const events = { next: { unless: 'shut', action: 'log' } };
    const rig = await start({ states: ABC, events, code: { shut: (c) => c.shut, ...idle('log') } });
    await rig.walk('next');
    errorOf(await rig.send('next', { shut: true }), 'guard_rejected');
    expect(rig.calls).to.deep.equal(['shut', 'log', 'shut']);
  });

  it('cuts the path at the target of a redeclared back', async () => {
    const rig = await start({ states: ABC, events: { back: { from: 'c', to: 'a' } } });
    expect(await rig.walk('next', 'next', 'back')).to.equal('b c a');
    expect(rig.view().availableEvents).to.deep.equal(['next']);
  });

  it('keeps the path when a redeclared back stays', async () => {
    const events = { edit: { to: 'b' }, back: { from: 'b', if: 'hold' } };
    const rig = await start({ states: ABC, events, code: { hold: (c) => c.hold } });
    await rig.walk('next', 'next', 'edit');
    await rig.send('back', { hold: true });
    expect((await rig.send('back', { hold: false })).runtime.currentState).to.equal('c');
  });

  for (const [how, passing] of [
    ['always', { always: { to: 'c' } }],
    ['a raised next', { entry: 'onwards' }],
  ]) {
    const code = { onwards: (_, step) => step.raise('next') };

    it(`goes back over a step that was left at once by ${how}`, async () => {
      const rig = await start({ states: { ...ABC, b: passing }, code });
      expect(await rig.walk('next', 'back')).to.equal('c a');
    });

    it(`has nothing behind when the first step was left at once by ${how}`, async () => {
      const rig = await start({ states: { b: passing, c: {} }, code });
      expect(rig.view()).to.deep.include({ currentState: 'c', availableEvents: [] });
    });
  }

  it('adds nothing to the path when a step sends the user straight back', async () => {
    const rig = await start({ states: { ...ABC, c: { always: { to: 'b' } } } });
    expect(await rig.walk('next', 'next', 'back')).to.equal('b b a');
  });
});
