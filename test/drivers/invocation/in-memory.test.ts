import { expect } from 'chai';
import { fail, ManualClock } from 'stemflow';
import { rejectionOf, settle } from '../../support/actor-rig';
import { engineWith, refusal, reopened } from '../../support/checkpoint-rig';
import { boom } from '../../support/flat-rig';
import { heldStage, trip, tripCode } from '../../support/trip';

function rigWith(own = {}, options = {}) {
  const { code, ...seen } = tripCode(own);
  const [clock, errors] = [new ManualClock(), []];
  const engine = engineWith(code, { clock, ...options });
  engine.on('error', ({ error }) => errors.push(error.message));
  return { ...seen, engine, clock, errors };
}

const NO_ON_ERROR = trip({ invoke: { onError: undefined } });

describe('an invocation in an actor', () => {
  it('runs by itself, is reported stage by stage, and ends in onDone', async () => {
    const hotel = (_, { attempt, progress }) => (attempt === 1 ? boom() : progress('half'));
    const { engine } = rigWith({ hotel });
    const reports = [];
    engine.on('invocation', ({ status, component, attempt, progress }) =>
      reports.push([status, component, attempt ?? progress].join(' ').trim()),
    );
    const actor = await engine.spawn(trip({ hotel: { retry: 2 } }));
    expect((await actor.waitFor('booked')).context).to.eql({ kept: { seat: '1A', room: 7 } });
    expect(reports).to.eql([
      'running flight 1',
      'running hotel 1',
      'retrying hotel 1',
      'running hotel 2',
      'progress hotel half',
      'succeeded',
    ]);
  });

  it('is compensated before onError', async () => {
    const { engine, calls } = rigWith({ hotel: () => fail('full') });
    const { context } = await (await engine.spawn(trip())).waitFor('failed');
    expect([calls, context.kept.reason]).to.eql([['flight', 'hotel', 'undo', 'keep'], 'full']);
  });

  it('reports a failure that has no onError and stays, until leaving the state compensates it', async () => {
    const { engine, errors, undone } = rigWith({ hotel: boom });
    const actor = await engine.spawn(NO_ON_ERROR);
    await settle();
    expect([errors, undone, actor.runtime.currentState]).to.eql([["The stage 'hotel' failed: boom"], [], 'booking']);
    await actor.send('cancel');
    await settle();
    expect(undone).to.have.lengthOf(2);
  });

  it('is aborted and compensated when a timer leaves its state, and a failing compensation is tried again', async () => {
    const hotel = heldStage();
    const undo = (_packet, _result, { attempt }) => (attempt === 1 ? boom() : undefined);
    const { engine, clock, undone } = rigWith({ hotel: hotel.stage, undo });
    await engine.spawn(trip({ state: { timer: { delay: '1h', to: 'failed' } } }));
    const { signal } = await hotel.began;
    await clock.advance('1h');
    expect([signal.reason.code, undone]).to.eql(['cancelled', []]);
    await clock.advance('2s');
    expect(undone.map(({ result }) => result)).to.eql([undefined, { seat: '1A' }]);
  });

  it('does not wait for ever on a cancelled stage that has a timeout', async () => {
    const hotel = heldStage({ honoursSignal: false });
    const { engine, clock, undone } = rigWith({ hotel: hotel.stage });
    const actor = await engine.spawn(trip({ hotel: { timeout: '30s' } }));
    await hotel.began;
    await actor.send('cancel');
    await clock.advance('29s');
    expect(undone).to.eql([]);
    await clock.advance('1s');
    expect(undone).to.have.lengthOf(2);
  });

  it('is not compensated by stop, and starts afresh from a checkpoint with the same keys, packet and context', async () => {
    const hotel = heldStage();
    const spec = trip({ invoke: { input: 'input' } });
    const input = ({ day }) => ({ on: day });
    const first = rigWith({ hotel: hotel.stage, input });
    const actor = await first.engine.spawn(spec, { context: { day: new Date(0) } });
    const { signal } = await hotel.began;
    await actor.send('note', 'changed');
    const checkpoint = JSON.stringify(first.engine.checkpoint(actor.runtime));
    actor.stop();
    await settle();
    expect([signal.aborted, first.undone, first.clock.pending]).to.eql([true, [], 0]);

    const second = rigWith({ input });
    const { context } = await (await second.engine.spawn(spec, { checkpoint })).waitFor('booked');
    const seenBy = ({ steps }) => [steps.flight[0].key, steps.hotel[0].key, steps.hotel[0].context];
    expect([seenBy(second), context.kept.on]).to.eql([seenBy(first), new Date(0)]);
  });

  it("commits a stage's writes before the next stage, and only those of the try that succeeded", async () => {
    const written = [];
    const flight = (_, { attempt, inTransaction }) => (
      inTransaction(() => written.push(attempt)),
      attempt === 1 ? boom() : undefined
    );
    const { engine } = rigWith({ flight, hotel: () => void written.push('hotel') }, { transaction: (work) => work() });
    await (await engine.spawn(trip({ flight: { retry: 2 } }))).waitFor('booked');
    expect(written).to.eql([2, 'hotel']);
  });

  it('hands its outcome over again when onDone throws', async () => {
    let tries = 0;
    const { engine, clock, calls } = rigWith({ keep: () => (++tries === 1 ? boom() : undefined) });
    const actor = await engine.spawn(trip());
    await settle();
    await clock.advance('1s');
    expect([actor.runtime.currentState, calls]).to.eql(['booked', ['flight', 'hotel', 'keep', 'keep']]);
  });
});

