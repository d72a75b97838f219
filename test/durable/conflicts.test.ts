import { expect } from 'chai';
import { fail } from 'stemflow';
import { gate } from '../support/actor-rig';
import { boom, linesOf, notebook, onEachStore, seenBy } from '../support/store-rig';

const spec = notebook({
  events: { back: { from: 'c', to: 'a' }, guarded: { if: 'never' }, broken: { action: 'boom' } },
});
const code = { never: () => false, boom };

onEachStore('a commit of another process', (rig) => {
  /** `slow` holds its first handler until `held` opens. */
  async function slowAndOther(outcome: (call: number) => unknown = () => undefined) {
    const [began, held] = [gate(), gate()];
    const calls = [];
    const hook = async (_, { payload }) => (
      calls.push(payload),
      began.open(),
      await held.passed,
      outcome(calls.length)
    );
    return { began, held, calls, slow: await rig.started({ spec, code, hook }), other: await rig.open({ spec, code }) };
  }

  const SLOW_CALLS = {
    'a send': ({ one }) => one.send('note', 'charge'),
    'a worker': ({ one, runner }) => one.enqueue('note', 'charge').then(() => runner.handleDue()),
  };
  for (const [who, charge] of Object.entries(SLOW_CALLS)) {
    it(`does not make ${who} run its handlers again if it only logged a refusal or a failure`, async () => {
      const { began, held, calls, slow, other } = await slowAndOther();
      const charged = charge(slow);
      await began.passed;
      for (const event of ['back', 'guarded', 'nonsense', 'broken']) await other.one.send(event);
      held.open();
      await charged;

      expect([calls, await seenBy(other.one)]).to.eql([['charge'], ['charge']]);
      const { errors, trace, blockedReasons } = await other.one.get();
      expect(errors.map(({ event }) => event)).to.eql(['back', 'guarded', 'nonsense', 'broken']);
      expect([trace.map(({ event }) => event).at(-1), trace.length, blockedReasons]).to.eql(['note', 5, {}]);
      expect(await linesOf(other.one)).to.have.lengthOf(5);
    });
  }

  it("does not make a send run again if it was a worker's refusal, a failed try or an operator's discard", async () => {
    const { began, held, calls, slow, other } = await slowAndOther();
    const charged = slow.one.send('note', 'charge');
    await began.passed;
    for (const event of ['back', 'broken', 'broken']) await other.one.enqueue(event);
    await other.runner.handleDue();
    await other.one.discard();
    await other.runner.handleDue();
    held.open();
    await charged;

    expect(calls).to.eql(['charge']);
    expect(await other.one.summary())
      .to.include({ queued: 1 })
      .and.nested.include({ 'trouble.attempts': 1 });
  });

  it('does not make a failed send run again if it only logged a refusal', async () => {
    const { began, held, calls, slow, other } = await slowAndOther(() => fail('declined'));
    const charged = slow.one.send('note', 'charge');
    await began.passed;
    await other.one.send('back');
    held.open();
    expect([(await charged).error.reason, calls]).to.eql(['declined', ['charge']]);
    expect((await other.one.get()).errors.map(({ event }) => event)).to.eql(['back', 'note']);
  });

  it('makes a send run again if it changed the execution, and the try that lost is not reported', async () => {
    const { began, held, calls, slow, other } = await slowAndOther((call) => call === 1 && boom());
    const errors = [];
    slow.engine.on('error', (report) => errors.push(report));
    const charged = slow.one.send('note', 'charge');
    await began.passed;
    await other.one.send('note', 'first');
    held.open();
    expect([(await charged).status, calls.length, errors]).to.eql(['ok', 2, []]);
    expect(await seenBy(other.one)).to.eql(['first', 'charge']);
  });

  it('does not cost a worker its success if it was a failure at the same event', async () => {
    const { began, held, slow } = await slowAndOther();
    const failing = await rig.open({ spec, code, hook: boom, retry: { attempts: 1 } });
    await slow.one.enqueue('note', 'charge');
    const charged = slow.runner.handleDue();
    await began.passed;
    await failing.runner.handleDue();
    held.open();
    await charged;
    expect(await slow.one.summary()).to.include({ queued: 0, trouble: undefined });
    expect(await seenBy(slow.one)).to.eql(['charge']);
  });
});
