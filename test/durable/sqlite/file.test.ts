import { expect } from 'chai';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SqliteStore } from 'stemflow/sqlite';
import { refusal } from '../../support/checkpoint-rig';
import { boom, logOf, onSqlite, rejected, seenBy, stateOf, upTo } from '../../support/store-rig';
import { WITH_TYPESCRIPT } from '../../support/typescript-process';
import { within } from '../../support/wait';

onSqlite('the file', (rig) => {
  const failure = async (promise) => (await rejected(promise, 'store_failed')).message;

  it('is waited for while it is locked, up to busyTimeout, and can be read meanwhile', async () => {
    const hasty = await rig.started({ store: rig.database.store({ busyTimeout: 30 }) });
    const patient = await rig.open();
    await rig.database.exec('BEGIN IMMEDIATE');
    const waiting = patient.one.send('note', 1);
    expect(await failure(hasty.one.send('note', 2))).to.include('locked');
    expect(await seenBy(hasty.one)).to.deep.equal([]);
    await rig.database.exec('ROLLBACK');
    await waiting;
    await hasty.one.send('note', 3);
    expect(await seenBy(hasty.one)).to.deep.equal([1, 3]);
  });

  it('is refused and left alone when it is no database', async () => {
    const text = 'name,total\n'.repeat(100);
    writeFileSync(rig.database.path, text);
    expect(await failure(rig.open())).to.match(/test\.db.*not a SQLite database/);
    expect(readFileSync(rig.database.path, 'utf8')).to.equal(text);
  });

  it("may hold the user's own tables and version", async () => {
    await rig.database.exec('CREATE TABLE log (n); INSERT INTO log VALUES (1); PRAGMA user_version = 9');
    await rig.started();
    expect(await rig.database.rows('SELECT * FROM log, pragma_user_version')).to.eql([{ n: 1, user_version: 9 }]);
  });

  it('is whole without its WAL once the runner has closed', async () => {
    const { runner, one } = await rig.started();
    await one.send('go');
    await runner.close();
    const copy = `${rig.database.path}.copy`;
    copyFileSync(rig.database.path, copy);
    expect(await stateOf((await rig.open({ store: new SqliteStore(copy) })).one)).to.equal('b');
  });

  it('makes every call fail clearly when its pages are corrupt', async () => {
    await (await rig.started()).runner.close();
    const sql = "SELECT rootpage FROM sqlite_master WHERE tbl_name IN ('stemflow_executions', 'stemflow_log')";
    await rig.database.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    const bytes = readFileSync(rig.database.path);
    for (const { rootpage } of await rig.database.rows(sql)) bytes.fill(0xee, (rootpage - 1) * 4096, rootpage * 4096);
    const copy = `${rig.database.path}.copy`;
    writeFileSync(copy, bytes);
    const { runner, spec, one } = await rig.open({ store: new SqliteStore(copy) });
    const calls = [one.get(), one.start(), one.enqueue('go'), logOf(one), runner.list(spec), runner.handleDue()];
    for (const message of await Promise.all(calls.map(failure))) expect(message).to.include('corrupt');
  });

  it('loses nothing acknowledged when the disk is full, and goes on when there is room', async () => {
    const hook = (_, { event, payload, inTransaction }) =>
      event === 'go' && inTransaction((tx) => tx.query(`PRAGMA max_page_count = ${payload}`));
    const { one, named } = await rig.started({ hook });
    await named('y').start({ context: {} });
    await one.send('note', 'small');
    await one.send('go', 1);
    const large = 'x'.repeat(100_000);
    for (const how of ['send', 'enqueue']) expect(await failure(one[how]('note', large))).to.include('disk is full');
    expect([await seenBy(one), (await one.summary()).queued]).to.deep.equal([['small'], 0]);
    await named('y').send('go', 100_000);
    await one.send('note', large);
    expect(await seenBy(one)).to.deep.equal(['small', large]);
  });

  it('keeps the rest of a grouped commit when one write makes SQLite roll all of it back', async () => {
    let tries = 0;
    const write = (tx, n) =>
      n === 0 && tries++ === 0 ? boom() : tx.query('INSERT OR ROLLBACK INTO own VALUES ($1)', [n]);
    const { named } = await rig.open({ hook: (_, step) => step.inTransaction((tx) => write(tx, step.payload)) });
    await rig.database.exec('CREATE TABLE own (n CHECK (n <> 2))');
    const all = upTo(4).map((n) => named(`e${n}`));
    await Promise.all(all.map((each) => each.start({ context: {} })));
    const results = await Promise.all(all.map((each, n) => each.send('go', n)));
    expect(results.map(({ status }) => status)).to.deep.equal(['error', 'ok', 'error', 'ok']);
    expect(await Promise.all(all.map(stateOf))).to.deep.equal(['a', 'b', 'a', 'b']);
    expect(await rig.database.rows('SELECT n FROM own')).to.deep.equal([{ n: 1 }, { n: 3 }]);
  });

  it('is made once when several processes open it together, and takes the events of all', async () => {
    const children = upTo(3).map(() => fork(join(__dirname, 'sender.ts'), { execArgv: WITH_TYPESCRIPT }));
    await within(Promise.all(children.map((child) => once(child, 'message'))), 'the senders to load');
    const exits = children.map((child) => (child.send(rig.database.path), once(child, 'exit')));
    expect((await within(Promise.all(exits), 'the senders to end')).map(([code]) => code)).to.deep.equal([0, 0, 0]);
    expect(await rig.database.rows('SELECT revision FROM stemflow_executions')).to.deep.equal([{ revision: 31 }]);
  });

  it('needs a path in a folder that exists', async () => {
    expect(await failure(rig.open({ store: new SqliteStore(join(rig.database.path, 'no/x.db')) }))).to.include(
      'folder',
    );
    for (const path of ['', undefined, 'file:x.db']) refusal(() => new SqliteStore(path), 'invalid_argument');
  });

  it('may be :memory:, where a write that reads through the runner fails and does not hang', async () => {
    const hook = (_, step) => step.inTransaction(() => rejected(one.get(), 'store_failed'));
    const { one } = await rig.started({ hook, store: new SqliteStore(':memory:', { busyTimeout: 20 }) });
    expect([(await one.send('go')).error, await stateOf(one)]).to.deep.equal([undefined, 'b']);
  });
});
