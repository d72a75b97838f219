import { expect } from 'chai';
import { inspect } from 'node:util';
import { ManualClock, wait } from 'stemflow';
import { gate } from '../../support/actor-rig';
import { after, engineWith, refusal, reopened, stored } from '../../support/checkpoint-rig';
import { definitionErrorOf, placesOf } from '../../support/definition-problems';
import { payment, PAYMENT_CODE, Refund } from '../../support/payment';

function rig({ spec = payment(), code = {} } = {}) {
  const clock = new ManualClock();
  const engine = engineWith({ ...PAYMENT_CODE, ...code }, { clock });
  const errors = [];
  engine.on('error', ({ event, error }) => errors.push(`${event} ${error.code}`));
  const { runtime } = engine.sync.init(spec);
  return { engine, clock, spec, errors, runtime, run: (...events) => after(engine, runtime, ...events) };
}

const failing = (times) => () => {
  if (times-- > 0) throw new Error('down');
};

describe('a deferred event', () => {
  it('gives wait, runs no hook, and leaves what the execution waits for', () => {
    const spec = payment({ states: { pending: { defer: 'capture', entry: 'ask' } } });
    const { engine, runtime } = rig({ spec, code: { ask: () => wait('the bank') } });
    const result = engine.sync.handleEvent(runtime, 'capture');
    expect(result).to.include({ status: 'wait', deferred: true });
    expect(result.runtime).to.deep.include({
      currentState: 'pending',
      deferred: ['capture'],
      context: {},
      waiting: 'the bank',
    });
    expect(runtime.deferred).to.deep.equal([]);
    expect(engine.sync.handleEvent(runtime, 'note').error.code).to.equal('not_allowed');
  });

  it('is offered in order after each change of state, and stays while a state defers it', () => {
    const { run } = rig();
    const early = [
      ['note', 1],
      ['refund', { cents: 5 }],
    ];
    expect(run(...early, 'authorize').deferred).to.deep.equal(['refund']);
    expect(run(...early, 'capture', ['note', 2], 'authorize')).to.deep.include({
      deferred: [],
      context: { seen: ['authorize', 'note 1', 'capture', 'refund 500', 'note 2'] },
    });
  });

  it('is deferred by an ancestor, unless a state inside takes it', () => {
    const states = {
      open: { initial: 'pending', defer: 'capture' },
      pending: { parent: 'open' },
      authorized: { parent: 'open' },
    };
    const { run } = rig({ spec: payment({ states }) });
    expect([run('capture').deferred, run('authorize', 'capture').currentState]).to.deep.equal([
      ['capture'],
      'captured',
    ]);
  });

  it('is offered after a timer and after the outcome of an invocation', async () => {
    const pending = {
      defer: 'capture',
      timer: { delay: 0, to: 'authorized' },
      invoke: { route: [['stage', 'hook']], onDone: { to: 'authorized' } },
    };
    const { engine, run } = rig({ spec: payment({ states: { pending } }) });
    expect((await engine.fireTimers(run('capture'))).runtime.currentState).to.equal('captured');
    expect((await engine.runInvocations(run('capture'))).runtime.currentState).to.equal('captured');
  });

  it("waits for a wizard's step, which merges its input only then", () => {
    const spec = {
      id: 'form',
      profile: 'stepwise',
      states: { one: { defer: 'sign' }, two: {}, end: { type: 'final' } },
      transitions: { sign: { from: 'two', to: 'end' } },
    };
    const { run } = rig({ spec });
    expect(run(['sign', { by: 'Ada' }]).context).to.deep.equal({});
    expect(run(['sign', { by: 'Ada' }], 'next')).to.deep.include({ done: true, context: { by: 'Ada' } });
  });

  it('is refused and reported once no state defers it, and the event before it stands', () => {
    const { run, errors } = rig();
    const runtime = run('capture', 'note', 'void');
    expect(runtime).to.deep.include({ currentState: 'voided', deferred: [] });
    expect(errors).to.deep.equal(['capture not_allowed', 'note not_allowed']);
    expect(runtime.errors.map(({ event }) => event)).to.deep.equal(['capture', 'note']);
  });

  it('is dropped if its guard says no, and the next is offered', () => {
    const spec = payment({ events: { capture: { from: 'authorized', to: 'captured', if: 'no' } } });
    const { run, errors } = rig({ spec, code: { no: () => false } });
    expect(run('capture', 'note', 'authorize').context.seen).to.deep.equal(['authorize', 'note']);
    expect(errors).to.deep.equal(['capture guard_rejected']);
  });

  it('is kept if it throws, holds back those behind it, and is tried again with the same key', () => {
    const [keys, fail] = [[], failing(2)];
    const { engine, run, errors } = rig({ code: { hook: (_, { key }) => (keys.push(key), fail()) } });
    const stuck = run('capture', 'note', 'authorize');
    expect(stuck).to.deep.include({ currentState: 'authorized', deferred: ['capture', 'note'] });
    const again = engine.sync.fireTimers(stuck);
    expect([again.status, errors]).to.deep.equal(['error', ['capture action_failed', 'capture action_failed']]);
    expect(after(engine, again.runtime, 'ping').context.seen).to.deep.equal(['authorize', 'ping', 'capture', 'note']);
    expect(keys.map((key) => keys.indexOf(key))).to.deep.equal([0, 0, 0, 3]);
  });

  it('has its payload checked and copied when it is sent', () => {
    const { engine, runtime, run } = rig();
    const bad = engine.sync.handleEvent(runtime, 'refund', { cents: 'many', pin: 'tulip-anchor' });
    expect([bad.error.code, bad.runtime.deferred]).to.deep.equal(['invalid_payload', []]);
    const payload = { cents: 5 };
    const kept = run(['refund', payload]);
    payload.cents = 6;
    expect(after(engine, kept, 'authorize', 'capture').context.seen.at(-1)).to.equal('refund 500');
  });

  it('does not show its secrets in a runtime that is logged', () => {
    const runtime = rig().run(['refund', { cents: 5, pin: 'tulip-anchor' }]);
    expect(JSON.stringify(runtime) + inspect(runtime, { depth: 9 }))
      .to.include('refund')
      .and.not.include('tulip');
  });

  it('is not among the events that are allowed', () => {
    const { engine, runtime } = rig();
    expect(engine.sync.can(runtime, 'capture')).to.equal(false);
    expect(engine.sync.allowedEvents(runtime)).to.deep.equal(['authorize', 'ping', 'void']);
  });

  it('is refused beyond 1,000, and those are all handled', () => {
    const { engine, run } = rig({ code: { see: ({ count = 0 }) => ({ count: count + 1 }) } });
    const full = run(...Array.from({ length: 1000 }, () => 'note'));
    expect(engine.sync.handleEvent(full, 'note').error.code).to.equal('limit_exceeded');
    expect(after(engine, full, 'authorize').context.count).to.equal(1001);
  });

  it('goes through checkpoints, with dates and instances, in format 2 only while it is kept', () => {
    const { engine, spec, run } = rig();
    const kept = run(['refund', Object.assign(new Refund(), { cents: 7 })], ['note', new Date(0)]);
    const last = after(engine, reopened(engine, spec, reopened(engine, spec, kept)), 'authorize', 'capture');
    expect(last.context).to.deep.equal(after(engine, kept, 'authorize', 'capture').context);
    expect(last.context.seen).to.deep.equal(['authorize', `note ${String(new Date(0))}`, 'capture', 'refund 7']);
    expect([stored(engine, kept).format, stored(engine, last).format]).to.deep.equal([2, 1]);
    const damaged = { ...stored(engine, kept), deferred: [{ event: 'note', key: 'k', at: 0, types: 3 }] };
    expect(refusal(() => engine.restore(spec, damaged), 'bad_checkpoint').path).to.equal('deferred');
  });

  it('can be renamed by a migration', () => {
    const rename = (saved) => ({ ...saved, deferred: saved.deferred.map((each) => ({ ...each, event: 'capture' })) });
    const { engine, run } = rig({ code: { rename } });
    const restored = reopened(engine, payment({ version: 2, migrations: { 1: 'rename' } }), run('note'));
    expect(after(engine, restored, 'authorize').currentState).to.equal('captured');
  });

  it('has no place on a model', () => {
    const { engine, spec } = rig();
    expect(
      refusal(() => engine.sync.trigger(spec, { state: 'pending' }, 'ping'), 'invalid_argument').message,
    ).to.include('defer');
  });

  it('must be a known event, and not of a final state', () => {
    const spec = payment({ states: { pending: { defer: 'captur' }, voided: { type: 'final', defer: 'note' } } });
    expect(placesOf(definitionErrorOf(() => rig({ spec })))).to.deep.equal([
      'unknown_event at states.pending.defer',
      'bad_final at states.voided.defer',
    ]);
  });
});

