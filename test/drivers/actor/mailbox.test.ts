import { expect } from 'chai';
import fc from 'fast-check';
import { gate, GO_ON, rejectionOf, settle, spawnRig } from '../../support/actor-rig';
import { boom, errorOf } from '../../support/flat-rig';

describe("an actor's mailbox", () => {
  it('starts the second of two overlapping sends when the first has ended', async () => {
    const { open, passed } = gate();
    const { actor, heard } = await spawnRig({ events: GO_ON, code: { hook: () => passed } });
    const sends = [actor.send('go'), actor.send('on')];
    await settle();
    expect(actor.runtime.currentState).to.equal('a');
    open();
    expect((await Promise.all(sends)).map(({ runtime }) => runtime.currentState)).to.deep.equal(['b', 'c']);
    expect(heard).to.deep.equal(['b', 'c']);
  });

  it('keeps order and loses no change, however hooks and commits await or fail', async () => {
    const kinds = fc.record({
      slow: fc.boolean(),
      writes: fc.constantFrom(undefined, 'well', 'badly'),
      fails: fc.boolean(),
      pause: fc.boolean(),
    });
    const add = ({ seen = [] }, { payload: { id, slow, writes, fails }, inTransaction }) => {
      if (writes) inTransaction(writes === 'well' ? settle : boom);
      const finish = () => (fails ? boom() : { seen: [...seen, id] });
      return slow ? settle().then(finish) : finish();
    };
    const property = fc.asyncProperty(fc.array(kinds), async (plan) => {
      const options = { transaction: (work) => work() };
      const { actor, heard } = await spawnRig({ events: { add: { action: 'add' } }, code: { add }, options });
      const sends = [];
      for (const [id, kind] of plan.entries()) {
        sends.push(actor.send('add', { id, ...kind }));
        if (kind.pause) await settle();
      }
      await Promise.all(sends);
      const good = plan.flatMap(({ fails, writes }, id) => (fails || writes === 'badly' ? [] : [id]));
      expect(actor.runtime.context.seen ?? []).to.deep.equal(good);
      expect(heard).to.have.length(good.length);
    });
    await fc.assert(property, { seed: 5 });
  });

  it('refuses a send beyond mailboxLimit, and still takes timers and later sends', async () => {
    const { open, passed } = gate();
    const { actor, clock } = await spawnRig({
      states: { a: { timer: { delay: 5, to: 'b' } } },
      events: { hold: { action: 'hook' }, ping: {} },
      code: { hook: () => passed },
      options: { mailboxLimit: 2 },
    });
    const sends = ['hold', 'ping', 'ping'].map((event) => actor.send(event));
    expect(errorOf(await actor.send('ping'), 'limit_exceeded').message).to.include('mailboxLimit');
    await clock.advance(5);
    open();
    expect((await Promise.all(sends)).map(({ status }) => status)).to.deep.equal(['ok', 'ok', 'ok']);
    expect((await actor.send('ping')).runtime.currentState).to.equal('b');
  });

  const counting = {
    events: { hold: { action: 'hold' }, add: { action: 'add' } },
    code: { hold: settle, add: ({ n = 0 }) => ({ n: n + 1 }) },
  };

  it('works off 100,000 waiting events on a flat stack', async () => {
    const { actor } = await spawnRig(counting);
    void actor.send('hold');
    await Promise.all(Array.from({ length: 100_000 }, () => actor.send('add')));
    expect(actor.runtime.context.n).to.equal(100_000);
  });

  it('keeps the stack flat when a subscriber sends each next event', async () => {
    const { actor } = await spawnRig(counting);
    actor.subscribe(({ context }) => context.n < 30_000 && void actor.send('add'));
    await actor.send('add');
    expect(actor.runtime.context.n).to.equal(30_000);
  });

  it('rejects an event name that is no string', async () => {
    const { actor } = await spawnRig({});
    expect((await rejectionOf(actor.send(7))).code).to.equal('invalid_argument');
  });
});

describe("an actor's subscribers", () => {
  it('hear nothing, and no afterCommit callback runs, when the transaction rolls back', async () => {
    const announced = [];
    const hook = (_, step) => void [step.inTransaction(() => {}), step.afterCommit(() => announced.push('go'))];
    const options = { transaction: (work) => work().then(boom) };
    const { actor, heard } = await spawnRig({ events: GO_ON, code: { hook }, options });
    errorOf(await actor.send('go'), 'transaction_failed');
    expect([heard, announced, actor.runtime.currentState]).to.deep.equal([[], [], 'a']);
  });

  it('hear nothing once unsubscribed, even by an earlier subscriber to the same event', async () => {
    const { actor } = await spawnRig({ events: { ping: {} } });
    const late = [];
    actor.subscribe(() => unsubscribe());
    const unsubscribe = actor.subscribe((runtime) => late.push(runtime));
    await actor.send('ping');
    expect(late).to.deep.equal([]);
  });
});
