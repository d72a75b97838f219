import { expect } from 'chai';
import { Pool } from 'pg';
import { DataSource, EntitySchema } from 'typeorm';
import { boom, notebook, onPostgres, onSqlite, rejected, seenBy } from '../../support/store-rig';
import { until } from '../../support/wait';

const spec = notebook({ states: { a: { entry: 'enter' } } });
const start = { context: {} };

onPostgres("enqueue in the caller's transaction", (rig) => {
  let pool, transaction, other;
  beforeEach(async () => {
    pool = new Pool({ connectionString: rig.database.url });
    [transaction, other] = [await pool.connect(), await pool.connect()];
  });
  afterEach(() => (transaction.release(true), other.release(true), pool.end()));
  const open = (enter: any = () => undefined) => rig.open({ spec, code: { enter } });

  it('stores the events and their start on COMMIT, and nothing on ROLLBACK', async () => {
    const announced = [];
    const { runner, one } = await open(({ ending }, { afterCommit }) => void afterCommit(() => announced.push(ending)));
    await runner.work();
    for (const ending of ['ROLLBACK', 'COMMIT']) {
      await transaction.query('BEGIN');
      await Promise.all([1, 2].map((n) => one.enqueue('note', n, { transaction, start: { context: { ending } } })));
      expect([await one.get(), announced]).to.deep.equal([undefined, []]);
      await transaction.query(ending);
    }
    await until(async () => (await seenBy(one)).length === 2 && announced.length > 0);
    expect([await seenBy(one), announced]).to.deep.equal([[1, 2], ['COMMIT']]);
  });

  it('leaves the transaction usable after a refusal, a failed write or a race for a key', async () => {
    const { runner, one, named } = await open(
      ({ isBad }, { inTransaction }) => void (isBad && inTransaction((tx) => tx.query('TABLE nowhere'))),
    );
    await one.start(start);
    for (const client of [transaction, other]) await client.query('BEGIN');
    await rejected(named('nobody').enqueue('note', 0, { transaction }), 'unknown_execution');
    await rejected(
      named('bad').enqueue('note', 0, { transaction, start: { context: { isBad: true } } }),
      'action_failed',
    );

    await one.enqueue('note', 1, { transaction: other, idempotencyKey: 'k' });
    const second = one.enqueue('note', 1, { transaction, idempotencyKey: 'k' });
    await until(
      async () =>
        (await pool.query('SELECT FROM pg_locks WHERE NOT granted AND pid = $1', [transaction.processID])).rowCount > 0,
    );
    await other.query('COMMIT');
    expect(await second).to.deep.equal({ repeated: true });
    await one.enqueue('note', 2, { transaction });
    expect((await transaction.query('COMMIT')).command).to.equal('COMMIT');
    await runner.handleDue();
    expect([await seenBy(one), await named('bad').get()]).to.deep.equal([[1, 2], undefined]);
  });

  it("joins a transaction of TypeORM through its query runner's client", async () => {
    const Payment = new EntitySchema<any>({ name: 'payment', columns: { id: { type: 'integer', primary: true } } });
    const dataSource = new DataSource({
      type: 'postgres',
      url: rig.database.url,
      entities: [Payment],
      synchronize: true,
    });
    const { runner, one } = await open();
    const pay = (id: number, then: () => unknown) =>
      dataSource.transaction(async (manager) => {
        await manager.insert(Payment, { id });
        const transaction = await manager.queryRunner.connect();
        await one.enqueue('note', id, { transaction, start });
        await then();
      });

    await dataSource.initialize();
    try {
      expect(await pay(1, () => Promise.reject(new Error('declined'))).catch(String)).to.equal('Error: declined');
      await pay(2, async () => expect(await one.get()).to.equal(undefined));
      await runner.handleDue();
      expect([await dataSource.manager.find(Payment), await seenBy(one)]).to.deep.equal([[{ id: 2 }], [2]]);
    } finally {
      await dataSource.destroy();
    }
  });

  it('refuses what is not a client in a transaction, before any hook runs', async () => {
    const { one } = await open(boom);
    for (const given of [pool, transaction, {}, null])
      expect(
        (await rejected(one.enqueue('note', 1, { transaction: given, start }), 'invalid_argument')).message,
      ).to.contain('BEGIN');
  });
});

onSqlite("enqueue in the caller's transaction", (rig) => {
  it('is refused', async () => {
    const { one } = await rig.started();
    expect((await rejected(one.enqueue('note', 1, { transaction: {} }), 'invalid_argument')).message).to.contain(
      'PostgresStore',
    );
  });
});
