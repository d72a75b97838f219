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

const HOUR = 3_600_000;
const scheduled = (timer) => notebook({ states: { a: { timer: { action: 'hook', ...timer } } } });

onEachStore('a durable timer with cron or at', (rig) => {
  /** Notes the hour and the key of each firing. */
  function recorder(then = () => undefined) {
    const [hours, keys] = [[], new Set()];
    const hook = (_, { now, key }) => (hours.push(now / HOUR), keys.add(key), then());
    return { hours, keys, hook };
  }
  async function handleAt(runner, ...hours) {
    for (const hour of hours) {
      await rig.clock.advance(hour * HOUR - rig.clock.now());
      await runner.handleDue();
    }
  }

  it('fires at each match with a new key, and once after downtime', async () => {
    const { hours, keys, hook } = recorder();
    const { runner } = await rig.started({ spec: scheduled({ cron: '0 2 * * *' }), hook });
    await handleAt(runner, 1, 2, 26, 105, 121, 122);
    expect([hours, keys.size]).to.deep.equal([[2, 26, 105, 122], 4]);
  });

  it('is retried with one key and parked, and goes on with its schedule after discard', async () => {
    let isDown = true;
    const { hours, keys, hook } = recorder(() => void (isDown && boom()));
    const retry = { attempts: 2, backoff: 0 };
    const { runner, one } = await rig.started({ spec: scheduled({ cron: '0 2 * * *' }), hook, retry });
    await handleAt(runner, 2, 30);
    expect([(await one.summary()).trouble.retryAt, keys.size]).to.deep.equal([null, 1]);
    isDown = false;
    await one.discard();
    await handleAt(runner, 31, 50, 74);
    expect(hours).to.deep.equal([2, 2, 50, 74]);
  });

  it('follows a changed text', async () => {
    const { hours, hook } = recorder();
    await (await rig.started({ spec: scheduled({ cron: '0 2 * * *' }) })).runner.close();
    const { runner } = await rig.open({ spec: scheduled({ cron: '0 3 * * *' }), hook });
    await handleAt(runner, 2, 3, 26, 27);
    expect(hours).to.deep.equal([3, 27]);
  });

  for (const old of [{ cron: '0 0 1 1 *' }, undefined]) {
    it(`is stored once by a start with ifAbsent, if it is ${old ? 'changed' : 'new'}`, async () => {
      const { hours, hook } = recorder();
      await (await rig.started({ spec: old ? scheduled(old) : notebook() })).runner.close();
      const { runner, one } = await rig.open({ spec: scheduled({ cron: '0 1 * * *' }), hook });
      await Promise.all([one.start({ ifAbsent: true }), one.start({ ifAbsent: true })]);
      await handleAt(runner, 1);
      expect([hours, await linesOf(one)]).to.deep.equal([[1], ['start reschedule ok', 'timer timer:a ok']]);
    });
  }

  it('stays off after cancel', async () => {
    const { one } = await rig.started({ spec: scheduled({ cron: '0 2 * * *' }) });
    await one.cancel();
    expect((await one.get()).timers).to.deep.equal([]);
  });

  it('has a new key each time that the same past date is set', async () => {
    const { hours, keys, hook } = recorder();
    const spec = scheduled({ at: 'when', to: 'a', reenter: true });
    const { runner } = await rig.started({ spec, hook, code: { when: () => (hours.length < 3 ? 0 : undefined) } });
    await runner.handleDue();
    expect(keys.size).to.equal(3);
  });

  it('is fired by a runner that works, and waits for the last date that there is', async () => {
    const spec = notebook({
      states: { a: { timer: { cron: '0 2 * * *', to: 'b' } }, b: { timer: { at: 'when', to: 'c' } } },
    });
    const { runner, one } = await rig.started({ spec, code: { when: () => new Date(8.64e15) } });
    await runner.work();
    await rig.clock.advance('2h');
    await until(async () => (await stateOf(one)) === 'b');
    expect([await runner.handleDue(), (await one.get()).timers[0].deadline]).to.deep.equal([0, 8.64e15]);
  });
});
