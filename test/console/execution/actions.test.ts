import { expect } from 'chai';
import { Expose } from 'class-transformer';
import { IsInt } from 'class-validator';
import { consoleOn } from '../../support/console-client';
import { boom, logOf, notebook, onEachStore, seenBy, upTo } from '../../support/store-rig';
import { trip, tripCode } from '../../support/trip';

onEachStore("the console's actions", (rig) => {
  it('send an event, refuse a bad one by field, and log who did both', async () => {
    class Payment {
      @IsInt() amount: number;
    }
    const opened = await rig.started({
      spec: notebook({ events: { pay: { to: 'b', payload: 'Payment' } } }),
      code: { Payment },
    });
    const { post, get } = consoleOn(opened);
    const refusal = await post('send', { event: 'pay', payload: { amount: 'much' } }, 422);
    expect([refusal.code, Object.keys(refusal.fields)]).to.eql(['invalid_payload', ['amount']]);
    expect((await post('send', { event: 'timer:a' }, 422)).code).to.equal('unknown_event');
    await post('send', { event: 7 }, 400);
    expect(await post('send', { event: 'pay', payload: { amount: 1 } })).to.eql({ status: 'ok', leaves: ['b'] });
    await opened.one.send('note');
    const users = [undefined, 'ann', 'ann', undefined];
    expect((await logOf(opened.one)).map(({ by }) => by)).to.eql(users);
    expect((await get('log')).entries.map(({ by }) => by)).to.eql(users);
  });

  it('give the errors of a renamed field under the name that the form has', async () => {
    class Payment {
      @IsInt() @Expose({ name: 'total' }) cents: number;
      @IsInt() count: number;
    }
    const spec = notebook({ events: { pay: { to: 'b', payload: 'Payment' } } });
    const { post } = consoleOn(await rig.started({ spec, code: { Payment } }));
    const { fields } = await post('send', { event: 'pay', payload: { total: 'much' } }, 422);
    expect(fields).to.have.all.keys('total', 'count');
  });

  for (const action of ['send', 'retry', 'discard', 'cancel']) {
    it(`do not ${action} a later execution that has taken the id of the one that the user saw`, async () => {
      const opened = await rig.started({ hook: boom, retry: { attempts: 1 } });
      const { post, get } = consoleOn(opened);
      const park = () => opened.one.enqueue('go').then(() => opened.runner.handleDue());
      await park();
      const { serial, revision } = await get('execution');
      await opened.one.cancel();
      await opened.one.remove();
      await opened.one.start({ context: {} });
      await park();
      await post(action, { serial, revision, event: 'end' }, 409);
      await post(action, { serial: 'first', event: 'end' }, 400);
      expect(await get('execution')).to.include({ revision, status: 'parked' });
    });
  }

  it('send once for one idempotency key', async () => {
    const opened = await rig.started();
    for (let sent = 0; sent < 2; sent++)
      await consoleOn(opened).post('send', { event: 'note', payload: 1, idempotencyKey: 'k' });
    expect(await seenBy(opened.one)).to.eql([1]);
  });

  it('retry, discard and cancel, each with its user, and refuse when there is nothing to do', async () => {
    const opened = await rig.started({ hook: boom, retry: { attempts: 1 } });
    const { post, get } = consoleOn(opened);
    await post('retry', {}, 409);
    await opened.one.enqueue('go');
    for (const action of ['retry', 'discard']) {
      await opened.runner.handleDue();
      const { trouble, revision, canDiscard } = await get('execution');
      expect({ ...trouble, canDiscard }).to.include({ kind: 'event', name: 'go', retryAt: null, canDiscard: true });
      await post(action, { revision: 'last' }, 400);
      await post(action, { revision });
    }
    await post('cancel', { reason: {} }, 400);
    await post('cancel');
    await post('cancel', {}, 409);
    const done = (await logOf(opened.one)).filter(({ by }) => by === 'ann').map(({ event }) => event);
    expect(done).to.eql(['retry:go', 'discard:go', 'cancel']);
  });

  it('discard the event that the user saw after further tries, and not the next of the same name', async () => {
    let failing = [1, 2];
    const hook = (_, { payload }) => void (failing.includes(payload) && boom());
    const opened = await rig.started({ hook, retry: { attempts: 9, backoff: 10, maxBackoff: 10 } });
    const { post, get } = consoleOn(opened);
    const tryAgain = async () => (await rig.clock.advance(100), opened.runner.handleDue());
    for (const payload of failing) await opened.one.enqueue('note', payload);
    await tryAgain();
    const first = await get('execution');
    failing = [2];
    await tryAgain();
    expect((await post('discard', { revision: first.revision }, 409)).code).to.equal('conflict');

    const second = await get('execution');
    await tryAgain();
    await opened.one.send('note', 3);
    await post('discard', { revision: second.revision });
    expect([await seenBy(opened.one), (await get('execution')).queued]).to.eql([[1, 3], 0]);
  });

  it('retry the invocation that the user saw, and not a later one', async () => {
    const opened = await rig.started({
      spec: trip({ invoke: { onError: undefined } }),
      code: tripCode({ hotel: boom }).code,
    });
    const { post, get } = consoleOn(opened);
    await opened.runner.handleDue();
    const first = await get('execution');
    await opened.one.send('again');
    await opened.runner.handleDue();
    await post('retry', { revision: first.revision }, 409);
    const { revision } = await get('execution');
    await opened.one.send('note');
    await post('retry', { revision });
  });
});

onEachStore("the console's log", (rig) => {
  it('gives 50 entries before a number, newest first', async () => {
    const opened = await rig.started();
    for (const index of upTo(59)) await opened.one.send('note', index);
    const { get } = consoleOn(opened);
    const ends = async (query) => {
      const { entries } = await get('log', query);
      return [entries.length, entries[0]?.number, entries.at(-1)?.hasPayload];
    };
    expect([await ends({}), await ends({ before: 11 }), await ends({ before: 1 })]).to.eql([
      [50, 60, true],
      [10, 10, false],
      [0, undefined, undefined],
    ]);
    await get('log', { before: 'x' }, 400);
  });

  it('has durations and causes, and the public log has no durations', async () => {
    const time = { now: 0 };
    const take = (milliseconds) => () => void (time.now += milliseconds);
    const hotel = () => {
      take(20)();
      throw new Error('no rooms', { cause: new Error('timed out') });
    };
    const { code } = tripCode({ flight: take(100), hotel, undo: take(3), keep: take(7) });
    const clock = { now: () => time.now, schedule: () => () => undefined };
    const opened = await rig.started({
      spec: trip({ hotel: { retry: { attempts: 2, backoff: 0 } } }),
      code,
      options: { clock },
    });
    await opened.runner.handleDue();
    await opened.one.send('note');
    await opened.one.send('cancel');
    const entries = (await consoleOn(opened).get('log')).entries.reverse();
    expect(entries.slice(1, -1).map(({ event, duration }) => `${event} ${duration}`)).to.eql([
      'invoke:booking 20',
      'invoke:booking 20',
      'compensate:hotel 3',
      'compensate:flight 3',
      'onError:booking 153',
      'note 7',
    ]);
    expect(entries[1].error.message).to.include('timed out');
    for await (const update of opened.one.watch()) expect(JSON.stringify(update)).not.to.include('duration');
    for (const entry of await logOf(opened.one)) expect(entry).not.to.have.property('duration');
  });
});
