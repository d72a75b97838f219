import { expect } from 'chai';
import { fail } from 'stemflow';
import { boom, idsOf, linesOf, logOf, notebook, onEachStore, rejected } from '../support/store-rig';
import { seenBy, stateOf, upTo } from '../support/store-rig';
import { until } from '../support/wait';

onEachStore('queued events', (rig) => {
  it('wait for a worker, and then go in the order of storing', async () => {
    const { runner, one } = await rig.started();
    for (const n of upTo(120)) await one.enqueue('note', n);
    expect(await seenBy(one)).to.deep.equal([]);
    expect([await runner.handleDue(), await runner.handleDue()]).to.deep.equal([120, 0]);
    expect(await seenBy(one)).to.deep.equal(upTo(120));
  });

  it('are overtaken by a direct send', async () => {
    const { runner, one } = await rig.started();
    await one.enqueue('note', 'queued');
    await one.send('note', 'sent');
    await runner.handleDue();
    expect(await seenBy(one)).to.deep.equal(['sent', 'queued']);
  });

  it('are logged and passed over when they are refused', async () => {
    const spec = notebook({ events: { guarded: { if: 'no' }, late: { from: 'c', to: 'a' } } });
    const hook = (_, { event }) => event === 'go' && fail('declined');
    const { runner, one } = await rig.started({ spec, hook, code: { no: () => false } });
    for (const event of ['nonsense', 'late', 'guarded', 'go', 'note']) await one.enqueue(event, 1);
    await runner.handleDue();
    const codes = (await logOf(one)).slice(1).map(({ error }) => error?.code);
    expect(codes).to.deep.equal(['unknown_event', 'not_allowed', 'guard_rejected', 'action_failed', undefined]);
    expect(await one.summary()).to.include({ queued: 0, trouble: undefined });
  });

  it('are reported once when they are parked', async () => {
    const { engine, runner, one } = await rig.started({ hook: boom, retry: { attempts: 3, backoff: 0 } });
    const reports = [];
    engine.on('parked', ({ executionId, event, attempts }) => reports.push([executionId, event, attempts]));
    await one.enqueue('go');
    await runner.handleDue();
    expect(reports).to.deep.equal([[one.executionId, 'go', 3]]);
  });

  it('are tried again after pauses that double up to a limit, and are then parked', async () => {
    const retry = { attempts: 5, backoff: 100, maxBackoff: 300 };
    const { runner, spec, one } = await rig.started({ hook: boom, retry });
    await one.enqueue('go');
    for (const pause of [100, 200, 300, 300]) {
      expect(await runner.handleDue()).to.equal(1);
      expect(idsOf(await runner.list(spec, { parked: true }))).to.deep.equal([]);
      await rig.clock.advance(pause - 1);
      expect(await runner.handleDue()).to.equal(0);
      await rig.clock.advance(1);
    }
    await runner.handleDue();
    await rig.clock.advance('1d');
    expect(await runner.handleDue()).to.equal(0);
    const [{ trouble }] = (await runner.list(spec, { parked: true })).items;
    expect(trouble).to.include({ event: 'go', attempts: 5, retryAt: null });
    expect(trouble.error.message).to.include('boom');
  });

  async function parked() {
    const service = { isDown: true };
    const hook = (_, { payload }) => payload === 'bad' && service.isDown && boom();
    const opened = await rig.started({ hook, retry: { attempts: 1 } });
    await opened.one.enqueue('note', 'bad');
    await opened.one.enqueue('note', 'behind');
    await opened.runner.handleDue();
    return { ...opened, service };
  }

  it('wait behind a parked one, while direct sends go on', async () => {
    const { runner, one } = await parked();
    await one.send('note', 'sent');
    expect(await runner.handleDue()).to.equal(0);
    expect([await seenBy(one), (await one.summary()).queued]).to.deep.equal([['sent'], 2]);
  });

  it('go on in order after a retry', async () => {
    const { runner, one, service } = await parked();
    service.isDown = false;
    await one.retry();
    await runner.handleDue();
    expect(await seenBy(one)).to.deep.equal(['bad', 'behind']);
    const lines = ['queue note error', 'operator retry:note ok', 'queue note ok', 'queue note ok'];
    expect(await linesOf(one)).to.deep.equal(lines);
  });

  it('go on without the parked one after a discard, and a second discard drops nothing', async () => {
    const { runner, one } = await parked();
    await one.discard();
    await rejected(one.discard(), 'not_allowed');
    await runner.handleDue();
    expect(await seenBy(one)).to.deep.equal(['behind']);
  });

  it('park an execution whose checkpoint is damaged, and hold up no other', async () => {
    const { runner, one, named } = await rig.started({ retry: { attempts: 1 } });
    await rig.database.exec(`UPDATE ${rig.database.table('executions')} SET checkpoint = '{"form'`);
    await named('y').start({ context: {} });
    for (const each of [one, named('y')]) await each.enqueue('go');
    await runner.handleDue();
    expect((await one.summary()).trouble.error.code).to.equal('bad_checkpoint');
    await rejected(one.get(), 'bad_checkpoint');
    expect(await stateOf(named('y'))).to.equal('b');
  });

  it('are handled by a runner that works, whoever stored them', async () => {
    const { one } = await rig.started();
    await one.enqueue('note', 'before');
    const { runner } = await rig.open();
    await runner.work();
    await rejected(runner.work(), 'invalid_argument');
    await one.enqueue('note', 'after');
    await until(async () => (await one.summary()).queued === 0);
    expect(await seenBy(one)).to.deep.equal(['before', 'after']);
  });
});
