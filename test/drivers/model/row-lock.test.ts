import { expect } from 'chai';
import { setTimeout as sleep } from 'node:timers/promises';
import { Engine, Event, Machine, State, Workflow } from 'stemflow';
import { Column, DataSource, Entity, PrimaryColumn } from 'typeorm';
import { sharedPostgres } from '../../support/postgres-server';

@Entity('invoice')
class Invoice {
  @PrimaryColumn('integer') id;
  @Column('text') state;
}

describe('two requests that trigger one event on a row that they lock in PostgreSQL', () => {
  it('fire it once between them', async () => {
    let charges = 0;
    @Machine({ id: 'invoice', initial: 'open' })
    class Billing extends Workflow {
      @State() open;
      @State() paid;
      @Event({ from: 'open', to: 'paid', action: 'charge' }) pay;
      charge() {
        return sleep(20, ++charges);
      }
    }

    const url = await (await sharedPostgres()).newDatabase();
    const database = await new DataSource({
      type: 'postgres',
      url,
      entities: [Invoice],
      synchronize: true,
    }).initialize();
    const engine = new Engine({ freeze: true });
    const pay = (invoice) =>
      engine.trigger(Billing, invoice, 'pay', undefined, {
        transaction: (work) =>
          database.transaction(async (manager) => {
            const lock = { mode: 'pessimistic_write' } as const;
            Object.assign(invoice, await manager.findOneOrFail(Invoice, { where: { id: invoice.id }, lock }));
            await work(manager);
            await manager.save(invoice);
          }),
      });

    try {
      await database.manager.insert(Invoice, { id: 1, state: 'open' });
      const copies = await Promise.all([1, 2].map(() => database.manager.findOneByOrFail(Invoice, { id: 1 })));
      const results = await Promise.all(copies.map(pay));
      expect(results.map((result) => result.error?.code ?? 'ok')).to.have.members(['ok', 'not_allowed']);
      expect(charges).to.equal(1);
    } finally {
      await database.destroy();
    }
  });
});
