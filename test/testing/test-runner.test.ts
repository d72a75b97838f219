import FakeTimers from '@sinonjs/fake-timers';
import { expect } from 'chai';
import { testRunner } from 'stemflow/testing';
import { container } from 'tsyringe';
import { runCommand } from '../install/run-command';
import { ROOT } from '../install/working-tree';
import { boom, rejected } from '../support/store-rig';
import { heldStage, trip, tripCode } from '../support/trip';
import { WITH_TYPESCRIPT } from '../support/typescript-process';

/** What Jest fakes. */
const ALL_TIMERS = Object.keys(FakeTimers.timers).filter((name) => name !== 'Intl') as any;
const realTimeout = setTimeout;
const never = () => new Promise(() => undefined);
const flow = (flight = {}) => ({ id: 'job', profile: 'flow', route: [['stage', 'flight', flight]] });

/** Runs `first` the first time, and gives nothing from then on. */
function once(first) {
  let calls = 0;
  return (...args) => (calls++ === 0 ? first(args[0], args.at(-1)) : undefined);
}

let runners = [];

async function started(spec, own = {}, options = {}) {
  const { code, ...seen } = tripCode(own);
  const services = container.createChildContainer();
  for (const [name, useValue] of Object.entries(code)) services.register(name, { useValue });
  const runner = await testRunner({ workflows: [spec], container: services, patience: 30, ...options });
  runners.push(runner);
  const one: any = runner.execution(spec);
  await one.start(spec.profile === 'flow' ? { input: {} } : {});
  return { ...seen, runner, one, state: async () => (await one.get()).currentState };
}

