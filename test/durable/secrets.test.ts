import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { logOf, notebook, onEachStore, onSqlite, rejected, upTo } from '../support/store-rig';

const PASSWORD = 'tulip-and-anchor';
const form = { email: 'a@example.com', password: PASSWORD };
const spec = notebook({ events: { logIn: { secret: ['password', 'card.cvv'], action: 'hook' } } });
const wizard = {
  id: 'signup',
  profile: 'stepwise',
  dropSkipped: true,
  states: { how: {}, account: { secret: ['password'], action: 'hook', skipIf: 'isGuest' }, review: {} },
};
const code = { isGuest: ({ guest }) => guest };
const refuse = (_, { payload }) => Promise.reject(new Error(`refused ${payload.password}`));

onEachStore('secret fields', (rig) => {
  const stored = async () => {
    const tables = ['executions', 'log', 'inbox', 'claims', 'invocations', 'packets'];
    const rows = [];
    for (const name of tables) rows.push(await rig.database.rows(`SELECT * FROM ${rig.database.table(name)}`));
    return JSON.stringify(rows);
  };
  const payloads = async (one) => (await logOf(one)).slice(1).map(({ payload }) => payload);

  it('reach the handlers of a sent or queued event, and are gone once it is handled', async () => {
    const seen = [];
    const { runner, one } = await rig.started({ spec, hook: (_, { payload }) => void seen.push(payload) });
    await one.send('logIn', form);
    await one.enqueue('logIn', form);
    await runner.handleDue();
    expect(seen).to.eql([form, form]);
    expect(await payloads(one)).to.eql([{ email: form.email }, { email: form.email }]);
    expect(await stored()).not.to.include(PASSWORD);
  });

  it("are not stored with an invocation whose input returns the event's payload", async () => {
    const packets = [];
    const invoking = notebook({
      states: { b: { invoke: { route: ['stage', 'hook'], input: 'input' } } },
      events: { logIn: { to: 'b', secret: 'password' } },
    });
    const input = (_, { payload }) => ({ ...payload });
    const { runner, one } = await rig.started({
      spec: invoking,
      code: { input },
      hook: (packet) => void packets.push(packet),
    });
    await one.send('logIn', form);
    expect(await stored()).not.to.include(PASSWORD);
    await runner.handleDue();
    expect(packets).to.eql([{ email: form.email }]);
  });

  it('are left out under a mistyped name, and kept in an event that has no secret', async () => {
    const { runner, one } = await rig.started({ spec });
    await one.send('login', form);
    await one.enqueue('login', JSON.stringify(form));
    await runner.handleDue();
    await one.send('go', { password: 'public' });
    expect(await payloads(one)).to.eql([{ email: form.email }, undefined, { password: 'public' }]);
  });

  it('leave a log that can be read, whatever types they and their holders have', async () => {
    const { one } = await rig.started({ spec });
    await one.send('logIn', { at: new Date(5), password: Buffer.from(PASSWORD), card: new Map([['cvv', 731]]) });
    await one.send('logIn', { card: [{ cvv: 731n, until: new Date(6) }], 'card.cvv': 731, password: undefined });
    expect(await payloads(one)).to.eql([{ at: new Date(5) }, { card: [{ until: new Date(6) }] }]);
  });

  it('are no part of what an idempotency key stands for', async () => {
    const { one } = await rig.started({ spec });
    await one.send('logIn', form, { idempotencyKey: 'k' });
    expect((await one.send('logIn', { ...form, password: 'other' }, { idempotencyKey: 'k' })).repeated).to.equal(true);
    await rejected(one.send('logIn', { ...form, email: 'b' }, { idempotencyKey: 'k' }), 'idempotency_mismatch');
  });

  it("stay out of a parked event's trouble, and go when it is discarded", async () => {
    const { runner, one } = await rig.started({ spec: wizard, code, hook: refuse, retry: { attempts: 1 } });
    await one.enqueue('next');
    await one.enqueue('next', form);
    await runner.handleDue();
    expect((await one.summary()).trouble.error.message).to.include('refused [secret]');
    await one.discard();
    expect((await one.get()).context).to.eql({ email: form.email });
    expect(await stored()).not.to.include(PASSWORD);
  });

  it('stay out of the log of a worker that does not know of them yet', async () => {
    const { one } = await rig.started({ spec });
    await one.enqueue('logIn', form);
    await (await rig.open({ spec: notebook({ events: { logIn: {} } }) })).runner.handleDue();
    expect(await payloads(one)).to.eql([{ email: form.email }]);
  });

  it("go with the other answers of a step that is skipped, after that step's failure too", async () => {
    const { one } = await rig.started({ spec: wizard, code, hook: refuse });
    for (const [event, input] of [['next'], ['next', form], ['back'], ['next', { guest: true }]])
      await one.send(event, input);
    expect((await one.get()).context).to.eql({ guest: true });
  });
});

onSqlite('secret fields', (rig) => {
  it('are nowhere in the files once their events are handled and the runner is closed', async () => {
    const { runner, named } = await rig.open({ spec });
    const all = upTo(20).map((index) => named(`x${index}`));
    await Promise.all(all.map((each) => each.start({ context: {} })));
    const sent = (index) => ({ filler: 'x'.repeat(index % 50 === 0 ? 9000 : (index * 37) % 300), ...form });
    await Promise.all(upTo(400).map((index) => all[(index * 7) % 20].enqueue('logIn', sent(index))));
    await runner.handleDue();
    await runner.close();
    const directory = dirname(rig.database.path);
    const holding = readdirSync(directory).filter((file) => readFileSync(join(directory, file)).includes(PASSWORD));
    expect(holding).to.eql([]);
  });
});
