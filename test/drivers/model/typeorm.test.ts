import { expect } from 'chai';
import { Engine, Event, Machine, State, stateType, Workflow } from 'stemflow';
import { Column, DataSource, Entity, PrimaryColumn } from 'typeorm';
import { errorOf } from '../../support/flat-rig';

let manager;
let log;

@Machine({ id: 'invoice', initial: 'open' })
class Billing extends Workflow {
  @State() open;
  @State({ entry: 'confirm' }) paid;
  @Event({ from: 'open', to: 'paid', action: 'book' }) pay;

  async book({ id }, { payload: { how, invoiceId = id }, inTransaction, afterCommit }) {
    const insert = (tx) => tx.insert(Booking, { id: 1, invoiceId }).then(() => log.push('written'));
    if (how === 'directly') await insert(manager);
    else inTransaction(insert);
    afterCommit(() => log.push('announced'));
    return { receipt: 'r-1' };
  }

  confirm(_, { payload, inTransaction }) {
    if (payload.fails === 'hook') throw new Error('declined');
    if (payload.fails === 'write') inTransaction((tx) => tx.query('INSERT INTO absent VALUES (1)'));
  }
}

@Entity('invoice')
class Invoice {
  @PrimaryColumn('integer') id;
  @Column({ type: 'simple-enum', enum: stateType(Billing).values }) state;
  @Column('text', { nullable: true }) receipt;
}

@Entity('booking', { synchronize: false })
class Booking {
  @PrimaryColumn('integer') id;
  @Column('integer') invoiceId;
}

describe('trigger on a TypeORM entity in SQLite', () => {
  const OPEN = { id: 7, state: 'open', receipt: null };
  const PAID = { id: 7, state: 'paid', receipt: 'r-1' };
  let database, invoice, engine;

  beforeEach(async () => {
    database = await new DataSource({ type: 'sqljs', entities: [Invoice, Booking], synchronize: true }).initialize();
    await database.query('PRAGMA foreign_keys = ON');
    // A deferred key is checked by COMMIT, which is how a test makes the commit itself fail.
    await database.query(
      'CREATE TABLE booking (id integer PRIMARY KEY, invoiceId integer REFERENCES invoice DEFERRABLE INITIALLY DEFERRED)',
    );
    await database.manager.insert(Invoice, { ...OPEN });
    invoice = await database.manager.findOneByOrFail(Invoice, { id: 7 });
    log = [];
    engine = new Engine({ freeze: true });
    engine.on('transition', () => log.push('heard'));
  });
  afterEach(() => database.destroy());

  const pay = (model, payload) =>
    engine.trigger(Billing, model, 'pay', payload, {
      transaction: (work) =>
        database.transaction(async (tx) => {
          manager = tx;
          Object.assign(model, await tx.findOneByOrFail(Invoice, { id: model.id }));
          await work(tx);
          await tx.save(model);
        }),
    });
  const everything = async () => [
    { ...invoice },
    ...(await database.query('SELECT * FROM invoice')),
    await database.manager.count(Booking),
  ];

  for (const how of ['directly', 'through step.inTransaction']) {
    it(`commits a row written ${how} with the state, and then announces it`, async () => {
      expect((await pay(invoice, { how })).status).to.equal('ok');
      expect(await everything()).to.deep.equal([PAID, PAID, 1]);
      expect(log).to.deep.equal(['written', 'heard', 'announced']);
    });

    for (const [what, payload, code, written] of [
      ['a later hook', { fails: 'hook' }, 'action_failed', how === 'directly'],
      ['a later write', { fails: 'write' }, 'action_failed', true],
      ['the commit', { invoiceId: 404 }, 'transaction_failed', true],
    ]) {
      it(`leaves no row written ${how}, and the stored state and the object as before, when ${what} fails`, async () => {
        errorOf(await pay(invoice, { how, ...payload }), code);
        expect(await everything()).to.deep.equal([OPEN, OPEN, 0]);
        expect(log).to.deep.equal(written ? ['written'] : []);
        expect((await pay(invoice, { how })).status).to.equal('ok');
      });
    }
  }

  it('refuses the event on a stale copy that the transaction refreshes', async () => {
    const stale = await database.manager.findOneByOrFail(Invoice, { id: 7 });
    await pay(invoice, {});
    errorOf(await pay(stale, {}), 'not_allowed');
    expect(await everything()).to.deep.equal([PAID, PAID, 1]);
  });
});
