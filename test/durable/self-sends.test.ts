import { expect } from 'chai';
import { gate, settle } from '../support/actor-rig';
import { linesOf, onEachStore, seenBy, stateOf } from '../support/store-rig';
import { until } from '../support/wait';

/** A hook that acts on `go` alone. */
const onGo = (act) => (_, step) => (step.event === 'go' ? act(step) : undefined);

onEachStore('a handler that calls its own runner', (rig) => {
  it('fails, with no deadlock, when it awaits a send to its own execution', async () => {
    const { one } = await rig.started({ hook: onGo(() => settle().then(() => one.send('note', 1))) });
    const { cause } = (await one.send('go')).error;
    expect([cause.code, await seenBy(one)]).to.deep.equal(['self_send', []]);
    expect(cause.message).to.include('raise');
  });

  it('fails in the same way if its earlier calls returned no promise', async () => {
    const { one } = await rig.started({ hook: onGo(() => settle().then(() => one.send('note', 1))) });
    await one.send('note', 0);
    expect((await one.send('go')).error.cause.code).to.equal('self_send');
  });

  it('may send to its own execution without waiting, or from afterCommit', async () => {
    const hook = onGo((step) => {
      void one.send('note', 1);
      step.afterCommit(() => one.send('note', 2));
    });
    const { one } = await rig.started({ hook });
    await one.send('go');
    expect(await seenBy(one)).to.deep.equal([1, 2]);
  });

  it('may await a send to another execution', async () => {
    const { one, named } = await rig.started({ hook: onGo(() => named('y').send('end').then(settle)) });
    await named('y').start({ context: {} });
    await one.send('go');
    expect([await stateOf(one), await stateOf(named('y'))]).to.deep.equal(['b', 'over']);
  });

  it('may enqueue to its own execution while the runner works', async () => {
    const errors = [];
    const hook = onGo(async () => {
      await one.enqueue('note', 1);
      // Time for the worker to find the event while this handler still runs.
      await new Promise((resolve) => setTimeout(resolve, 100));
    });
    const store = rig.database.store({ pollInterval: '1h' });
    const { runner, one } = await rig.started({ hook, store });
    await runner.work({ onError: (error) => errors.push(error.message) });
    await one.get().then(settle);
    await one.send('go');
    await until(async () => errors.length > 0 || (await one.summary()).queued === 0);
    expect([errors, await linesOf(one)]).to.deep.equal([[], ['send go ok', 'queue note ok']]);
  });

  it('cannot close it', async () => {
    const { runner, one } = await rig.started({ hook: onGo(() => runner.close()) });
    expect((await one.send('go')).error.cause.code).to.equal('self_send');
  });

  it("is not blamed for someone else's send that comes while it waits", async () => {
    const [began, held] = [gate(), gate()];
    const { one } = await rig.started({ hook: onGo(() => (began.open(), held.passed)) });
    const first = one.send('go');
    await began.passed;
    const both = Promise.all([first, one.send('note')]);
    await settle().then(held.open);
    expect((await both).map(({ status }) => status)).to.deep.equal(['ok', 'ok']);
  });
});
