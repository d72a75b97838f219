import { expect } from 'chai';
import { until } from '../../support/wait';
import { fleetRig, newDatabase, seenBy, sql } from './fleet-rig';

describe('step.inTransaction on PostgreSQL', () => {
  const open = fleetRig();
  let url: string;
  beforeEach(async () => {
    url = await newDatabase();
    await sql(
      url,
      `CREATE TABLE notes (n integer CHECK (n > 0) UNIQUE DEFERRABLE INITIALLY DEFERRED);
       CREATE FUNCTION object() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'thirteen is unlucky'; END $$;
       CREATE CONSTRAINT TRIGGER unlucky AFTER INSERT ON notes INITIALLY DEFERRED
         FOR EACH ROW WHEN (NEW.n = 13) EXECUTE FUNCTION object();`,
    );
  });

  const insert = (tx, n) => tx.query('INSERT INTO notes VALUES ($1)', [n]);
  const writing = (write, options = {}) =>
    open(url, { ...options, onEvent: (step) => step.inTransaction((tx) => write(tx, step.payload)) });

  const FAILURES = [
    ['a statement that fails', (tx) => insert(tx, -1), 'action_failed', /check constraint/],
    ['a failure that the write swallows', (tx) => insert(tx, -1).catch(() => {}), 'transaction_failed', /caught/],
    ['a deferred constraint', (tx) => insert(tx, 2), 'transaction_failed', /duplicate key/],
    ['a deferred trigger', (tx) => insert(tx, 13), 'transaction_failed', /unlucky/],
  ] as const;

  for (const [failure, misstep, code, message] of FAILURES) {
    it(`undoes the event and its other writes after ${failure}`, async () => {
      const node = await writing(async (tx, n) => {
        await insert(tx, n);
        if (n === 2) await misstep(tx);
      });
      const execution = await node.start();
      const { error } = await execution.send('add', 2);
      expect(error.code).to.equal(code);
      expect(error.message).to.match(message);

      await execution.send('add', 3);
      expect(await seenBy(execution)).to.deep.equal([3]);
      expect(await sql(url, 'TABLE notes')).to.deep.equal([{ n: 3 }]);
    });
  }

  it('parks a queued event that a deferred trigger keeps refusing', async () => {
    const node = await writing(insert, { retry: { attempts: 2, backoff: 10 } });
    await node.work();
    const execution = await node.start();
    await execution.enqueue('add', 13);
    await until(async () => (await execution.summary()).trouble?.retryAt === null);
    expect((await execution.summary()).trouble.error.message).to.match(/unlucky/);
    expect(node.errors).to.deep.equal([]);
  });
});
