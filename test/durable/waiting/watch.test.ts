import { expect } from 'chai';
import { getEventListeners } from 'node:events';
import { gate, rejectionOf } from '../../support/actor-rig';
import { isPolling, spiedStore, withoutPoll } from '../../support/spied-store';
import { boom, logOf, onEachStore, rejected, upTo } from '../../support/store-rig';
import { heldStage, trip, tripCode } from '../../support/trip';
import { until } from '../../support/wait';

const lineOf = ({ type, entry, progress }) => (type === 'log' ? entry.event : progress);

/** Reads in the background. */
function reading(updates) {
  const seen = [];
  const ended = (async () => {
    for await (const update of updates) seen.push(update);
    return seen.map(lineOf);
  })();
  return { seen, ended };
}

onEachStore('watch', (rig) => {
  it('yields the log so far and what follows, here and in another process, and resumes after a number', async () => {
    const { runner, one } = await rig.started();
    withoutPoll(runner);
    const other = await rig.open();
    const readers = [one.watch(), other.one.watch()].map(reading);
    await one.send('note', new Date(5));
    await until(() => readers.every(({ seen }) => seen.length === 2));
    await Promise.all([one.send('nonsense'), one.send('end'), ...readers.map(({ ended }) => ended)]);
    const log = (await logOf(one)).map((entry) => ({ type: 'log', entry }));
    expect([log.length, ...readers.map(({ seen }) => seen)]).to.eql([4, log, log]);
    expect(await reading(one.watch({ after: 2 })).ended).to.eql(['nonsense', 'end']);
    expect(await reading(one.watch({ after: 9 })).ended).to.eql([]);
  });

  it('yields progress with no poll, and goes on after the end until all is compensated', async () => {
    const [hotel, undone] = [heldStage(), gate()];
    const { code } = tripCode({ hotel: hotel.stage, undo: () => undone.passed });
    const { runner, one } = await rig.started({ spec: trip(), code });
    withoutPoll(runner);
    const { seen, ended } = reading(one.watch());
    const handled = runner.handleDue();
    (await hotel.began).progress({ at: new Date(1) });
    await until(() => seen.length === 2);
    const [{ id }] = (await one.get()).invocations;
    expect(seen[1]).to.eql({ type: 'progress', invocation: id, state: 'booking', progress: { at: new Date(1) } });
    await one.send('cancel');
    await until(() => seen.length === 3);
    undone.open();
    await handled;
    expect((await ended).slice(2)).to.eql(['cancel', 'compensate:hotel', 'compensate:flight']);
  });

  it('yields the stored progress of another process once, and ends with a flow that has failed', async () => {
    const spec = { id: 'job', profile: 'flow', route: [['stage', 'work', { retry: { attempts: 2, backoff: '1m' } }]] };
    const code = { work: (_, step) => (step.attempt === 1 && step.progress('half'), boom()) };
    const [{ runner, one }, spy] = [await rig.open({ spec, code }), spiedStore(rig.database.store())];
    await one.start({ input: 1 });
    const { seen, ended } = reading((await rig.open({ spec, code, store: spy.store })).one.watch());
    await runner.handleDue();
    await until(() => seen.some(({ type }) => type === 'progress'));
    await rig.clock.advance('1m');
    await runner.handleDue();
    expect((await ended).filter((line) => line === 'half')).to.eql(['half']);
    expect(seen.at(-1).entry.number).to.equal((await logOf(one)).length);
  });

  it('gives a slow reader the latest progress in its place in the log', async () => {
    const flight = (_, step) => upTo(1000).forEach((n) => step.progress(n));
    const { runner, one } = await rig.started({ spec: trip(), code: tripCode({ flight }).code });
    const updates = one.watch();
    await updates.next();
    await one.send('note');
    await runner.handleDue();
    await one.send('cancel');
    const outcome = (await logOf(one)).at(-2).event;
    expect(await reading(updates).ended).to.eql(['note', 999, outcome, 'cancel']);
  });

  it('reads the log only as fast as its reader, and through an outage', async () => {
    const { one } = await rig.started();
    const spy = spiedStore(rig.database.store());
    const updates = (await rig.open({ store: spy.store })).one.watch();
    await updates.next();
    await Promise.all([...upTo(120).map(() => one.send('nonsense')), one.send('end')]);
    expect(spy.named('log')).to.have.length(1);
    spy.isDown = true;
    const { seen, ended } = reading(updates);
    await until(() => spy.failures > 1);
    spy.isDown = false;
    await ended;
    expect(seen.map(({ entry }) => entry.number)).to.eql(upTo(121).map((n) => n + 2));
    expect(Math.max(...spy.named('log').map(({ args }) => args[2]))).to.be.at.most(100);
  });

  it('rejects when entries are lost to a removal, and yields none of a later execution of that name', async () => {
    const { one } = await rig.started();
    const updates = one.watch();
    await updates.next();
    for (const act of [() => one.send('end'), () => one.remove(), () => one.start({ context: {} })]) await act();
    await one.send('go');
    await rejected(updates.next(), 'unknown_execution');
  });

  it('cleans up after a break, and after a return while it waits', async () => {
    const [{ runner, one }, { signal }] = [await rig.started(), new AbortController()];
    for await (const { entry } of one.watch({ signal })) if (entry.number === 1) break;
    const updates = one.watch({ after: 1, signal });
    const [next] = await Promise.all([updates.next(), updates.return()]);
    expect([next.done, isPolling(runner), getEventListeners(signal, 'abort')]).to.eql([true, false, []]);
  });

  for (const [when, code, act] of [
    ['the runner closes', 'runner_closed', (runner) => runner.close()],
    ['its signal aborts', 'mine', (_, controller) => controller.abort({ code: 'mine' })],
  ]) {
    it(`rejects and cleans up when ${when}, whether its reader is waiting or not`, async () => {
      const [{ runner, one }, controller] = [await rig.started(), new AbortController()];
      const [waiting, idle] = upTo(2).map(() => one.watch({ signal: controller.signal }));
      await Promise.all([waiting.next(), idle.next()]);
      const next = rejectionOf(waiting.next());
      await act(runner, controller);
      expect(isPolling(runner)).to.equal(false);
      expect([(await next).code, (await rejectionOf(idle.next())).code]).to.eql([code, code]);
    });
  }

  it("refuses bad options, and another tenant's execution", async () => {
    const { one, named } = await rig.started();
    for (const options of [{ after: -1 }, { after: '1' }, { signal: 1 }, { timeout: 5 }, null])
      await rejected(one.watch(options).next(), 'invalid_argument');
    await rejected(named('x', 'other').watch().next(), 'unknown_execution');
  });
});