describe('an actor with deferred events', () => {
  it('offers them ahead of its mailbox', async () => {
    const { passed, open } = gate();
    const { engine, spec } = rig({ code: { hook: () => passed } });
    const actor = await engine.spawn(spec);
    const sent = ['capture', 'note', 'authorize', 'ping'].map((event) => actor.send(event));
    open(undefined);
    expect((await Promise.all(sent)).map(({ status }) => status)).to.deep.equal(['wait', 'wait', 'ok', 'ok']);
    expect(actor.runtime.context.seen).to.deep.equal(['authorize', 'capture', 'note', 'ping']);
  });

  it('tries one that throws again after pauses that double, and takes events meanwhile', async () => {
    const { engine, spec, clock } = rig({ code: { hook: failing(2) } });
    const actor = await engine.spawn(spec);
    for (const event of ['capture', 'authorize', 'ping']) await actor.send(event);
    await clock.advance('1h');
    expect(actor.runtime.context.seen).to.deep.equal(['authorize', 'ping', 'capture']);
    expect(actor.runtime.history.at(-1).at).to.equal(3000);
  });

  it('offers a due one from a checkpoint, and leaves nothing on the clock once stopped', async () => {
    const { engine, spec, clock, run, errors } = rig({ code: { hook: failing(9) } });
    const actor = await engine.spawn(spec, { checkpoint: engine.checkpoint(run('capture', 'authorize')) });
    expect([errors.length, clock.pending]).to.deep.equal([2, 1]);
    actor.stop();
    expect(clock.pending).to.equal(0);
  });
});
