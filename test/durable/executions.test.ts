import { expect } from 'chai';
import { fail, Runner, wait } from 'stemflow';
import { refusal } from '../support/checkpoint-rig';
import {
  boom,
  linesOf,
  logOf,
  notebook,
  alwaysOnEachStore,
  rejected,
  seenBy,
  stateOf,
  upTo,
} from '../support/store-rig';

alwaysOnEachStore('a durable execution', (rig) => {
  it('is found as it was left by a runner that opens later', async () => {
    const { runner, one } = await rig.open();
    await one.start({ context: { total: 3 }, meta: { by: 'web' } });
    const { runtime } = await one.send('go');
    await runner.close();
    const later = await rig.open();
    const found = await later.one.get();
    expect(found).to.deep.include({ currentState: 'b', context: { total: 3 }, meta: { by: 'web' } });
    expect(later.engine.checkpoint(found)).to.deep.equal(later.engine.checkpoint(runtime));
  });

  it('is unknown until it has been started', async () => {
    const { one } = await rig.open();
    expect([await one.get(), await one.summary(), await one.remove()]).to.deep.equal([undefined, undefined, false]);
    for (const call of [() => one.send('go'), () => one.enqueue('go'), () => logOf(one), () => one.retry()]) {
      expect((await rejected(call(), 'unknown_execution')).message).to.include("'x'");
    }
  });

  it('refuses a second start, and runs no hook for it', async () => {
    let entries = 0;
    const spec = notebook({ states: { a: { entry: 'hook' } } });
    const { one } = await rig.started({ spec, hook: () => void entries++ });
    await rejected(one.start({ context: { other: 1 } }), 'already_started');
    expect([entries, (await one.get()).context]).to.deep.equal([1, {}]);
  });

  it('stores nothing of a start that fails, so it can be started again', async () => {
    const spec = notebook({ states: { a: { entry: 'hook' } } });
    const { one } = await rig.open({ spec, hook: ({ bad }) => bad && boom() });
    expect((await one.start({ context: { bad: true } })).error.code).to.equal('initial_entry_action_failed');
    expect((await one.start({ context: { call: boom } })).error.code).to.equal('bad_checkpoint');
    expect(await one.get()).to.equal(undefined);
    expect((await one.start({ context: {} })).status).to.equal('ok');
  });

  it('keeps its state after a failed send, and says why', async () => {
    const { one } = await rig.started({ hook: () => fail('no stock') });
    expect((await one.send('go')).error).to.include({ code: 'action_failed', reason: 'no stock' });
    expect(await stateOf(one)).to.equal('a');
    expect((await one.get()).blockedReasons.go).to.include('no stock');
  });

  it('keeps what it waits for', async () => {
    const { one } = await rig.started({
      spec: notebook({ states: { b: { entry: 'ask' } } }),
      code: { ask: () => wait({ since: new Date(5) }) },
    });
    expect((await one.send('go')).status).to.equal('wait');
    expect((await one.get()).waiting).to.deep.equal({ since: new Date(5) });
  });

  it('takes overlapping sends one at a time, in the order of the calls', async () => {
    const { one } = await rig.started({ hook: () => new Promise(setImmediate) });
    await Promise.all(upTo(20).map((n) => one.send('note', n)));
    expect(await seenBy(one)).to.deep.equal(upTo(20));
  });

  it('logs each event with its time, payload and outcome', async () => {
    const { one } = await rig.started();
    await rig.clock.advance(5);
    await one.send('go', { n: 1 }, { idempotencyKey: 'k' });
    await one.send('go');
    const [first, second, third] = await logOf(one);
    expect(first).to.deep.include({ number: 1, source: 'start', event: 'init', to: ['a'] });
    expect(second).to.deep.equal({
      ...{ number: 2, at: 1_000_005, source: 'send', event: 'go', payload: { n: 1 }, idempotencyKey: 'k' },
      ...{ status: 'ok', from: ['a'], to: ['b'] },
    });
    expect([third.status, third.error.code]).to.deep.equal(['error', 'not_allowed']);
  });

  it('keeps its whole log, and the newest of its history and trace', async () => {
    const spec = notebook({ events: { flip: { to: 'b', reenter: true } } });
    const { one } = await rig.started({ spec });
    let runtime;
    for (const n of upTo(205)) {
      await rig.clock.advance(n);
      ({ runtime } = await one.send(n % 7 === 0 ? 'nonsense' : 'flip'));
    }
    const { history, trace } = await one.get();
    expect([history.length, trace.length, trace.at(-1).at]).to.deep.equal([100, 100, rig.clock.now()]);
    expect([history, trace]).to.deep.equal([runtime.history, runtime.trace]);
    expect((await logOf(one)).map(({ number }) => number - 1)).to.deep.equal(upTo(206));
  });

  it('sums itself up', async () => {
    const { one } = await rig.started();
    await one.enqueue('go');
    const summary = { executionId: 'x', states: ['a'], done: false, queued: 1, trouble: undefined };
    expect(await one.summary()).to.deep.equal({ ...summary, updatedAt: 1_000_000 });
  });

  it('refuses a misuse and stores nothing of it', async () => {
    const { runner, spec, one, engine } = await rig.started();
    await rejected(one.send(7), 'invalid_argument');
    await rejected(one.enqueue('go', undefined, { idempotencykey: 'k' }), 'invalid_argument');
    await rejected(one.start({ executionId: 'y' }), 'invalid_argument');
    refusal(() => runner.execution(spec, { executionId: undefined }), 'invalid_argument');
    refusal(() => runner.execution(notebook({ id: 'other' })), 'unknown_workflow');
    await rejected(Runner.open({ engine, workflows: [spec] }), 'invalid_argument');
    await rejected(rig.open({ retry: { attempts: 0 } }), 'invalid_argument');
    expect(await linesOf(one)).to.deep.equal([]);
  });
});