for (const isFaked of [false, true]) {
  describe(`a test runner under ${isFaked ? 'fake' : 'real'} timers`, () => {
    // Mocha needs `nextTick` between tests, so the fakes are on only within one.
    function test(title: string, body: (fakes) => Promise<void>) {
      it(title, async () => {
        const fakes = isFaked ? FakeTimers.install({ toFake: ALL_TIMERS }) : undefined;
        try {
          await body(fakes);
        } finally {
          await Promise.all(runners.map((runner) => runner.close())).finally(() => fakes?.uninstall());
          runners = [];
        }
      });
    }

    test('runs nothing until it settles, and then all that is due', async (fakes) => {
      const { runner, one, calls, state } = await started(trip());
      await one.enqueue('note');
      expect(calls).to.eql([]);
      await runner.settle();
      expect([await state(), calls.toSorted()]).to.eql(['booked', ['flight', 'hotel', 'keep', 'keep']]);
      expect(fakes?.countTimers() ?? 0).to.equal(0);
    });

    test('stops at the end of each pause between tries', async () => {
      const spec = trip({ flight: { retry: { attempts: 4, backoff: '1d' } } });
      const { runner, steps, state } = await started(spec, { flight: boom }, { now: new Date(5) });
      await runner.advance('30d');
      expect(steps['flight'].map(({ now }) => (now - 5) / 86_400_000)).to.eql([0, 1, 3, 7]);
      expect([await state(), runner.clock.now()]).to.eql(['failed', 5 + 30 * 86_400_000]);
    });

    test("advances across each try's timeout", async () => {
      const spec = trip({ hotel: { timeout: 30_000, retry: { attempts: 2, backoff: 1000 } } });
      const { runner, one, steps, state } = await started(spec, { hotel: never });
      await runner.advance(60_999);
      expect(await state()).to.equal('booking');
      await runner.advance('1h');
      expect([...steps['hotel'], ...steps['undo']].map(({ now }) => now)).to.eql([0, 31_000, 61_000, 61_000]);
      expect((await one.get()).context.kept.message).to.include('took longer than 30000 ms');
    });

    test("advances past a stage that never returns, to its state's timer, and closes", async () => {
      const spec = trip({ state: { timer: { delay: '1h', to: 'failed' } } });
      const { runner, one, steps, state } = await started(spec, { hotel: never });
      await runner.advance('2h');
      expect([await state(), steps['hotel'][0].signal.aborted]).to.eql(['failed', true]);
      expect((await one.summary()).invocations[0].status).to.equal('compensating');
      await runner.close();
      await rejected(runner.settle(), 'runner_closed');
    });

    test('settles around a held stage, handles events meanwhile, and goes on once it is let go', async (fakes) => {
      const { stage, release } = heldStage();
      const { runner, one, calls, state } = await started(trip(), { hotel: stage });
      await runner.settle();
      // The lease goes by `Date`, and has run out after this.
      fakes?.tick(3_600_000);
      await one.enqueue('note');
      await runner.settle();
      expect([await state(), calls]).to.eql(['booking', ['flight', 'hotel', 'keep']]);
      release();
      await runner.settle();
      expect([await state(), calls]).to.eql(['booked', ['flight', 'hotel', 'keep', 'keep']]);
    });

    test('compensates a held stage that the test cancels', async () => {
      const { runner, one, calls } = await started(trip(), { hotel: heldStage().stage });
      await runner.settle();
      await one.send('cancel');
      await runner.settle();
      expect(calls).to.eql(['flight', 'hotel', 'undo', 'undo']);
    });

    test('waits for real I/O, and does not time it out', async () => {
      const slow = () => new Promise((resolve) => realTimeout(resolve, 40));
      const { runner, state } = await started(trip({ hotel: { timeout: 1 } }), { hotel: slow }, { patience: '1m' });
      await runner.advance('1h');
      expect(await state()).to.equal('booked');
    });

    for (const [where, name, own, expected] of [
      ['a stage', 'hotel', {}, ['flight', 'hotel', 'hotel', 'keep']],
      ['a compensation', 'undo', { hotel: boom }, ['flight', 'hotel', 'undo', 'undo', 'undo', 'keep']],
      ['onDone', 'keep', {}, ['flight', 'hotel', 'keep', 'keep']],
    ] as const) {
      test(`repeats only ${where} after a crash in it, with the same key, and not before the next settle`, async () => {
        const { stage, began, release } = heldStage({ honoursSignal: false });
        const { runner, calls, steps } = await started(trip(), { ...own, [name]: once(stage) }, { patience: '1m' });
        const settling = runner.settle();
        const { key, signal } = await began;
        await runner.crash();
        await settling;
        release();
        expect([signal.aborted, steps[name].length]).to.eql([true, 1]);
        await runner.settle();
        expect([calls, steps[name][1].key]).to.eql([expected, key]);
      });
    }

    test('handles a queued event again after a crash in it, and commits its write once', async () => {
      const { stage, release } = heldStage({ honoursSignal: false });
      const hold = once(stage);
      const keep = (context, step) => {
        step.inTransaction((tx) => tx.query('INSERT INTO notes VALUES ($1, $2)', [step.attempt, new Date(0)]));
        return hold(context, step);
      };
      const { runner, one } = await started(trip({ state: { invoke: undefined } }), { keep });
      await runner.query('CREATE TABLE notes (attempt, at)');
      await one.enqueue('note');
      await runner.settle();
      await runner.crash();
      release();
      expect((await one.summary()).queued).to.equal(1);
      await runner.settle();
      expect((await runner.query('SELECT * FROM notes')).rows).to.eql([{ attempt: 2, at: '1970-01-01T00:00:00.000Z' }]);
    });

    test('rejects a send that a crash cuts short, and stores nothing of it', async () => {
      const { stage, began } = heldStage({ honoursSignal: false });
      const { runner, one } = await started(trip({ state: { invoke: undefined } }), { keep: stage });
      const refused = rejected(one.send('note', 1), 'runner_closed');
      await began;
      await runner.crash();
      await refused;
      expect((await one.get()).context).to.eql({});
    });

    test('shows progress at once', async () => {
      const { stage, began } = heldStage();
      const { runner, one } = await started(flow(), { flight: stage });
      void runner.settle();
      const { progress } = await began;
      for (const rows of [1, 2]) {
        progress({ rows });
        expect((await one.summary()).invocations[0].progress).to.eql({ rows });
      }
    });

    test('gives a result with no settle', async () => {
      const { one } = await started(flow(), { flight: () => ({ at: new Date(7) }) });
      expect((await one.result()).at.getTime()).to.equal(7);
    });

    test('gives a result that was asked for before a crash and an advance', async () => {
      const spec = flow({ retry: { attempts: 2, backoff: '1h' } });
      const { runner, one } = await started(spec, { flight: once(boom) }, { patience: '1m' });
      const result = one.result();
      await runner.settle();
      await runner.crash();
      await runner.advance('1h');
      expect(await result).to.eql({ seat: '1A' });
    });

    for (const [spec, own, cause] of [
      [flow(), { flight: never }, "The stage 'flight' has not returned"],
      [flow({ retry: { attempts: 2, backoff: '1h' } }), { flight: boom }, 'Call runner.advance to get to the next try'],
      [trip({ invoke: { onError: undefined } }), { flight: boom }, 'It is parked'],
      [trip(), {}, "It waits in 'booked'"],
    ] as const) {
      test(`rejects a result that cannot come, and says why: ${cause}`, async () => {
        const { one } = await started(spec, own, { patience: 10 });
        expect((await rejected(one.result(), 'timeout')).message).to.include(cause);
      });
    }

    test('refuses to work by itself', async () => {
      await rejected((await started(trip())).runner.work(), 'not_allowed');
    });
  });
}

describe('a test runner in a process that fakes its timers before it loads stemflow', () => {
  it('runs, and lets the process end with a stage held, a result given up and no close', () => {
    const script = `
      const FakeTimers = require('@sinonjs/fake-timers');
      const fakes = FakeTimers.install({ toFake: ${JSON.stringify(ALL_TIMERS)} });
      const { container } = (require('stemflow'), require('tsyringe'));
      const spec = ${JSON.stringify(flow({ timeout: '1s', retry: { attempts: 2 } }))};
      container.registerInstance('flight', (_, { attempt }) => new Promise(() => console.log(attempt)));
      require('stemflow/testing').testRunner({ workflows: [spec], patience: 10 }).then(async (runner) => {
        const job = runner.execution(spec);
        await job.start({ input: 1 });
        await runner.advance('1s');
        const { code } = await job.result().catch((error) => error);
        fakes.uninstall();
        console.log(code);
      });`;
    expect(runCommand(ROOT, process.execPath, [...WITH_TYPESCRIPT, '-e', script], 60_000)).to.equal('1\n2\ntimeout\n');
  });
});
