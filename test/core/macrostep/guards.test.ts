import { expect } from 'chai';
import { fail, wait } from 'stemflow';
import { boom, errorOf, idle, inEveryMode } from '../../support/flat-rig';

inEveryMode('guards', (start) => {
  const code = { yes: () => true, also: () => 1, no: () => false, ...idle('hook') };

  it('refuse an event by name, before any hook runs', async () => {
    const rig = await start({ events: { go: { to: 'b', if: 'no', before: 'hook' } }, code });
    expect(errorOf(await rig.send('go'), 'guard_rejected').guard).to.equal('no');
    expect([rig.runtime.currentState, rig.calls]).to.deep.equal(['a', ['no']]);
  });

  it('need every if to be true and every unless to be false, and stop at the first objection', async () => {
    const events = { stop: { if: 'yes', unless: ['also', 'no'] }, go: { to: 'b', if: ['yes', 'also'], unless: 'no' } };
    const rig = await start({ events, code });
    expect(errorOf(await rig.send('stop'), 'guard_rejected').message).to.include("'also' said true");
    expect(rig.calls).to.deep.equal(['yes', 'also']);
    expect((await rig.send('go')).runtime.currentState).to.equal('b');
  });

  it('of the event come first, then the first transition that passes is taken', async () => {
    const transitions = [
      { to: 'b', if: 'no' },
      { to: 'c', if: 'also' },
      { to: 'b', if: 'hook' },
    ];
    const rig = await start({ events: { go: { if: 'yes', transitions } }, code });
    expect((await rig.send('go')).runtime.currentState).to.equal('c');
    expect(rig.calls).to.deep.equal(['yes', 'no', 'also']);
  });

  it('of other events and other states do not run', async () => {
    const transitions = [
      { from: 'b', to: 'c', if: 'no' },
      { from: 'a', to: 'b', if: 'yes' },
    ];
    const rig = await start({ events: { other: { if: 'also' }, go: { transitions } }, code });
    await rig.send('go');
    expect(rig.calls).to.deep.equal(['yes']);
  });

  it('are not asked about an event that is not allowed from here, which has another code', async () => {
    const rig = await start({ events: { go: { from: 'b', to: 'c', if: 'no' } }, code });
    errorOf(await rig.send('go'), 'not_allowed');
    expect(rig.calls).to.deep.equal([]);
  });

  it('are asked afresh for each event', async () => {
    const rig = await start({ events: { go: { if: 'asked' } }, code: { asked: (_, { payload }) => payload } });
    const statuses = [];
    for (const answer of [true, false, true, false]) statuses.push((await rig.send('go', answer)).status);
    expect(statuses).to.deep.equal(['ok', 'error', 'ok', 'error']);
  });

  for (const [how, guard] of Object.entries({
    throw: boom,
    'return fail': () => fail('x'),
    'return wait': () => wait('x'),
  })) {
    it(`fail the event when they ${how}, and no later transition is tried`, async () => {
      const transitions = [{ to: 'b', if: 'guard' }, { to: 'c' }];
      const rig = await start({ events: { go: { transitions } }, code: { guard } });
      expect(errorOf(await rig.send('go'), 'action_failed').component).to.equal('guard');
      expect(rig.runtime.currentState).to.equal('a');
    });
  }
});
