import { expect } from 'chai';
import { gate } from '../../support/actor-rig';
import { boom, onEachStore, onPostgres, rejected, stateOf } from '../../support/store-rig';
import { heldStage, trip, tripCode } from '../../support/trip';
import { until } from '../../support/wait';
import { sessionsWaitingFor, whileHolding } from '../postgres/fleet-rig';

const flow = (...route) => ({ id: 'job', profile: 'flow', route });

onEachStore('an invocation that is interfered with', (rig) => {
  async function worker(own = {}, spec: object = trip(), setup = {}) {
    const { code, ...seen } = tripCode(own);
    return { ...seen, ...(await rig.open({ spec, code, ...setup })) };
  }
  const expireLeases = () => rig.database.exec(`UPDATE ${rig.database.table('invocations')} SET leased_until = 0`);

  /** A store that awaits `interfere` before the first commit of a worker that `matches`. No handler runs at that moment. */
  function storeWith(interfere, matches = (_change): unknown => true) {
    const store = rig.database.store();
    const commit = store.invocations.commit.bind(store.invocations);
    let hasInterfered = false;
    store.invocations.commit = async (...args) => {
      if (!hasInterfered && matches(args[2])) await ((hasInterfered = true), interfere());
      return commit(...args);
    };
    return store;
  }

  it('is not ended by a worker that has lost its lease, while the next one compensates it', async () => {
    const spec = flow(['stage', 'flight', { compensate: 'undo' }], ['stage', 'hotel']);
    const [hotel, undoing, undone] = [heldStage({ honoursSignal: false }), gate(), gate()];
    const first = await worker({ hotel: hotel.stage }, spec);
    const second = await worker({ hotel: boom, undo: () => (undoing.open(), undone.passed) }, spec);
    await first.one.start({ input: {} });
    const lost = first.runner.handleDue();
    await hotel.began;
    await expireLeases();
    const won = second.runner.handleDue();
    await undoing.passed;
    hotel.release();
    await lost;
    undone.open();
    await won;
    await rejected(second.one.result(), 'action_failed');
  });

  it('stores nothing of an onDone whose worker has lost its lease', async () => {
    const [slow, quick] = [heldStage({ honoursSignal: false }), heldStage()];
    const [first, second] = [await worker({ keep: slow.stage }), await worker({ keep: quick.stage })];
    await first.one.start();
    const lost = first.runner.handleDue();
    await slow.began;
    await expireLeases();
    const won = second.runner.handleDue();
    await quick.began;
    slow.release({ kept: 'stale' });
    await lost;
    quick.release({ kept: 'fresh' });
    await won;
    expect([(await second.one.get()).context.kept, first.undone]).to.eql(['fresh', []]);
  });

  it('compensates a stage that failed before a retry, when it is cancelled just before the next try', async () => {
    const spec = trip({ invoke: { onError: undefined } });
    const first = await worker({ hotel: boom }, spec);
    await first.one.start();
    await first.runner.handleDue();
    await first.one.retry();
    const second = await worker({}, spec, { store: storeWith(() => first.one.send('cancel')) });
    await second.runner.handleDue();
    expect(second.calls).to.eql(['undo', 'undo']);
  });

  it('is compensated once when it is cancelled just as a failed onDone gives it up', async () => {
    const other = await worker();
    const store = storeWith(
      () => other.one.send('cancel'),
      ({ release }) => release,
    );
    const { runner, one, calls } = await worker({ keep: boom }, trip(), { store });
    await one.start();
    await runner.handleDue();
    expect(calls).to.eql(['flight', 'hotel', 'keep', 'undo', 'undo']);
  });

  it('is compensated when it is cancelled after it was parked for ending the process', async () => {
    const setup = { retry: { attempts: 2 } };
    const last = await worker({}, trip(), setup);
    await last.one.start();
    for (let deaths = 0; deaths < 2; deaths++) {
      const hotel = heldStage();
      void (await worker({ hotel: hotel.stage }, trip(), setup)).runner.handleDue();
      await hotel.began;
      await expireLeases();
    }
    await last.runner.handleDue();
    await last.one.send('cancel');
    await last.runner.handleDue();
    expect([last.calls, (await last.one.summary()).trouble]).to.eql([['undo', 'undo'], undefined]);
  });

  it('is handed on, and does not fail, when closing ends the wait of a stage for a result', async () => {
    const waiting = gate();
    const first = await worker({ hotel: () => (waiting.open(), first.one.result()) });
    await first.one.start();
    await first.runner.work({ onError: expect.fail });
    await waiting.passed;
    await first.runner.close();
    const second = await worker();
    await second.runner.handleDue();
    expect([second.calls, await stateOf(second.one)]).to.eql([['hotel', 'keep'], 'booked']);
  });

  /** Leaves it pausing at `hotel`, and opens a worker whose migration takes it out of its execution. */
  async function droppedByMigration(own = {}, setup = {}) {
    const hotel = { retry: { attempts: 2, backoff: 5 } };
    const older = await worker({ hotel: boom }, trip({ hotel }));
    await older.one.start();
    await older.runner.handleDue();
    await rig.clock.advance(5);
    const migrate = (saved) => ({ ...saved, invocations: [] });
    return worker({ migrate, ...own }, trip({ hotel, version: 2, migrations: { 1: 'migrate' } }), setup);
  }

  it('is parked, and not tried again at once, when a migration has dropped it and a compensation throws', async () => {
    const undo = () => (steps['undo'].length < 5 ? boom() : undefined);
    const { runner, one, steps } = await droppedByMigration({ undo }, { retry: { attempts: 1 } });
    await runner.handleDue();
    expect([steps['undo'].length, (await one.summary()).trouble?.component]).to.eql([1, 'hotel']);
  });

  it('starts no further stage once an event has stored a migration that drops it', async () => {
    const { runner, one, calls } = await droppedByMigration();
    await one.send('note');
    await runner.handleDue();
    expect(calls).to.eql(['keep', 'undo', 'undo']);
  });

  it('can be discarded, a compensation at a time, after a deploy has removed the state that it was cancelled in', async () => {
    const older = await worker({ hotel: boom }, trip({ invoke: { onError: undefined } }));
    await older.one.start();
    await older.runner.handleDue();
    await older.one.send('cancel');
    const states = { idle: { invoke: { route: ['stage', 'flight'] } }, cancelled: { type: 'final' } };
    const transitions = { cancel: { to: 'cancelled' } };
    const { runner, one, calls } = await worker({}, trip({ initialState: 'idle', states, transitions }));
    for (let left = 2; left > 0; left--) {
      await runner.handleDue();
      await one.discard();
    }
    await runner.handleDue();
    expect([calls, (await one.summary()).trouble, await one.remove()]).to.eql([[], undefined, true]);
  });
});

onPostgres('a flow whose last results are still being committed', (rig) => {
  it('ends with no deadlock, and leaves no packet behind', async () => {
    const spec = flow(
      ['composer', 'split', {}],
      ['stage', 'work', { count: 2, compensate: 'undo' }],
      ['composer', 'gather', { memo: [], flush: 'finish' }],
    );
    const stages = [heldStage(), heldStage()];
    const code = {
      split: () => [[0, 1], null],
      work: (index, step) => stages[index].stage(index, step),
      undo: boom,
      gather: (one, all) => [[], [...all, one]],
      finish: (all) => [all],
    };
    const { runner, one } = await rig.open({ spec, code });
    const { url, table, rows } = rig.database;
    await one.start({ input: null });
    const handled = runner.handleDue();
    await Promise.all(stages.map(({ began }) => began));
    await whileHolding(url, `SELECT FROM ${table('invocations')} FOR UPDATE`, async () => {
      for (const [index, { release }] of stages.entries()) {
        release(`result ${index}`);
        await until(async () => (await sessionsWaitingFor(url, 'Lock')) > index);
      }
    });
    await handled;
    expect([await one.result(), await rows(`TABLE ${table('packets')}`)]).to.eql([['result 0', 'result 1'], []]);
  });
});
