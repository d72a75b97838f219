import { expect } from 'chai';
import { fail, wait } from 'stemflow';
import { boom, idsOf, linesOf, logOf, onEachStore, rejected, stateOf } from '../../support/store-rig';
import { heldStage, trip, tripCode } from '../../support/trip';
import { until } from '../../support/wait';

const BOOKED = { seat: '1A', room: 7 };

onEachStore('an invocation', (rig) => {
  async function started(own = {}, spec = trip(), setup = {}) {
    const { code, ...seen } = tripCode(own);
    return { ...seen, code, ...(await rig.started({ spec, code, ...setup })) };
  }
  const contextOf = async (execution) => (await execution.get()).context;

  it('runs on a worker after its event, and hands its packet to onDone without merging it', async () => {
    const { runner, one, calls } = await started();
    expect([calls, (await one.get()).invocations.map(({ state }) => state)]).to.eql([[], ['booking']]);
    await runner.work();
    await until(async () => (await stateOf(one)) === 'booked');
    expect([await contextOf(one), (await one.get()).invocations]).to.eql([{ kept: BOOKED }, []]);
    expect(await linesOf(one)).to.eql(['invocation onDone:booking ok']);
    expect(await one.summary()).not.to.have.property('invocations');
    expect(await rig.database.rows(`SELECT * FROM ${rig.database.table('packets')}`)).to.eql([]);
  });

  it('starts from the context as its event left it, or from what input makes of that', async () => {
    const { runner, one, steps } = await started(
      { input: ({ kept }) => ({ at: kept }) },
      trip({ invoke: { input: 'input' } }),
    );
    await one.send('note', new Date(5));
    await one.send('again');
    await one.send('note', 'later');
    await runner.handleDue();
    expect((await contextOf(one)).kept).to.eql({ at: new Date(5), ...BOOKED });
    expect(steps['hotel'][0]).to.deep.include({
      context: { kept: new Date(5) },
      attempt: 1,
      now: 1_000_000,
      from: 'booking',
    });
  });

  it('does not start for a state that one event enters and leaves', async () => {
    const { runner, one, calls } = await started({}, trip({ state: { always: { to: 'failed' } } }));
    expect([await runner.handleDue(), calls, (await one.summary()).invocations]).to.eql([0, [], undefined]);
  });

  it('lets events go on while it runs, takes none of their slots, and shows where it is', async () => {
    const hotel = heldStage();
    const { runner, one } = await started({ hotel: hotel.stage });
    await runner.work({ concurrency: 1, invocations: 1 });
    (await hotel.began).progress({ rooms: 3 });
    await one.enqueue('note', 'meanwhile');
    await until(async () => (await contextOf(one)).kept === 'meanwhile');
    await until(async () => (await one.summary()).invocations[0].progress);
    expect((await one.summary()).invocations[0]).to.deep.include({
      state: 'booking',
      status: 'running',
      stages: [{ component: 'hotel', attempt: 1 }],
      progress: { rooms: 3 },
    });
    hotel.release();
  });

  it('compensates latest first after a throw, with an unknown result for the stage that threw, and then takes onError', async () => {
    const { runner, one, undone, steps } = await started({ hotel: boom });
    await runner.handleDue();
    expect(undone).to.eql([
      { packet: { seat: '1A' }, result: undefined, key: steps['hotel'][0].key },
      { packet: {}, result: { seat: '1A' }, key: steps['flight'][0].key },
    ]);
    expect(await stateOf(one)).to.equal('failed');
    expect((await contextOf(one)).kept).to.eql({
      code: 'action_failed',
      message: "The stage 'hotel' failed: boom",
      component: 'hotel',
    });
    expect((await logOf(one)).slice(1).map(({ event, component, status }) => [event, component, status])).to.eql([
      ['invoke:booking', 'hotel', 'error'],
      ['compensate:hotel', 'hotel', 'ok'],
      ['compensate:flight', 'flight', 'ok'],
      ['onError:booking', undefined, 'ok'],
    ]);
  });

  it('neither retries nor compensates a stage that returned fail(), and passes its reason on', async () => {
    const { runner, one, calls } = await started(
      { hotel: () => fail({ full: new Date(0) }) },
      trip({ hotel: { retry: 3 } }),
    );
    await runner.handleDue();
    expect(calls).to.eql(['flight', 'hotel', 'undo', 'keep']);
    expect((await contextOf(one)).kept.reason).to.eql({ full: new Date(0) });
  });

  it('stores the pause between tries, holds no worker meanwhile, and gives each try the same key and packet', async () => {
    const hotel = (plan, { attempt }) => (attempt < 3 ? ((plan.spoilt = true), boom()) : undefined);
    const { runner, one, steps } = await started({ hotel }, trip({ hotel: { retry: { attempts: 3, backoff: '1s' } } }));
    await runner.handleDue();
    const [{ status, stages }] = (await one.summary()).invocations;
    expect([status, stages[0].attempt, stages[0].retryAt, rig.clock.pending]).to.eql(['waiting', 1, 1_001_000, 0]);
    expect(stages[0].error.message).to.include('boom');
    for (const pause of [999, 1, 2000]) await rig.clock.advance(pause).then(() => runner.handleDue());

    expect(steps['hotel'].map(({ attempt, now }) => [attempt, now])).to.eql([
      [1, 1_000_000],
      [2, 1_001_000],
      [3, 1_003_000],
    ]);
    expect([new Set(steps['hotel'].map(({ key }) => key)).size, (await contextOf(one)).kept]).to.eql([1, BOOKED]);
    expect((await logOf(one)).flatMap(({ attempt }) => attempt ?? [])).to.eql([1, 2]);
  });

  it('is parked where it stands when it has no onError, holds back no event, and goes on from there after retry', async () => {
    const spec = trip({ invoke: { onError: undefined } });
    const { engine, runner, one, calls, steps } = await started({ hotel: boom }, spec);
    const parked = [];
    engine.on('parked', ({ event, attempts }) => parked.push([event, attempts]));
    await runner.handleDue();
    await one.enqueue('note', 1);
    await runner.handleDue();
    expect([calls, parked]).to.eql([['flight', 'hotel', 'keep'], [['invoke:booking', 1]]]);
    expect((await one.summary()).trouble).to.include({ event: 'invoke:booking', component: 'hotel', retryAt: null });
    for (const state of [undefined, 'booking'])
      expect(idsOf(await runner.list(spec, { parked: true, state }))).to.eql(['x']);

    const mended = tripCode();
    const later = await rig.open({ spec, code: mended.code });
    await later.one.retry();
    await later.runner.handleDue();
    expect([mended.calls, mended.steps['hotel'][0].key]).to.eql([['hotel', 'keep'], steps['hotel'][0].key]);
    expect(idsOf(await runner.list(spec, { parked: true }))).to.eql([]);
  });

  for (const [how, giveUp] of Object.entries({
    'its state is left': (one) => one.send('cancel'),
    'it is discarded': (one) => one.discard(),
  })) {
    it(`is compensated when it is parked and ${how}`, async () => {
      const { runner, one, undone } = await started({ hotel: boom }, trip({ invoke: { onError: undefined } }));
      await runner.handleDue();
      await giveUp(one);
      await runner.handleDue();
      const { trouble, invocations } = await one.summary();
      expect([undone.length, trouble, invocations, (await one.get()).invocations]).to.eql([
        2,
        undefined,
        undefined,
        [],
      ]);
    });
  }

  it('is aborted from another process when its state is left, and compensated though the execution is done', async () => {
    const hotel = heldStage();
    const { runner, spec, code, calls, undone } = await started({ hotel: hotel.stage });
    const handled = runner.handleDue();
    const { signal } = await hotel.began;
    const other = await rig.open({ spec, code });
    await other.one.send('cancel');
    expect(await other.one.remove()).to.equal(false);
    await handled;
    expect([signal.reason.code, calls, undone[0].result]).to.eql([
      'cancelled',
      ['flight', 'hotel', 'undo', 'undo'],
      undefined,
    ]);
    expect(await other.one.remove()).to.equal(true);
  });

  it('waits for a stage that ignores its signal, starts no further one, and compensates it with its result', async () => {
    const flight = heldStage({ honoursSignal: false });
    const { runner, one, calls, undone } = await started({ flight: flight.stage });
    const handled = runner.handleDue();
    await flight.began;
    await one.send('cancel');
    expect([(await one.summary()).invocations[0].status, calls]).to.eql(['compensating', ['flight']]);
    flight.release();
    await handled;
    expect([calls, undone[0].result]).to.eql([['flight', 'undo'], { seat: '1A' }]);
  });

  it('does not finish a later visit to its state', async () => {
    const hotel = heldStage({ honoursSignal: false });
    let visits = 0;
    const { runner, one, undone } = await started({
      hotel: (...args) => (++visits === 1 ? hotel.stage(...args) : boom()),
    });
    const handled = runner.handleDue();
    await hotel.began;
    await one.send('again');
    hotel.release();
    await handled;
    expect([await stateOf(one), undone.length]).to.eql(['failed', 4]);
  });

  it('gives either onDone or a compensation when a cancellation races with its last stage', async () => {
    const spec = trip({ transitions: { cancel: { from: 'booking', to: 'cancelled' } } });
    const other = await rig.open({ spec, code: tripCode().code });
    const [races, undone] = [[], []];
    const hotel = (_, { executionId }) => {
      const later = new Promise((resolve) => setTimeout(resolve, 2 * Number(executionId)));
      races.push(later.then(() => other.named(executionId).send('cancel')));
    };
    const { code } = tripCode({ hotel, undo: (_packet, _result, { executionId }) => void undone.push(executionId) });
    const { runner, named } = await rig.open({ spec, code });
    const ids = Array.from({ length: 12 }, (_, index) => String(index));
    for (const id of ids)
      await named(id)
        .start()
        .then(() => runner.handleDue());
    await Promise.all(races);
    await runner.handleDue();
    for (const id of ids) {
      expect([await stateOf(named(id)), undone.filter((each) => each === id).length]).to.be.deep.oneOf([
        ['booked', 0],
        ['cancelled', 2],
      ]);
    }
  });

  it('retries and parks a compensation that throws, and discard passes over that one alone', async () => {
    const undo = (packet) => packet.seat && boom();
    const setup = { retry: { attempts: 2, backoff: 5 } };
    const { runner, one, undone, steps } = await started(
      { hotel: boom, undo: (packet) => undo(packet) },
      trip(),
      setup,
    );
    await runner.handleDue();
    expect((await one.summary()).invocations[0].stages[0]).to.include({
      component: 'hotel',
      attempt: 1,
      retryAt: 1_000_005,
    });
    await rig.clock.advance(5).then(() => runner.handleDue());
    expect((await one.summary()).trouble).to.include({ component: 'hotel', attempts: 2, retryAt: null });
    expect([await stateOf(one), steps['undo'].map(({ attempt }) => attempt)]).to.eql(['booking', [1, 2]]);

    await one.discard();
    await runner.handleDue();
    expect([await stateOf(one), undone.map(({ packet }) => packet)]).to.eql(['failed', [{}]]);
  });

  it('hands its outcome over again when onDone throws, without running a stage again', async () => {
    const { runner, one, calls } = await started({ keep: (_, { attempt }) => (attempt === 1 ? boom() : undefined) });
    await runner.handleDue();
    await rig.clock.advance('1s').then(() => runner.handleDue());
    expect([calls, await stateOf(one)]).to.eql([['flight', 'hotel', 'keep', 'keep'], 'booked']);
    expect(await linesOf(one)).to.eql(['invocation onDone:booking error', 'invocation onDone:booking ok']);
  });

  it("commits a stage's writes with its result, and takes a write that fails for a failed try", async () => {
    const table = `seats_${rig.database.schema}`;
    await rig.database.exec(`CREATE TABLE ${table} (attempt integer CHECK (attempt > 2))`);
    const committed = [];
    function flight(_, { attempt, inTransaction, afterCommit }) {
      inTransaction((tx) => tx.query(`INSERT INTO ${table} VALUES ($1)`, [attempt === 1 ? 9 : attempt]));
      afterCommit(() => committed.push(attempt));
      if (attempt === 1) boom();
    }
    const { runner, one } = await started({ flight }, trip({ flight: { retry: 3 } }));
    await runner.handleDue();
    expect([await rig.database.rows(`SELECT * FROM ${table}`), committed, await stateOf(one)]).to.eql([
      [{ attempt: 3 }],
      [3],
      'booked',
    ]);
  });

  const MISUSES = {
    'a packet that cannot be stored': [() => ({ lines: [{ total() {} }] }), /'hotel'.*packet\.lines\[0\]\.total/],
    'step.raise': [(_, step) => step.raise('cancel'), /step\.raise/],
    'wait()': [() => wait('a call'), /wait\(\)/],
  } as const;
  for (const [what, [hotel, message]] of Object.entries(MISUSES)) {
    it(`fails its stage on ${what}, and says why`, async () => {
      const { runner, one } = await started({ hotel });
      await runner.handleDue();
      expect((await contextOf(one)).kept.message).to.match(message);
    });
  }

  it('fails a composer whose memo cannot be stored, with the path', async () => {
    const spec = trip({ invoke: { route: ['composer', 'gather', {}] } });
    const { runner, one } = await started({ gather: () => [[], { seen: Symbol('x') }] }, spec);
    await runner.handleDue();
    expect((await contextOf(one)).kept.message).to.match(/'gather'.*memo\.seen/);
  });

  it('fails the event that would start it with an input that cannot be stored', async () => {
    const { code } = tripCode({ input: () => ({ make: boom }) });
    const { one } = await rig.open({ spec: trip({ invoke: { input: 'input' } }), code });
    expect([(await one.start()).error.path, await one.get()]).to.eql(['input.make', undefined]);
  });

  it('cannot be finished by a caller', async () => {
    const { one } = await started();
    for (const event of ['onDone:booking', 'onError:booking'])
      expect((await one.send(event)).error.code).to.equal('unknown_event');
    await rejected(one.retry(), 'not_allowed');
  });

  it('runs beside the others of its state, and is cancelled by the outcome of one that leaves it', async () => {
    const hotel = heldStage();
    const invoke = [
      { route: ['stage', 'hotel', { compensate: 'undo' }] },
      { route: ['stage', 'flight'], onDone: { to: 'booked' } },
    ];
    const flight = async () => void (await hotel.began);
    const { runner, one, calls } = await started({ hotel: hotel.stage, flight }, trip({ state: { invoke } }));
    await runner.handleDue();
    expect([await stateOf(one), calls.at(-1)]).to.eql(['booked', 'undo']);
  });
});
