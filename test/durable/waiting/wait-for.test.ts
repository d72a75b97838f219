import { expect } from 'chai';
import { getEventListeners } from 'node:events';
import { rejectionOf } from '../../support/actor-rig';
import { chart, TWO_REGIONS } from '../../support/chart-rig';
import { isPolling, spiedStore, withoutPoll } from '../../support/spied-store';
import { onEachStore, rejected, upTo } from '../../support/store-rig';
import { until } from '../../support/wait';

onEachStore('waitFor and result', (rig) => {
  /** A second runner, which stands for another process. */
  async function elsewhere(setup = {}) {
    const spy = spiedStore(rig.database.store());
    const polled = () => until(() => spy.named('of').length > 0);
    return { spy, polled, ...(await rig.open({ ...setup, store: spy.store })) };
  }

  it('hear of each commit of this process with no poll', async () => {
    const { runner, one } = await rig.started();
    withoutPoll(runner);
    const waits = [one.waitFor('a'), one.waitFor('b'), one.waitFor(({ context }) => context.seen?.length === 1)];
    const result = one.result();
    await Promise.all([one.send('go'), one.send('note', 1), one.send('note', 2), one.send('end')]);
    const found = (await Promise.all(waits)).map(({ currentState, context }) => [currentState, context.seen]);
    expect(found).to.eql([
      ['a', undefined],
      ['b', undefined],
      ['b', [1]],
    ]);
    expect([await result, isPolling(runner)]).to.eql([{ seen: [1, 2] }, false]);
  });

  it('hear of a cancellation in this process with no poll', async () => {
    const { runner, one } = await rig.started();
    withoutPoll(runner);
    await Promise.all([rejected(one.waitFor('b'), 'not_allowed'), rejected(one.result(), 'cancelled'), one.cancel()]);
  });

  it('sit out an outage, and find in the log a state that was entered and left meanwhile', async () => {
    const spec = chart(
      { first: {}, ...TWO_REGIONS, over: { type: 'final' } },
      { in: { to: 'p' }, end: { to: 'over' } },
    );
    const { one } = await rig.started({ spec: { ...spec, initialState: 'first' } });
    const { spy, polled, one: there } = await elsewhere({ spec: { ...spec, initialState: 'first' } });
    const waits = Promise.all([there.waitFor('b1'), there.waitFor('p'), rejected(there.waitFor('a2'), 'not_allowed')]);
    await polled();
    spy.isDown = true;
    await until(() => spy.failures > 0);
    // Refused events, so that the entry lies beyond the first page of the log.
    await Promise.all(upTo(110).map(() => one.send('nonsense')));
    await Promise.all([one.send('in'), one.send('end')]);
    spy.isDown = false;
    expect((await waits).map(({ currentState }) => currentState)).to.eql(['over', 'over', undefined]);
  });

  it('can begin during an outage, and name it as the cause of a timeout', async () => {
    await rig.started();
    const { spy, one } = await elsewhere();
    spy.isDown = true;
    const [patient, hasty] = [one.waitFor('a'), rejected(one.result({ timeout: '1s' }), 'timeout')];
    await until(() => spy.failures > 2);
    await rig.clock.advance('1s');
    expect((await hasty).cause.code).to.equal('store_failed');
    spy.isDown = false;
    expect((await patient).currentState).to.equal('a');
  });

  it('do not count a state that was left before the wait began', async () => {
    const { one } = await rig.started();
    await one.send('go');
    await Promise.all([rejected(one.waitFor('a'), 'not_allowed'), one.send('end')]);
  });

  it('share one poll among a thousand, and one read of an execution that has changed', async () => {
    const { named } = await rig.open();
    const ids = upTo(10).map(String);
    await Promise.all(ids.map((id) => named(id).start({ context: {} })));
    const { spy, named: there } = await elsewhere();
    let looks = 0;
    const isInB = ({ currentState }) => (looks++, currentState === 'b');
    const waits = upTo(1000).map((n) => there(ids[n % 10]).waitFor(isInB));
    await until(() => looks === 1000);
    spy.reads.length = 0;
    await until(() => spy.reads.length >= 3);
    expect(spy.reads.slice(1, 3).map(({ name, args }) => [name, args[0].length])).to.eql([
      ['of', 10],
      ['of', 10],
    ]);
    await Promise.all(ids.map((id) => named(id).send('go')));
    await Promise.all(waits);
    expect(spy.named('load').length).to.be.within(10, 20);
  });

  it('reject for an execution that is unknown or was removed, even if its id is in use again', async () => {
    const { one } = await rig.started();
    const { spy, polled, one: there, named } = await elsewhere();
    await rejected(named('x', 'other').waitFor('a'), 'unknown_execution');
    const waited = rejected(there.waitFor('b'), 'unknown_execution');
    await polled();
    spy.isDown = true;
    await until(() => spy.failures > 0);
    for (const act of [() => one.send('end'), () => one.remove(), () => one.start({ context: {} })]) await act();
    await one.send('go');
    spy.isDown = false;
    expect((await waited).message).to.include('has been removed');
  });

  it("do not hear of another tenant's execution of the same name", async () => {
    const { one, named } = await rig.started();
    await named('x', 'other').start({ context: {} });
    const waited = rejected(one.waitFor('b'), 'not_allowed');
    await named('x', 'other').send('go');
    await Promise.all([waited, one.send('end')]);
  });

  for (const [when, code, act] of [
    ['the runner closes', 'runner_closed', ({ runner }) => runner.close()],
    ['their time is up', 'timeout', () => rig.clock.advance('5s')],
    ['their signal aborts', 'mine', (_, controller) => controller.abort({ code: 'mine' })],
  ]) {
    it(`reject, and leave nothing behind, when ${when}, although a read hangs`, async () => {
      await rig.started();
      const [there, controller] = [await elsewhere(), new AbortController()];
      const options = { timeout: '5s', signal: controller.signal };
      const first = rejectionOf(there.one.waitFor('b', options));
      await there.polled();
      there.spy.isStuck = true;
      const second = rejectionOf(there.one.result(options));
      await act(there, controller);
      const late = code === 'timeout' ? first : rejectionOf(there.one.result(options));
      expect((await Promise.all([first, second, late])).map((error) => error.code)).to.eql([code, code, code]);
      const left = [rig.clock.pending, getEventListeners(controller.signal, 'abort'), isPolling(there.runner)];
      expect(left).to.eql([0, [], false]);
    });
  }

  it('refuse a bad goal or option, and pass on what a condition throws', async () => {
    const { runner, one } = await rig.started();
    await rejected(one.waitFor('z'), 'unknown_state');
    await rejected(one.waitFor('b', { timeout: 'soon' }), 'invalid_argument');
    await rejected(
      one.waitFor(async () => true),
      'invalid_argument',
    );
    expect(await rejectionOf(one.waitFor(({ context }) => context.no.such))).to.be.instanceOf(TypeError);
    expect(isPolling(runner)).to.equal(false);
  });
});