describe('engine.runInvocations', () => {
  it('runs what init only recorded, and what the outcomes start in turn', async () => {
    const { engine, calls } = rigWith({ isFirst: ({ kept }) => kept === undefined });
    const spec = trip({
      invoke: { onDone: [{ if: 'isFirst', to: 'booking', reenter: true, action: 'keep' }, { to: 'booked' }] },
    });
    const { runtime } = await engine.init(spec);
    await settle();
    expect(calls).to.eql([]);
    const result = await engine.runInvocations(reopened(engine, spec, runtime));
    expect([result.status, result.runtime.currentState, calls]).to.eql([
      'ok',
      'booked',
      ['flight', 'hotel', 'keep', 'flight', 'hotel'],
    ]);
    expect((await engine.runInvocations(result.runtime)).runtime).to.equal(result.runtime);
  });

  it('gives the error of one that has no onError, which stays in the runtime', async () => {
    const { engine, undone } = rigWith({ hotel: boom });
    const { status, error, runtime } = await engine.runInvocations((await engine.init(NO_ON_ERROR)).runtime);
    expect([status, error.component, runtime.invocations.length, undone]).to.eql(['error', 'hotel', 1, []]);
  });

  it('waits for the compensation of one that another cancelled', async () => {
    const hotel = heldStage();
    const invoke = [
      { route: ['stage', 'hotel', { compensate: 'undo' }] },
      { route: ['stage', 'flight'], onDone: { to: 'booked' } },
    ];
    const { engine, undone } = rigWith({ hotel: hotel.stage, undo: async () => void (await settle()) });
    const { runtime } = await engine.runInvocations((await engine.init(trip({ state: { invoke } }))).runtime);
    expect([runtime.currentState, undone.length]).to.eql(['booked', 1]);
  });
});

describe('a stage with a compensation', () => {
  const route = [
    ['stage', 'flight', { compensate: 'undo' }],
    ['stage', 'hotel', { compensate: 'undo' }],
  ];
  const spec = { id: 'book', profile: 'flow', route };

  it('is undone before flow.call rejects, and not when it succeeds', async () => {
    const { engine, undone, steps } = rigWith({ hotel: ({ isFull }) => isFull && boom() });
    expect([await engine.flow(spec).call({}), undone]).to.eql([{ seat: '1A', room: 7 }, []]);
    expect((await rejectionOf(engine.flow(spec).call({ isFull: true }))).component).to.equal('hotel');
    expect(undone.map(({ result }) => result)).to.eql([undefined, { isFull: true, seat: '1A' }]);
    expect(undone[1].key).to.equal(steps['flight'][1].key);
  });

  it("is undone when the call's signal aborts, or its writes fail", async () => {
    const hotel = heldStage();
    const aborted = rigWith({ hotel: hotel.stage });
    const controller = new AbortController();
    void hotel.began.then(() => controller.abort('enough'));
    expect(await rejectionOf(aborted.engine.flow(spec).call({}, { signal: controller.signal }))).to.equal('enough');

    const writing = rigWith({ hotel: (_, step) => step.inTransaction(boom) }, { transaction: (work) => work() });
    await rejectionOf(writing.engine.flow(spec).call({}));
    expect([aborted.undone.length, writing.undone.length]).to.eql([2, 2]);
  });

  it('is undone in engine.sync too, and one compensation that fails holds back no other', () => {
    const undone = [];
    const engine = engineWith({
      flight: () => 1,
      hotel: boom,
      undo: (packet) => (undone.push(packet) === 1 ? boom() : undefined),
    });
    const errors = [];
    engine.on('error', ({ error }) => errors.push(error.component));
    refusal(() => engine.sync.flow(spec).call(0), 'action_failed');
    expect([undone, errors]).to.eql([
      [1, 0],
      ['undo', 'hotel'],
    ]);
  });

  it("is refused, with the reason, in a stream, an event and a state's own route", async () => {
    const { engine } = rigWith({ included: spec });
    const inState = { id: 'own', profile: 'fsm', initialState: 'a', states: { a: { route: ['from', 'included'] } } };
    const errors = [
      refusal(() => engine.flow(spec).stream([]), 'invalid_argument'),
      refusal(() => engine.link(inState), 'invalid_definition'),
      (await engine.handleEvent((await engine.init(spec)).runtime, 'run')).error,
    ];
    for (const { message } of errors) expect(message).to.match(/'flight' has 'compensate'.*'invoke'/);
  });
});

describe('trigger', () => {
  it('refuses a machine that has an invocation', async () => {
    expect((await rejectionOf(rigWith().engine.trigger(trip(), {}, 'cancel'))).message).to.match(
      /'invoke' in 'booking'/,
    );
  });
});
