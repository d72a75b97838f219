import { expect } from 'chai';
import { renameComponent, renameState } from 'stemflow';
import { boom, onEachStore, stateOf } from '../../support/store-rig';
import { heldStage, trip, tripCode } from '../../support/trip';
import { until } from '../../support/wait';

onEachStore('the worker of an invocation', (rig) => {
  async function worker(own = {}, spec = trip(), setup = {}) {
    const { code, ...seen } = tripCode(own);
    return { ...seen, ...(await rig.open({ spec, code, ...setup })) };
  }
  /** As if the worker had been silent for longer than its lease. */
  const expireLeases = () => rig.database.exec(`UPDATE ${rig.database.table('invocations')} SET leased_until = 0`);

  it('hands it on at the next stage when it closes, which is no cancellation', async () => {
    const flight = heldStage();
    const first = await worker({
      flight: (...args) =>
        flight
          .stage(...args)
          .then(() => first.one.get())
          .then(() => undefined),
    });
    await first.one.start();
    await first.runner.work({ onError: expect.fail });
    const { signal } = await flight.began;
    const closed = first.runner.close();
    flight.release();
    await closed;

    const second = await worker();
    await second.runner.work();
    await until(async () => (await stateOf(second.one)) === 'booked');
    expect([signal.aborted, first.calls, second.calls, second.steps['hotel'][0].attempt]).to.eql([
      false,
      ['flight'],
      ['hotel', 'keep'],
      1,
    ]);
  });

  it('aborts a running stage when close runs out of time, and the next worker runs it again', async () => {
    const hotel = heldStage({ honoursSignal: false });
    const first = await worker({ hotel: hotel.stage });
    await first.one.start();
    await first.runner.work({ onError: expect.fail });
    const { signal, key } = await hotel.began;
    await first.runner.close({ timeout: 0 });

    const second = await worker();
    await second.runner.handleDue();
    expect([signal.aborted, second.calls, second.steps['hotel'][0].key]).to.eql([true, ['hotel', 'keep'], key]);
  });

  it('keeps other workers away while it has the lease, and can store nothing once it has lost that', async () => {
    const [slow, quick] = [heldStage({ honoursSignal: false }), heldStage()];
    const first = await worker({ hotel: slow.stage });
    const second = await worker({ hotel: quick.stage });
    await first.one.start();
    const lost = first.runner.handleDue();
    const { signal } = await slow.began;
    expect(await second.runner.handleDue()).to.equal(0);

    await expireLeases();
    const won = second.runner.handleDue();
    expect((await quick.began).attempt).to.equal(2);
    slow.release({ room: 'stale' });
    await lost;
    quick.release();
    await won;
    expect([(await second.one.get()).context.kept.room, first.calls, signal.aborted]).to.eql([
      7,
      ['flight', 'hotel'],
      false,
    ]);
  });

  it('aborts the signal of a running stage when it finds that it has lost the lease', async () => {
    const hotel = heldStage({ honoursSignal: false });
    const [first, second] = [await worker({ hotel: hotel.stage }), await worker()];
    await first.one.start();
    const lost = first.runner.handleDue();
    const { signal } = await hotel.began;
    await until(async () => (await expireLeases(), await second.runner.handleDue()) === 1);
    await lost;
    expect([signal.reason.code, second.calls]).to.eql(['conflict', ['hotel', 'keep']]);
  });

  it('parks a stage that keeps ending the process, whatever its onError', async () => {
    const setup = { retry: { attempts: 3 } };
    const last = await worker({}, trip(), setup);
    await last.one.start();
    for (let deaths = 0; deaths < 3; deaths++) {
      const hotel = heldStage({ honoursSignal: false });
      void (await worker({ hotel: hotel.stage }, trip(), setup)).runner.handleDue();
      await hotel.began;
      await expireLeases();
    }
    await last.runner.handleDue();
    const { trouble } = await last.one.summary();
    expect([trouble.error.message, trouble.component, last.calls]).to.eql([
      "The process ended 3 times while it ran the stage 'hotel'.",
      'hotel',
      [],
    ]);
    await last.one.retry();
    await last.runner.handleDue();
    expect(last.calls).to.eql(['hotel', 'keep']);
  });

  describe('after a deploy', () => {
    const PAUSING = { retry: { attempts: 9, backoff: 5 } };
    const [FLIGHT, HOTEL, ROOM] = ['flight', 'hotel', 'room'].map((name) => [
      'stage',
      name,
      { compensate: 'undo', ...PAUSING },
    ]);

    /** Leaves a packet at `hotel`, and opens a worker of the changed definition. */
    async function deploy(spec, own = {}) {
      const older = await worker({ hotel: boom }, trip({ hotel: PAUSING }));
      await older.one.start({ context: { euros: 1 } });
      await older.runner.handleDue();
      await rig.clock.advance(5);
      return { older, ...(await worker({ room: (plan) => ({ ...plan, room: 9 }), ...own }, spec)) };
    }

    it('goes on at the same component, though the route has gained, lost and reordered others', async () => {
      const { runner, one, calls } = await deploy(trip({ invoke: { route: [['stage', 'boom'], HOTEL, ROOM] } }), {
        boom,
      });
      await runner.handleDue();
      expect([calls, (await one.get()).context.kept.room]).to.eql([['hotel', 'keep'], 9]);
    });

    it('parks it with the name of a component that is gone', async () => {
      const { runner, one, calls } = await deploy(trip({ invoke: { route: [FLIGHT, ROOM] } }));
      await runner.handleDue();
      const { trouble } = await one.summary();
      expect([trouble.component, trouble.error.code, calls]).to.eql(['hotel', 'checkpoint_mismatch', []]);
      expect(trouble.error.message).to.include('renameComponent');
    });

    it('follows a migration that renames the component and the state, once, with the same key', async () => {
      const { states, ...rest } = trip({ invoke: { route: [FLIGHT, ROOM] }, version: 2, migrations: { 1: 'migrate' } });
      const { booking: reserving, ...others } = states;
      const spec = { ...rest, initialState: 'reserving', states: { reserving, ...others }, transitions: {} };
      const migrate = (saved) => ({
        ...renameComponent(renameState(saved, 'booking', 'reserving'), 'hotel', 'room'),
        context: { cents: saved.context.euros * 100 },
      });
      const seen = [];
      const room = (_, { key, context }) => (seen.push([key, context]) === 1 ? boom() : undefined);
      const { older, runner, one } = await deploy(spec, { migrate, room });
      await runner.handleDue();
      await rig.clock.advance(10);
      expect(await older.runner.handleDue()).to.equal(0);
      await runner.handleDue();
      const expected = [older.steps['hotel'][0].key, { cents: 100 }];
      expect([seen, await stateOf(one)]).to.eql([[expected, expected], 'booked']);
    });

    it('leaves the outcome to a worker of the version that has migrated the execution, and uses no attempt', async () => {
      const hotel = heldStage();
      const older = await worker({ hotel: hotel.stage }, trip(), { retry: { attempts: 1 } });
      const newer = await worker({}, trip({ version: 2 }));
      await older.one.start();
      const handled = older.runner.handleDue();
      await hotel.began;
      await newer.one.send('note');
      hotel.release();
      await handled;
      expect((await newer.one.summary()).trouble).to.equal(undefined);
      await newer.runner.handleDue();
      expect([newer.calls, await stateOf(newer.one)]).to.eql([['keep', 'keep'], 'booked']);
    });
  });
});
