import { expect } from 'chai';
import { AsyncLocalStorage } from 'node:async_hooks';
import { gate, spawnRig } from '../support/actor-rig';
import { notebook, onEachStore } from '../support/store-rig';
import { until } from '../support/wait';

const request = new AsyncLocalStorage<string>();
after(() => request.disable());

/** Notes whose storage the hook, the write and the callback of an event see, under the event's payload. */
function witness() {
  const seen = {};
  async function hook(_, step) {
    const look = () => void (seen[step.payload ?? 'timer'] ??= []).push(request.getStore());
    look();
    step.inTransaction(look);
    step.afterCommit(look);
    await new Promise(setImmediate);
  }
  return { seen, hook };
}

const thrice = (value) => [value, value, value];

onEachStore("a caller's AsyncLocalStorage", (rig) => {
  it('is what the code of its send sees, even when the commit is shared or the send had to wait', async () => {
    const { seen, hook } = witness();
    const { named, one } = await rig.started({ hook });
    await named('y').start();
    const calls = Object.entries({ A: one, B: named('y'), C: one });
    await Promise.all(calls.map(([who, execution]) => request.run(who, () => execution.send('note', who))));
    expect(seen).to.eql({ A: thrice('A'), B: thrice('B'), C: thrice('C') });
  });

  for (const method of ['work', 'handleDue']) {
    it(`is not seen by the code that ${method} runs, whoever called that or queued the event`, async () => {
      const { seen, hook } = witness();
      const spec = notebook({ states: { a: { timer: { delay: 0, action: 'hook' } } } });
      const { runner, one } = await rig.started({ spec, hook });
      if (method === 'work') await request.run('operator', () => runner.work());
      await request.run('A', () => one.enqueue('note', 'A'));
      if (method === 'handleDue') await request.run('operator', () => runner.handleDue());
      await until(() => seen['A']?.length === 3);
      expect(seen).to.eql({ timer: thrice(undefined), A: thrice(undefined) });
    });
  }
});

describe("a caller's AsyncLocalStorage, in an actor", () => {
  it('is what the code of its event sees after waiting in the mailbox, and a timer sees none', async () => {
    const { seen, hook } = witness();
    const held = gate();
    const { actor, clock } = await spawnRig({
      states: { b: { timer: { delay: 5, action: 'hook' } } },
      events: { hold: { to: 'b', action: 'hold' }, note: { action: 'hook' } },
      code: { hook, hold: () => held.passed },
      options: { transaction: (work) => work() },
    });
    const sends = [
      ['A', 'hold'],
      ['B', 'note'],
      ['C', 'note'],
    ].map(([who, event]) => request.run(who, () => actor.send(event, who)));
    held.open();
    await Promise.all(sends);
    await request.run('D', () => clock.advance(5));
    await until(() => seen['timer']?.length === 3);
    expect(seen).to.eql({ B: thrice('B'), C: thrice('C'), timer: thrice(undefined) });
  });
});
