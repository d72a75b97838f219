import { expect } from 'chai';
import { boom, linesOf, notebook, alwaysOnEachStore, rejected, upTo } from '../../support/store-rig';
import { heldStage, tripCode } from '../../support/trip';

const flow = (...route) => ({ id: 'job', profile: 'flow', route });
const [FLIGHT, HOTEL] = [
  ['stage', 'flight'],
  ['stage', 'hotel'],
];
const COMPENSATED = flow(['stage', 'flight', { compensate: 'undo' }], HOTEL);

alwaysOnEachStore('a durable flow', (rig) => {
  async function started(spec, own = {}, input: unknown = { to: 'Oslo' }) {
    const { code, ...seen } = tripCode(own);
    const opened = await rig.open({ spec, code });
    await opened.one.start({ input });
    return { ...seen, ...opened, code };
  }

  it('gives its result to callers in this process and in another, now and later', async () => {
    const { runner, one, spec, code } = await started(flow(FLIGHT, HOTEL));
    const other = await rig.open({ spec, code });
    const results = [one.result(), other.one.result()];
    await runner.work();
    const booked = { to: 'Oslo', seat: '1A', room: 7 };
    expect([...(await Promise.all(results)), await other.one.result()]).to.eql([booked, booked, booked]);
    expect(await one.get()).to.deep.include({ done: true, cancelled: false, lastResult: booked });
    expect(await one.remove()).to.equal(true);
  });

  it('takes an input of undefined, may give nothing, and takes no events', async () => {
    const { runner, one } = await started(flow(['dead_end', 'drop']), {}, null);
    expect((await one.send('run')).error.code).to.equal('not_allowed');
    await runner.handleDue();
    expect([await one.result(), (await one.send('run')).error.code]).to.eql([undefined, 'not_allowed']);
  });

  it('is compensated when it fails, and then ends for good', async () => {
    const { runner, one, calls } = await started(COMPENSATED, { hotel: boom });
    await runner.handleDue();
    expect(await rejected(one.result(), 'action_failed')).to.include({ component: 'hotel' });
    expect(calls).to.eql(['flight', 'hotel', 'undo']);
    expect((await rejected(one.retry(), 'not_allowed')).message).to.contain('cannot continue');
  });

  it('goes on from the failed stage after retry if there was nothing to compensate', async () => {
    let isDown = true;
    const { runner, one, calls } = await started(flow(FLIGHT, HOTEL), { hotel: () => (isDown ? boom() : undefined) });
    await runner.handleDue();
    await rejected(one.result(), 'action_failed');
    expect(await one.summary())
      .to.include({ done: true })
      .and.nested.include({ 'trouble.component': 'hotel' });
    isDown = false;
    await one.retry();
    const result = one.result();
    await runner.handleDue();
    expect([(await result).room, calls]).to.eql([7, ['flight', 'hotel', 'hotel']]);
  });

  it('is run by a handleDue whose stage waits for it', async () => {
    const flight = async (plan) => {
      if (plan.isInner) return plan;
      await opened.named('inner').start({ input: { isInner: true } });
      return opened.named('inner').result();
    };
    const opened = await rig.open({ spec: flow(FLIGHT), code: tripCode({ flight }).code });
    await opened.one.start({ input: {} });
    expect([await opened.runner.handleDue(), await opened.one.result()]).to.deep.equal([2, { isInner: true }]);
  });

  it('can be removed after it has failed, with its packets', async () => {
    const { runner, one, spec } = await started(flow(FLIGHT, HOTEL), { hotel: boom });
    await runner.handleDue();
    expect([await runner.removeFinished(spec), await one.get()]).to.eql([1, undefined]);
    for (const table of ['packets', 'invocations'])
      expect(await rig.database.rows(`SELECT * FROM ${rig.database.table(table)}`)).to.eql([]);
  });

  it('is cancelled at once, and compensated afterwards', async () => {
    const hotel = heldStage();
    const { runner, one, calls } = await started(COMPENSATED, { hotel: hotel.stage });
    const [handled, result] = [runner.handleDue(), rejected(one.result(), 'cancelled')];
    await hotel.began;
    expect([await one.cancel('not needed'), await one.cancel()]).to.eql([true, false]);
    expect((await result).message).to.include('not needed');
    await handled;
    expect([calls.at(-1), (await one.get()).cancelled]).to.eql(['undo', true]);
  });

  it('writes about as much for each packet of a fan-out that is gathered into a list, however many there are', async () => {
    const spec = flow(
      ['composer', 'split', {}],
      ['stage', 'pad', { count: 8 }],
      ['composer', 'gather', { memo: [], flush: 'finish' }],
    );
    const code = {
      split: (count) => [upTo(count), null],
      pad: async (number) => String(number).padEnd(200),
      gather: (one, all) => (all.push(one), [[], all]),
      finish: (all) => [all.map(Number)],
    };
    const store = rig.database.store();
    const { runner, named } = await rig.open({ spec, code, store });
    // No public call shows what a commit holds.
    const commit = store.invocations.commit.bind(store.invocations);
    let written = 0;
    store.invocations.commit = (...args) => ((written += JSON.stringify(args).length), commit(...args));

    const perPacket = [];
    for (const count of [80, 640]) {
      written = 0;
      await named(`n${count}`).start({ input: count });
      await runner.handleDue();
      expect(await named(`n${count}`).result()).to.eql(upTo(count));
      perPacket.push(written / count);
    }
    expect(perPacket[1]).to.be.below(1.5 * perPacket[0]);
  });

  it('stops waiting for a result after a timeout, on a signal, or when the runner closes', async () => {
    const { runner, one, named } = await started(flow(FLIGHT));
    const controller = new AbortController();
    const [timed, aborted, closed] = [
      one.result({ timeout: '1s' }),
      one.result({ signal: controller.signal }),
      one.result(),
    ];
    const checks = [
      rejected(timed, 'timeout'),
      rejected(closed, 'runner_closed'),
      aborted.then(boom, (reason) => expect(reason).to.equal('enough')),
    ];
    await rejected(named('nobody').result(), 'unknown_execution');
    await rig.clock.advance('1s');
    controller.abort('enough');
    await runner.close();
    await Promise.all(checks);
  });
});

alwaysOnEachStore('a durable machine', (rig) => {
  it('has its last context for a result, and takes no input', async () => {
    const { one, named } = await rig.started();
    const result = one.result();
    await one.send('note', 1);
    await one.send('end');
    expect(await result).to.eql({ seen: [1] });
    await rejected(named('y').start({ input: 1 }), 'invalid_argument');
  });

  it('is ended by cancel with no hook, and loses its timers and its queue', async () => {
    const spec = notebook({ states: { a: { exit: 'hook', timer: { delay: 5, to: 'b' } } } });
    const { runner, one } = await rig.started({ spec, hook: expect.fail });
    await one.enqueue('note', 1, { idempotencyKey: 'k' });
    await one.enqueue('note', 2);
    await one.cancel();
    await rig.clock.advance(5);
    expect([await runner.handleDue(), await linesOf(one)]).to.eql([0, ['operator cancel ok']]);
    expect(await one.get()).to.deep.include({ done: true, cancelled: true, timers: [], currentState: 'a' });
    expect((await one.send('note', 1, { idempotencyKey: 'k' })).error.code).to.equal('cancelled');
    expect((await one.send('go')).error.message).to.include('was cancelled');
    expect([await one.remove(), await rig.database.rows(`SELECT * FROM ${rig.database.table('inbox')}`)]).to.eql([
      true,
      [],
    ]);
  });
});
