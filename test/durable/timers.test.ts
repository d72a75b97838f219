import { expect } from 'chai';
import { boom, linesOf, notebook, onEachStore, stateOf } from '../support/store-rig';
import { until } from '../support/wait';

const timed = (timer = {}) => notebook({ states: { a: { timer: { delay: '90d', to: 'c', ...timer } } } });

onEachStore('a durable timer', (rig) => {
  it('holds its deadline over a restart, and fires once', async () => {
    await (await rig.started({ spec: timed() })).runner.close();
    const { runner, one } = await rig.open({ spec: timed() });
    await rig.clock.advance(90 * 86_400_000 - 1);
    expect(await runner.handleDue()).to.equal(0);
    await rig.clock.advance(1);
    expect([await runner.handleDue(), await runner.handleDue()]).to.deep.equal([1, 0]);
    expect([await stateOf(one), await linesOf(one)]).to.deep.equal(['c', ['timer timer:a ok']]);
  });

  it('is not fired by a direct send, and is dropped when that leaves its state', async () => {
    const { runner, one } = await rig.started({ spec: timed() });
    await rig.clock.advance('100d');
    expect((await one.send('go')).runtime.currentState).to.equal('b');
    expect(await runner.handleDue()).to.equal(0);
  });

  it('comes after events queued before its deadline, and before the others', async () => {
    const { runner, one } = await rig.started({ spec: timed() });
    await one.enqueue('note');
    await rig.clock.advance('91d');
    await one.enqueue('go');
    await runner.handleDue();
    expect(await linesOf(one)).to.deep.equal(['queue note ok', 'timer timer:a ok', 'queue go error']);
  });

  it('is spent when its guard says no', async () => {
    const { runner, one } = await rig.started({ spec: timed({ if: 'no' }), code: { no: () => false } });
    await rig.clock.advance('90d');
    expect(await runner.handleDue()).to.equal(1);
    expect(await one.get()).to.deep.include({ currentState: 'a', timers: [] });
  });

  it('is fired by a runner that works', async () => {
    const { runner, one } = await rig.started({ spec: timed() });
    await runner.work();
    await rig.clock.advance('90d');
    await until(async () => (await stateOf(one)) === 'c');
    expect(await linesOf(one)).to.deep.equal(['timer timer:a ok']);
  });

  async function parked() {
    let tries = 0;
    const code = { expire: () => ++tries <= 2 && boom() };
    const opened = await rig.started({ spec: timed({ action: 'expire' }), code, retry: { attempts: 2, backoff: 0 } });
    await rig.clock.advance('90d');
    await opened.runner.handleDue();
    const { trouble } = await opened.one.summary();
    expect([trouble.timer.state, trouble.attempts, trouble.retryAt]).to.deep.equal(['a', 2, null]);
    return opened;
  }

  it('is parked when it keeps failing, and fires after a retry', async () => {
    const { runner, one } = await parked();
    await one.retry();
    await runner.handleDue();
    expect(await stateOf(one)).to.equal('c');
  });

  it('can be discarded, which costs no queued event', async () => {
    const { runner, one } = await parked();
    await one.enqueue('go');
    await one.discard();
    expect((await one.get()).timers).to.deep.equal([]);
    await runner.handleDue();
    expect(await stateOf(one)).to.equal('b');
  });

  it('stays parked until a send leaves its state', async () => {
    const { one } = await parked();
    await one.send('note');
    expect((await one.summary()).trouble.attempts).to.equal(2);
    await one.send('go');
    expect((await one.summary()).trouble).to.equal(undefined);
  });
});
