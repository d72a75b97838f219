import { expect } from 'chai';
import { Client } from 'pg';
import { until } from '../../support/wait';
import { acceptJobs, refuseJobs } from '../postgres/fleet-rig';
import { Child } from './child';
import { LEDGER, openLedgers } from './ledger';
import { postgresSite, sqliteSite } from './sites';
import { takeoverTime } from './takeover-time';

describe('a worker that is killed', () => {
  for (const [store, newSite] of Object.entries({ SQLite: sqliteSite, PostgreSQL: postgresSite })) {
    it(`leaves its executions to another on ${store}`, async () => {
      const { postings } = await takeoverTime(await newSite());
      expect(postings).to.deep.equal([0, 1, 2].map((n) => ({ execution: `ledger-${n}`, position: 1 })));
    });
  }

  it('does not take the repeating sweep with it', async () => {
    const { location, query } = await postgresSite();
    const options = { sweepInterval: 100 };
    const survivor = await openLedgers(location, undefined, options);
    const victim = new Child({ job: 'work', location, options });
    const holder = new Client(location);
    try {
      const ledger = survivor.execution(LEDGER);
      await ledger.start({ context: {} });
      await Promise.all([survivor.work({ concurrency: 1 }), victim.says('ready'), holder.connect()]);

      // Sweeps pile up behind this lock. The survivor has room for one a workflow, so the victim holds the others.
      await holder.query('BEGIN; LOCK stemflow.executions');
      await until(async () => (await query("SELECT FROM bullmq.job WHERE state = 'active'")).length > 3);
      await victim.kill();
      await holder.query('COMMIT');

      await refuseJobs(location);
      await ledger.enqueue('post', 'found');
      await acceptJobs(location);
      await until(async () => (await query('TABLE postings')).length > 0);
      expect(await query('SELECT name FROM postings')).to.deep.equal([{ name: 'found' }]);
    } finally {
      await Promise.all([holder.end(), survivor.close(), victim.kill()]);
    }
  });
});
