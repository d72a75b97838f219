import { expect } from 'chai';
import { once } from 'node:events';
import { boom, errorOf, inEveryMode } from '../../support/flat-rig';

function errorsOf({ engine }) {
  const errors = [];
  engine.on('error', ({ event, error }) => errors.push([event, error.code, error.message]));
  return errors;
}

inEveryMode('a raised event that does not exist', (start) => {
  const events = { go: { to: 'b', action: 'typo' }, confirm: { from: 'c' }, undone: { action: ['typo', 'boom'] } };
  const typo = (_, { raise }) => (raise('confrim'), raise('confirm'), undefined);

  it('is reported, while the event that raised it stands', async () => {
    const rig = await start({ events, code: { typo, boom } });
    const errors = errorsOf(rig);
    expect((await rig.send('go')).runtime.currentState).to.equal('b');
    expect(errors).to.eql([
      ['confrim', 'unknown_event', "The workflow 'rig' has no event 'confrim'. Did you mean 'confirm'?"],
    ]);
  });

  it('is a warning when nobody listens', async () => {
    const rig = await start({ events, code: { typo, boom } });
    const [[warning]] = await Promise.all([once(process, 'warning'), rig.send('go')]);
    expect(warning).to.include({ name: 'StemflowWarning' }).and.property('message').includes("'confrim'");
  });
});

inEveryMode('an afterCommit callback that fails', (start) => {
  it('is reported under the event whose handler asked for it', async () => {
    const pay = (_, { raise, afterCommit }) => (afterCommit(boom), raise('ship'), undefined);
    const ship = (_, { afterCommit }) => afterCommit(boom);
    const rig = await start({ events: { pay: { action: 'pay' }, ship: { action: 'ship' } }, code: { pay, ship } });
    const errors = errorsOf(rig);
    await rig.send('pay');
    expect(errors.map(([event]) => event)).to.eql(['pay', 'ship']);
  });
});

inEveryMode('an execution whose first entry hook failed', (start) => {
  const setup = { states: { a: { entry: 'boom' } }, events: { go: { to: 'b' } }, code: { boom } };

  it('takes no event, however many are sent and also after a checkpoint', async () => {
    const rig = await start({ ...setup, options: { historyLimit: 1 } });
    for (let count = 0; count < 3; count++)
      expect(errorOf(await rig.send('go'), 'not_allowed').message).to.match(/failed to start/);
    rig.runtime = rig.engine.restore(rig.spec, JSON.stringify(rig.engine.checkpoint(rig.runtime)));
    errorOf(await rig.send('go'), 'not_allowed');
    expect([await rig.face.can(rig.runtime, 'go'), rig.engine.getState(rig.runtime).availableEvents]).to.eql([
      false,
      [],
    ]);
  });

  it('takes no event after a checkpoint of format 1 either', async () => {
    const rig = await start(setup);
    rig.runtime = rig.engine.restore(
      rig.spec,
      JSON.stringify({ ...rig.engine.checkpoint(rig.runtime), format: 1, halt: undefined }),
    );
    errorOf(await rig.send('go'), 'not_allowed');
  });
});
