import { install } from '@sinonjs/fake-timers';
import { expect } from 'chai';
import { WorkflowError } from 'stemflow';
import { consoleOn } from '../../support/console-client';
import { spiedStore } from '../../support/spied-store';
import { onEachStore } from '../../support/store-rig';
import { heldStage, trip, tripCode } from '../../support/trip';
import { until } from '../../support/wait';

const GONE = 'event: gone\ndata: {}\n\n';

onEachStore("the console's live stream", (rig) => {
  let date;
  afterEach(() => void (date = void date?.uninstall()));
  /** Moves the machine's time, and leaves its timers alone. */
  const skip = (milliseconds) => (date ??= install({ now: Date.now(), toFake: ['Date'] })).tick(milliseconds);

  /** Counts the polls, and fails them while `isDown`. */
  function pollsOf({ details }) {
    const polls = { count: 0, isDown: false };
    const marker = details.marker.bind(details);
    details.marker = async (...args) => {
      polls.count++;
      if (polls.isDown) throw new WorkflowError('store_failed', 'The store is down.');
      return marker(...args);
    };
    return polls;
  }

  it("tells of another runner's stages, progress and enqueues", async () => {
    const [flight, hotel] = [heldStage(), heldStage()];
    const setup = { spec: trip(), code: tripCode({ flight: flight.stage, hotel: hotel.stage }).code };
    const other = await rig.started(setup);
    const { view, reader } = await consoleOn(await rig.open(setup)).live();
    expect((await view()).invocations[0].status).to.equal('waiting');
    const working = other.runner.handleDue();
    try {
      flight.release();
      await view(({ invocations }) => invocations[0].packets[0].component === 'hotel');
      (await hotel.began).progress(0.5);
      await view(({ invocations }) => invocations[0].progress === 0.5);
    } finally {
      hotel.release();
      await working;
    }
    await view(({ leaves }) => leaves[0] === 'booked');
    await other.one.enqueue('note');
    expect((await view()).queued).to.equal(1);
    await reader.cancel();
  });

  it('reads no checkpoint while idle, and sends a comment now and then', async () => {
    const spy = spiedStore(rig.database.store());
    const polls = pollsOf(spy.store);
    const { next, reader } = await consoleOn(await rig.started({ store: spy.store })).live();
    await next();
    spy.reads.length = 0;
    const message = next();
    await until(() => polls.count >= 2);
    skip(15_000);
    expect([await message, spy.named('load')]).to.eql([': nothing new\n\n', []]);
    await reader.cancel();
  });

  it('waits longer after it has read a large checkpoint', async () => {
    const opened = await rig.open();
    await opened.one.start({ context: { text: 'x'.repeat(1_000_000) } });
    const { next, reader } = await consoleOn(opened).live();
    await next();
    const timers = install({ toFake: ['setTimeout', 'clearTimeout'], shouldClearNativeTimers: true });
    try {
      void reader.read();
      await until(() => timers.countTimers() > 0);
      expect(timers.next()).to.be.at.least(600);
    } finally {
      await reader.cancel();
      timers.uninstall();
    }
  });

  it('gives a slow reader only the latest view', async () => {
    const opened = await rig.started();
    const { view, reader } = await consoleOn(opened).live();
    for (const event of ['note', 'note', 'go']) await opened.one.send(event);
    expect([(await view()).revision, (await view()).revision]).to.eql([1, 4]);
    await reader.cancel();
  });

  it('sits out an outage of the store, and reports it once', async () => {
    const store = rig.database.store();
    const polls = Object.assign(pollsOf(store), { isDown: true });
    const opened = await rig.started({ store });
    const { live, reported } = consoleOn(opened);
    const { view, reader } = await live();
    const moved = view(({ revision }) => revision === 2);
    await opened.one.send('go');
    await until(() => polls.count >= 2);
    polls.isDown = false;
    expect([(await moved).leaves, reported.length]).to.eql([['b'], 1]);
    await reader.cancel();
  });

  it('ends with `gone` once the user may no longer see the execution', async () => {
    const { live, access } = consoleOn(await rig.started());
    const { next } = await live();
    await next();
    access.tenants = ['other'];
    skip(3000);
    expect([await next(), await next()]).to.eql([GONE, undefined]);
  });

  it('ends after a minute, so that the page has to pass the middleware again', async () => {
    const { next } = await consoleOn(await rig.started()).live();
    await next();
    skip(60_000);
    expect(await next()).to.equal(undefined);
  });

  it('ends with `gone` once the execution is removed, even if another has taken its id', async () => {
    const opened = await rig.started();
    const { next } = await consoleOn(opened).live();
    await opened.one.send('end');
    await opened.one.remove();
    await opened.one.start({ context: {} });
    await next();
    expect([await next(), await next()]).to.eql([GONE, undefined]);
  });

  for (const ending of ['the reader cancels', 'the signal aborts', 'the runner closes']) {
    it(`ends with no timer left when ${ending}`, async () => {
      const opened = await rig.started();
      const controller = new AbortController();
      const { live, reported } = consoleOn(opened);
      const { next, reader } = await live({ signal: controller.signal });
      await next();
      const timers = install({ toFake: ['setTimeout', 'clearTimeout'], shouldClearNativeTimers: true });
      try {
        const last = reader.read();
        await until(() => timers.countTimers() > 0);
        if (ending === 'the signal aborts') controller.abort();
        else await (ending === 'the reader cancels' ? reader.cancel() : opened.runner.close());
        expect([(await last).done, reported]).to.eql([true, []]);
        await until(() => timers.countTimers() === 0);
      } finally {
        timers.uninstall();
      }
    });
  }
});
