import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { PASSWORD } from '../../support/postgres-server';
import { within } from '../../support/wait';
import { expectEventsToBeHandled, expectStoreFailure, fleetRig, newDatabase, rejection, sql } from './fleet-rig';

const WHAT_TO_RUN = /must be created or migrated.*Run Runner.open once as a role that owns/;

describe('a PostgreSQL role that may not change schemas', () => {
  const open = fleetRig();
  let url: string;
  let role: string;
  let urlOfRole: string;
  beforeEach(async () => {
    url = await newDatabase();
    role = `"App ${new URL(url).pathname.slice(1)}"`;
    urlOfRole = url.replace('//postgres:', `//${encodeURIComponent(role.slice(1, -1))}:`);
    await sql(url, `CREATE ROLE ${role} LOGIN PASSWORD '${PASSWORD}'`);
  });

  /** Runs the very statements that the manual gives. */
  function grant() {
    const manual = readFileSync(join(__dirname, '../../../docs/postgres.md'), 'utf8');
    return sql(url, /```sql\n(GRANT[^`]*)```/.exec(manual)[1].replaceAll('TO app', `TO ${role}`));
  }

  it('works with the documented rights', async () => {
    await open(url);
    await grant();
    await expectEventsToBeHandled(open, urlOfRole);
  });

  it('works, with a warning, when BullMQ has a migration that it does not insist on', async () => {
    await open(url);
    await grant();
    await sql(url, 'DELETE FROM bullmq.migration WHERE version = (SELECT max(version) FROM bullmq.migration)');
    const warned = once(process, 'warning');
    await expectEventsToBeHandled(open, urlOfRole);
    expect((await within(warned, 'a warning'))[0].message).to.include("as the schema's owner");
  });

  it('is told what to run when a schema is missing', async () => {
    expectStoreFailure(await rejection(open(urlOfRole)), WHAT_TO_RUN);
    await (await open(url)).runner.close();
    await grant();
    await sql(url, 'DROP SCHEMA bullmq CASCADE');
    expectStoreFailure(await rejection(open(urlOfRole)), /'bullmq' must be created/);
  });

  it('is told what to run on schema 1, and then has its rights on the new tables too', async () => {
    await open(url, { schema: 'other' });
    await sql(url, readFileSync(join(__dirname, '../../fixtures/databases/format-1/postgres.sql'), 'utf8'));
    await sql(
      url,
      `GRANT USAGE ON SCHEMA stemflow, bullmq TO ${role};
       GRANT ALL ON ALL TABLES IN SCHEMA stemflow, bullmq TO ${role};
       GRANT USAGE ON ALL SEQUENCES IN SCHEMA bullmq TO ${role};
       GRANT SELECT ON ALL TABLES IN SCHEMA stemflow TO PUBLIC`,
    );
    expectStoreFailure(await rejection(open(urlOfRole)), WHAT_TO_RUN);
    await open(url);
    await expectEventsToBeHandled(open, urlOfRole);
    expect(await sql(url, "SELECT has_table_privilege('public', 'stemflow.tries', 'SELECT') AS may")).to.eql([
      { may: false },
    ]);
  });
});
