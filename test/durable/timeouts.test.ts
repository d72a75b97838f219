import { expect } from 'chai';
import { gate } from '../support/actor-rig';
import { boom, linesOf, onEachStore, rejected, seenBy } from '../support/store-rig';
import { until } from '../support/wait';

const forEver = () => new Promise(() => undefined);

/** The places where user code can hang. */
const HANGS = {
  handler: (hang) => hang(),
  write: (hang, step) => step.inTransaction(hang),
};

onEachStore('user code that hangs', (rig) => {
  async function hanging(place, setup = {}) {
    const began = gate();
    const hook = (_, step) =>
      step.payload === 'hang' ? place(() => (began.open(step.signal), forEver()), step) : undefined;
    return { ...(await rig.started({ hook, ...setup })), began };
  }

  for (const [name, place] of Object.entries(HANGS)) {
    it(`in a ${name} is aborted by close({ timeout }), and its queued event is kept with no attempt used`, async () => {
      const { runner, one, began } = await hanging(place);
      await runner.work({ onError: expect.fail });
      await one.enqueue('note', 'hang');
      const signal = await began.passed;
      await runner.close({ timeout: 10 });
      expect(signal.reason.code).to.equal('runner_closed');

      const later = await rig.open();
      expect(await later.one.summary())
        .to.include({ queued: 1, trouble: undefined })
        .and.not.have.property('runningSince');
      await later.runner.handleDue();
      expect(await linesOf(later.one)).to.eql(['queue note ok']);
    });

    it(`in a ${name} fails its send after eventTimeout, and holds up no later one`, async () => {
      const { one, began } = await hanging(place, { eventTimeout: '30s' });
      const [hung, next] = [one.send('note', 'hang'), one.send('note', 'next')];
      const signal = await began.passed;
      await rig.clock.advance('30s');
      expect([(await hung).error.code, signal.aborted, (await next).status]).to.eql(['timeout', true, 'ok']);
      expect([await seenBy(one), rig.clock.pending]).to.eql([['next'], 0]);
    });
  }

  it('makes close({ timeout }) reject its send and those that wait behind it', async () => {
    const { runner, one, began } = await hanging(HANGS.handler);
    const sends = [one.send('note', 'hang'), one.send('note', 'next')].map((send) => rejected(send, 'runner_closed'));
    await began.passed;
    const patient = runner.close();
    await Promise.all([patient, runner.close({ timeout: 0 }), ...sends]);
    expect(await linesOf((await rig.open()).one)).to.eql([]);
  });

  it('in afterCommit does not keep close({ timeout }) waiting, and its event stands', async () => {
    const { runner, one, began } = await hanging((hang, step) => step.afterCommit(hang));
    const sent = one.send('note', 'hang');
    const signal = await began.passed;
    await runner.close({ timeout: 0 });
    expect([(await sent).status, signal.aborted]).to.eql(['ok', true]);
  });

  it('shows in the summary and the list, and after eventTimeout is tried again and parked', async () => {
    const { runner, spec, one, began } = await hanging(HANGS.handler, { eventTimeout: '30s', retry: { attempts: 1 } });
    await one.enqueue('note', 'hang');
    await rig.clock.advance(5);
    const handled = runner.handleDue();
    await began.passed;
    expect((await one.summary()).runningSince).to.equal(1_000_005);
    expect((await runner.list(spec)).items[0].runningSince).to.equal(1_000_005);

    await rig.clock.advance('30s');
    await handled;
    const summary = await one.summary();
    expect([summary.trouble.error.code, summary.trouble.retryAt, summary.runningSince]).to.eql([
      'timeout',
      null,
      undefined,
    ]);
  });

  it('changes nothing when it returns after its timeout', async () => {
    const [began, held, ended] = [gate(), gate(), gate()];
    const hook = () => (began.open(), held.passed.finally(ended.open));
    const { engine, one } = await rig.started({ hook, eventTimeout: 10 });
    const heard = [];
    for (const name of ['transition', 'error']) engine.on(name, () => heard.push(name));
    const sent = one.send('go');
    await began.passed;
    await rig.clock.advance(10);
    held.open();
    await Promise.all([sent, ended.passed]);
    expect([(await one.get()).currentState, heard]).to.eql(['a', ['error']]);
  });

  it('is given its pause from the moment that it failed', async () => {
    const hook = () => rig.clock.advance('30s').then(boom);
    const { runner, one } = await rig.started({ hook, retry: { backoff: '1s' } });
    await one.enqueue('note');
    await runner.work();
    await until(async () => (await one.summary()).trouble);
    expect((await one.summary()).trouble).to.include({ attempts: 1, retryAt: 1_031_000 });
  });

  it('needs options that are durations', async () => {
    await rejected(rig.open({ eventTimeout: 'soon' }), 'invalid_argument');
    const { runner } = await rig.open();
    await rejected(runner.close({ timeout: 'soon' }), 'invalid_argument');
    await rejected(runner.close({ timout: 5 }), 'invalid_argument');
    await runner.close('SIGTERM');
  });
});
