import { expect } from 'chai';
import { gate } from '../support/actor-rig';
import { payment, PAYMENT_CODE, Refund } from '../support/payment';
import { boom, linesOf, logOf, onEachStore, seenBy, stateOf } from '../support/store-rig';
import { until } from '../support/wait';

onEachStore('a durable deferred event', (rig) => {
  const setup = ({ code = {}, ...rest } = {}) => ({ spec: payment(), code: { ...PAYMENT_CODE, ...code }, ...rest });

  it('outlasts a restart, and is handled by the send that makes it due, with no worker', async () => {
    const first = await rig.started(setup());
    await first.one.send('refund', Object.assign(new Refund(), { cents: 7 }));
    expect(await first.one.send('capture')).to.include({ status: 'wait', deferred: true });
    await first.runner.close();

    const { engine, one, runner } = await rig.open(setup());
    const heard = [];
    engine.on('transition', ({ event }) => heard.push(event));
    const { status, runtime } = await one.send('authorize');
    expect([status, runtime.context.seen]).to.deep.equal(['ok', ['authorize', 'capture', 'refund 7']]);
    expect(heard).to.deep.equal(['authorize', 'capture', 'refund']);
    expect(await linesOf(one)).to.deep.equal([
      'send refund wait',
      'send capture wait',
      'send authorize ok',
      'deferred capture ok',
      'deferred refund ok',
    ]);
    await rig.clock.advance('1h');
    expect(await runner.handleDue()).to.equal(0);
  });

  it('comes ahead of events that were queued after it', async () => {
    const { one, runner } = await rig.started(setup());
    await runner.work();
    for (const event of ['capture', 'authorize', 'ping']) await one.enqueue(event);
    await until(async () => (await seenBy(one)).length === 3);
    expect(await seenBy(one)).to.deep.equal(['authorize', 'capture', 'ping']);
    expect((await logOf(one))[1]).to.include({ source: 'queue', status: 'wait', deferred: true });
  });

  it('is offered by a worker after the outcome of an invocation', async () => {
    const pending = { defer: 'refund', invoke: { route: [['stage', 'hook']], onDone: { to: 'captured' } } };
    const { one, runner } = await rig.started(setup({ spec: payment({ states: { pending } }) }));
    await one.send('refund', { cents: 1 });
    await runner.handleDue();
    expect(await seenBy(one)).to.deep.equal(['refund 100']);
  });

  it('is kept once for an idempotency key, and has the step.key of that key', async () => {
    const keys = [];
    const { one, named } = await rig.started(setup({ code: { hook: (_, { key }) => void keys.push(key) } }));
    const capture = (execution) => execution.send('capture', undefined, { idempotencyKey: 'hook-1' });
    await capture(one);
    expect(await capture(one)).to.include({ status: 'wait', deferred: true, repeated: true });
    await one.send('authorize');
    expect(await capture(one)).to.include({ deferred: true, repeated: true });
    expect(await seenBy(one)).to.deep.equal(['authorize', 'capture']);

    await one.send('void');
    await one.remove();
    await named('x').start();
    await one.send('authorize');
    await capture(one);
    expect(keys).to.deep.equal([keys[0], keys[0]]);
  });

  it('is logged and reported when it is refused', async () => {
    const { one, engine } = await rig.started(setup());
    const errors = [];
    engine.on('error', ({ event, error }) => errors.push(`${event} ${error.code}`));
    await one.send('capture');
    expect((await one.send('void')).runtime).to.deep.include({ done: true, deferred: [] });
    expect([errors, (await linesOf(one)).at(-1)]).to.deep.equal([['capture not_allowed'], 'deferred capture error']);
  });

  it('keeps its secret for its handler, out of the log, and no longer than that', async () => {
    const pins = [];
    const spec = payment({ states: { authorized: { defer: 'refund', invoke: { route: [['stage', 'see']] } } } });
    const { one } = await rig.started(
      setup({ spec, code: { hook: (_, { payload }) => void pins.push(payload?.pin) } }),
    );
    await one.send('refund', { cents: 1, pin: 'tulip-anchor' });
    for (const event of ['authorize', 'capture']) await one.send(event);
    expect(pins.at(-1)).to.equal('tulip-anchor');
    for (const table of ['executions', 'log', 'packets'])
      expect(JSON.stringify(await rig.database.rows(`SELECT * FROM ${rig.database.table(table)}`))).to.not.include(
        'tulip',
      );
  });

  it('is stored with the start that it brings', async () => {
    const { one } = await rig.open(setup());
    expect(await one.send('capture', undefined, { start: { context: {} } })).to.include({ deferred: true });
    expect((await one.send('authorize')).runtime.currentState).to.equal('captured');
  });

  it('is dropped by cancel', async () => {
    const { one, runner } = await rig.started(setup());
    await one.send('capture');
    await one.cancel();
    expect([(await one.get()).deferred, await runner.handleDue()]).to.deep.equal([[], 0]);
    expect((await one.send('capture')).error.code).to.equal('not_allowed');
  });

  it('does not block the queue when there is no room for it', async () => {
    const { one, runner } = await rig.started(setup({ options: { sizeLimit: 20_000 } }));
    for (const payload of ['a', 'b']) await one.enqueue('note', payload.repeat(12_000));
    await one.enqueue('authorize');
    await runner.handleDue();
    expect(await linesOf(one)).to.deep.equal([
      'queue note wait',
      'queue note error',
      'queue authorize ok',
      'deferred note ok',
    ]);
  });

  /** The runner closes while `authorize` runs, so that `capture` is left due. */
  async function interrupted() {
    const [begun, closing] = [gate(), gate()];
    const events = { authorize: { from: 'pending', to: 'authorized', action: 'stall' } };
    const first = await rig.started(
      setup({ spec: payment({ events }), code: { stall: () => (begun.open(undefined), closing.passed) } }),
    );
    await first.one.send('capture');
    const sent = first.one.send('authorize');
    await begun.passed;
    const closed = first.runner.close();
    closing.open(undefined);
    expect((await sent).runtime.deferred).to.deep.equal(['capture']);
    await closed;
    return rig.open(setup());
  }

  it('is left to a worker by a sender that stops', async () => {
    const { one, runner } = await interrupted();
    await rig.clock.advance('5s');
    await runner.handleDue();
    expect(await stateOf(one)).to.equal('captured');
  });

  it('comes ahead of the next send after a sender has stopped', async () => {
    const { one } = await interrupted();
    expect((await one.send('ping')).runtime.context.seen).to.deep.equal(['capture', 'ping']);
  });

  async function parked() {
    const tries = [];
    const hook = (_, { key, attempt }) => void (tries.push([key, attempt]) <= 2 && boom());
    const opened = await rig.started(setup({ code: { hook }, retry: { attempts: 2, backoff: '1s' } }));
    const { one, runner } = opened;
    for (const event of ['capture', 'note']) await one.send(event);
    expect(await one.send('authorize')).to.include({ status: 'ok' });
    await one.enqueue('ping');
    await rig.clock.advance('1m');
    await runner.handleDue();
    expect((await one.summary()).trouble).to.include({ event: 'capture', attempts: 2, retryAt: null });
    expect([await stateOf(one), tries]).to.deep.equal(['authorized', [1, 2].map((attempt) => [tries[0][0], attempt])]);
    return opened;
  }

  it('is retried and parked if it throws, and goes on in order after retry', async () => {
    const { one, runner } = await parked();
    await one.retry();
    await runner.handleDue();
    expect(await seenBy(one)).to.deep.equal(['authorize', 'capture', 'note', 'ping']);
  });

  it('is dropped alone by discard', async () => {
    const { one, runner } = await parked();
    await one.discard();
    await runner.handleDue();
    expect(await seenBy(one)).to.deep.equal(['authorize', 'note', 'ping']);
  });
});
