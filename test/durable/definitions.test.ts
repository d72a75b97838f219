import { expect } from 'chai';
import { Event, Machine, renameState, State, Workflow } from 'stemflow';
import { SIGN_UP, TILL } from '../support/checkpoint-samples';
import { boom, notebook, onEachStore, rejected, stateOf } from '../support/store-rig';

const FIRST = notebook({ states: { a: { timer: { delay: 50, to: 'c' } } } });

@Machine({
  id: 'notebook',
  initial: 'fresh',
  version: 2,
  migrations: { 1: (saved) => renameState(saved, 'a', 'fresh') },
})
class Second extends Workflow {
  @State({ timer: { delay: 50, to: 'c', action: 'expire' } }) fresh: State;
  @State() c: State;
  @Event({ action: 'spoil' }) note: Event;

  spoil() {
    return { isSpoilt: true };
  }

  expire({ isSpoilt }) {
    if (isSpoilt) boom();
  }
}

onEachStore('other profiles', (rig) => {
  it('a wizard keeps its path, and the input of a step that failed', async () => {
    const spec = { ...SIGN_UP, states: { ...SIGN_UP.states, confirm: { action: 'hook' } } };
    const { one } = await rig.started({ spec, hook: boom, code: { isPrivate: ({ kind }) => kind === 'private' } });
    await one.send('next', { kind: 'private' });
    expect((await one.send('next', { code: 7 })).status).to.equal('error');
    await one.send('back');
    expect(await one.get()).to.deep.include({ currentState: 'account', context: { kind: 'private', code: 7 } });
  });

  it('a flow keeps its memo and its last result', async () => {
    const total = (amount, sum) => [[sum + amount], sum + amount];
    const { runner, one } = await rig.started({ spec: TILL, code: { total } });
    await one.send('add', 2);
    await one.enqueue('add', 3);
    await runner.handleDue();
    expect((await one.get()).lastResult).to.equal(5);
  });
});

onEachStore('a changed definition', (rig) => {
  it('carries on while the states fit, and drops a timer that it has lost', async () => {
    await rig.started({ spec: FIRST });
    const { runner, one } = await rig.open({ spec: notebook() });
    await rig.clock.advance(50);
    await runner.handleDue();
    expect([await runner.handleDue(), (await one.send('go')).status]).to.deep.equal([0, 'ok']);
  });

  it('is refused, with a pointer to migrations, when a state is gone', async () => {
    await rig.started();
    const { one } = await rig.open({ spec: { ...FIRST, initialState: 'c', states: { c: {} }, transitions: {} } });
    expect((await rejected(one.send('go'), 'checkpoint_mismatch')).message).to.match(/'a'.*migrations/s);
  });

  it('fires the timer of a state that a migration renames', async () => {
    await rig.started({ spec: FIRST });
    const { runner, one } = await rig.open({ spec: Second });
    expect(await stateOf(one)).to.equal('fresh');
    await rig.clock.advance(50);
    await runner.handleDue();
    expect(await stateOf(one)).to.equal('c');
  });

  it('can discard such a timer when it fails', async () => {
    await (await rig.open({ spec: FIRST })).one.start({ context: { isSpoilt: true } });
    const { runner, one } = await rig.open({ spec: Second, retry: { attempts: 1 } });
    await rig.clock.advance(50);
    await runner.handleDue();
    await one.discard();
    expect((await one.get()).timers).to.deep.equal([]);
  });

  it('leaves a queued event for the newer release that has migrated its execution', async () => {
    const [older, newer] = [await rig.started(), await rig.open({ spec: Second })];
    await newer.one.send('note');
    await older.one.enqueue('note');
    await older.runner.handleDue();
    expect(await older.one.summary()).to.include({ queued: 1, trouble: undefined, awaitedVersion: 2 });
    await newer.runner.handleDue();
    expect(await newer.one.summary()).to.include({ queued: 0, trouble: undefined });
  });
});
