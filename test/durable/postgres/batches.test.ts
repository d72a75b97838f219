import { expect } from 'chai';
import { logOf, onPostgres, seenBy, stateOf, upTo } from '../../support/store-rig';
import { within } from '../../support/wait';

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
