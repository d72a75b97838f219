import { expect } from 'chai';
import { linesOf, notebook, onEachStore, rejected, seenBy, stateOf, upTo } from '../support/store-rig';
import { until } from '../support/wait';

const events = { cancel: { to: 'c' } };
const SECOND = notebook({ version: 2, events });

onEachStore('a rolling deploy', (rig) => {
  async function bothVersions(spec = SECOND) {
    return { older: await rig.started({ retry: { attempts: 1 } }), newer: await rig.open({ spec }) };
  }

  it('leaves an event of the newer version, and those behind it, to a worker of that version', async () => {
    const { older, newer } = await bothVersions();
    await older.one.enqueue('note', 1);
    await newer.one.enqueue('cancel');
    await older.one.enqueue('note', 2);

    expect([await older.runner.handleDue(), await older.runner.handleDue()]).to.eql([1, 0]);
    expect(await older.one.summary()).to.include({ queued: 2, trouble: undefined, awaitedVersion: 2 });
    expect(await newer.runner.handleDue()).to.equal(2);
    expect(await linesOf(newer.one)).to.eql(['queue note ok', 'queue cancel ok', 'queue note ok']);
    expect(await newer.one.summary()).not.to.have.property('awaitedVersion');
  });

  it('uses up no attempt on the events and timers of an execution that the newer version has migrated', async () => {
    const states = { b: { timer: { delay: 50, to: 'c' } } };
    const { older, newer } = await bothVersions(notebook({ version: 2, states }));
    await newer.one.send('go');
    await rig.clock.advance(50);
    expect(await older.runner.handleDue()).to.equal(0);
    await older.one.enqueue('note', 1);
    expect(await older.runner.handleDue()).to.equal(0);

    expect(await newer.runner.handleDue()).to.equal(2);
    expect(await linesOf(newer.one)).to.eql(['send go ok', 'timer timer:b ok', 'queue note ok']);
  });

  it('lets an older worker get past more waiting executions than it looks at in one go', async () => {
    const { older, newer } = await bothVersions();
    await Promise.all(
      upTo(101).map((n) =>
        older
          .named(`n${n}`)
          .start()
          .then(() => newer.named(`n${n}`).enqueue('cancel')),
      ),
    );
    await rig.clock.advance(1);
    await older.one.enqueue('note', 1);
    expect(await older.runner.handleDue()).to.equal(1);
  });

  it('brings the event to a newer worker that runs beside an older one', async () => {
    const { older, newer } = await bothVersions();
    await older.runner.work();
    await newer.one.enqueue('cancel');
    await until(async () => (await older.one.summary()).awaitedVersion === 2);
    await newer.runner.work();
    await until(async () => (await stateOf(newer.one)) === 'c');
  });

  it('keeps a new event, and tries it again, even if the version was not raised', async () => {
    const { older, newer } = await bothVersions(notebook({ events }));
    await newer.one.enqueue('cancel');
    await older.runner.handleDue();
    expect((await older.one.summary()).trouble.error.code).to.equal('unknown_event');
    await newer.one.retry();
    await newer.runner.handleDue();
    expect(await stateOf(newer.one)).to.equal('c');
  });

  it('refuses an event that its sender did not have either, and one that the newer version has removed', async () => {
    const { older, newer } = await bothVersions({ ...SECOND, transitions: events });
    await older.one.enqueue('note', 1);
    await newer.one.enqueue('cancle');
    expect(await newer.runner.handleDue()).to.equal(2);
    expect(await newer.one.summary()).to.include({ queued: 0, trouble: undefined });
  });

  it('lets an operator discard an event whose version has been rolled back', async () => {
    const { older, newer } = await bothVersions();
    await newer.one.enqueue('cancel');
    await older.one.enqueue('note', 1);
    await older.runner.handleDue();
    await rejected(older.one.retry(), 'not_allowed');
    await older.one.discard();
    await older.runner.handleDue();
    expect(await seenBy(older.one)).to.eql([1]);
  });
});
