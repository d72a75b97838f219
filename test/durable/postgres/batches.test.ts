import { expect } from 'chai';
import { Pool } from 'pg';
import { PostgresStore } from 'stemflow/postgres';
import { gate } from '../../support/actor-rig';
import { preparedPlans } from '../../support/prepared-plans';
import { logOf, onPostgres, seenBy, stateOf, upTo } from '../../support/store-rig';
import { until, within } from '../../support/wait';

// An array's text form has quotes, commas and a word for NULL of its own.
const TEXTS = ['NULL', '{"a",b}', 'back\\slash\\', ' $1 ', "it's", '😀\n'];

onPostgres('calls that are made at once', (rig) => {
  async function started(ids: string[], setup = {}) {
    const opened = await rig.open(setup);
    const all = ids.map((id) => opened.named(id));
    for (const each of all) await each.start({ context: {} });
    return { ...opened, all };
  }
  const commitsOf = async (table: string) =>
    (await rig.database.rows(`SELECT DISTINCT xmin::text FROM ${rig.database.table(table)}`)).length;

  it('share a commit, and each gets its own result', async () => {
    const { all } = await started(TEXTS);
    const send = () =>
      Promise.all(all.map((each, n) => each.send(n % 2 ? 'note' : 'end', TEXTS[n], { idempotencyKey: TEXTS[n] })));
    expect((await send()).map(({ runtime }) => runtime.executionId)).to.eql(TEXTS);
    expect(await commitsOf('executions')).to.equal(1);
    expect(await Promise.all(all.map(seenBy))).to.eql(TEXTS.map((text, n) => (n % 2 ? [text] : [])));
    expect((await Promise.all(all.map((each) => each.summary()))).map(({ done }) => done)).to.eql(
      TEXTS.map((_, n) => n % 2 === 0),
    );
    expect((await send()).every(({ repeated }) => repeated)).to.equal(true);
  });

  it('are not held up by one whose row is locked', async () => {
    const { all } = await started(['a', 'b', 'c']);
    await rig.database.exec(
      `BEGIN; SELECT FROM ${rig.database.table('executions')} WHERE execution_id = 'b' FOR UPDATE`,
    );
    const [a, b, c] = all.map((each) => each.send('go'));
    await within(Promise.all([a, c]), 'the sends whose rows are free').finally(() => rig.database.exec('COMMIT'));
    await b;
    expect(await Promise.all(all.map(stateOf))).to.eql(['b', 'b', 'b']);
  });

  /** A worker has two events for each of three executions, and ends the first of each at once, while `lock` holds up `b`. */
  async function expectOthersToPass(lock: (id: string) => Promise<void>) {
    const held = gate();
    let begun = 0;
    const { all, runner } = await started(['a', 'b', 'c'], { hook: () => (begun++, held.passed) });
    for (const each of all) for (const n of [1, 2]) await each.enqueue('note', n);
    await runner.work({ onError: expect.fail });
    const haveBoth = (some) => async () => (await Promise.all(some.map(seenBy))).every((seen) => seen.join() === '1,2');
    try {
      await until(() => begun === 3);
      const [{ id }] = await rig.database.rows(
        `SELECT id FROM ${rig.database.table('executions')} WHERE execution_id = 'b'`,
      );
      await lock(id);
      held.open();
      await until(haveBoth([all[0], all[2]]), 'the events of the other executions');
      expect(await haveBoth([all[1]])()).to.equal(false);
    } finally {
      held.open();
      await rig.database.exec('ROLLBACK');
    }
    await until(haveBoth(all));
  }

  it('are not held up by one that must wait to end its try', () =>
    expectOthersToPass((id) =>
      rig.database.exec(`BEGIN; SELECT FROM ${rig.database.table('tries')} WHERE execution = ${id} FOR UPDATE`),
    ));

  it('are not held up by one that must wait to begin its try', () =>
    expectOthersToPass(async (id) => {
      const { table, exec } = rig.database;
      await exec(`
        CREATE FUNCTION ${table('wait')}() RETURNS trigger LANGUAGE plpgsql
          AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
        CREATE TRIGGER wait BEFORE INSERT ON ${table('tries')} FOR EACH ROW WHEN (NEW.execution = ${id})
          EXECUTE FUNCTION ${table('wait')}()`);
      await exec('BEGIN; SELECT pg_advisory_xact_lock(1)');
    }));

  it('do not fail with one that the server refuses', async () => {
    const { all } = await started(['a', 'b', 'c']);
    await rig.database.exec(`ALTER TABLE ${rig.database.table('log')} ADD CHECK (entry NOT LIKE '%poison%')`);
    const results = await Promise.allSettled(all.map((each, n) => each.send('note', n === 1 ? 'poison' : 'fine')));
    expect(results.map(({ status }) => status)).to.eql(['fulfilled', 'rejected', 'fulfilled']);
    expect(await Promise.all(all.map(seenBy))).to.eql([['fine'], [], ['fine']]);
  });

  it('queue many events for one execution, and a repeated key once', async () => {
    const { all, runner } = await started(['a', 'b']);
    const enqueue = (each) => upTo(40).map((n) => each.enqueue('note', n % 30, { idempotencyKey: `key ${n % 30}` }));
    const results = await Promise.all(all.flatMap(enqueue));
    expect(results.filter(({ repeated }) => repeated)).to.have.length(20);
    expect(await runner.handleDue()).to.equal(60);
    for (const each of all) expect(await seenBy(each)).to.have.members(upTo(30));
  });

  it('keep to indexes in the plans that are made while the tables are new', async () => {
    const { url, schema } = rig.database;
    const pool = new Pool({ connectionString: url, max: 1, options: '-c plan_cache_mode=force_generic_plan' });
    const flow = { id: 'flow', profile: 'flow', route: upTo(3).map(() => ['stage', 'same']) };
    const held = gate();
    let begun = 0;
    const { all, runner } = await started(['a', 'b', 'c'], {
      store: new PostgresStore(pool, { schema }),
      others: [flow],
      code: { same: async (packet) => (await meet(), packet) },
      hook: () => meet(),
    });
    function meet() {
      if (++begun === 6) held.open();
      return held.passed;
    }
    try {
      for (const each of all) await each.enqueue('note', 1, { idempotencyKey: 'key' });
      const flows = upTo(3).map((n) => runner.execution(flow, { tenantId: 'acme', executionId: String(n) }));
      await Promise.all(flows.map((each) => each.start({ input: 1 })));
      await runner.work({ onError: expect.fail });
      await within(Promise.all(flows.map((each) => each.result())), 'the results');
      await until(async () => (await Promise.all(all.map(seenBy))).flat().length === 3);

      const lines = await preparedPlans(pool, 'ORDINALITY AS v');
      expect(lines.join())
        .to.contain('Delete on packets')
        .and.contain('Delete on inbox')
        .and.contain('Update on claims');
      expect(lines.filter((line) => line.includes('Seq Scan'))).to.eql([]);
    } finally {
      held.open();
      await runner.close();
      await pool.end();
    }
  });

  it('lose no event when two runners send to the same executions', async () => {
    const ids = upTo(8).map(String);
    const [{ all }, other] = [await started(ids), await rig.open()];
    const both = [...all, ...ids.map((id) => other.named(id))];
    await Promise.all(both.flatMap((each, n) => upTo(3).map((round) => each.send('note', [n >> 3, round].join()))));
    for (const each of all) {
      expect(await seenBy(each)).to.have.members(['0,0', '0,1', '0,2', '1,0', '1,1', '1,2']);
      expect((await logOf(each)).map(({ number }) => number)).to.eql([1, 2, 3, 4, 5, 6, 7]);
    }
  });
});
