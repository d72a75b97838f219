import { expect } from 'chai';
import { boom, errorOf, inEveryMode, startRig } from '../../support/flat-rig';

/** A machine whose one event writes and then announces, with a log of all that leaves the engine. */
async function startWriter(start, { transaction, write, after = () => undefined, announce } = {}) {
  const log = [];
  const save = (_, { afterCommit, inTransaction }) => {
    afterCommit(announce ?? (() => log.push('announced')));
    inTransaction(write ?? ((tx) => log.push(`wrote to ${tx}`)));
    return { saved: true };
  };
  const rig = await start({
    events: { go: { to: 'b', action: 'save', after: 'after' } },
    code: { save, after },
    options: { transaction: transaction && ((work) => transaction(work, log)) },
  });
  rig.engine.on('transition', ({ to }) => log.push(`heard ${to}`));
  return { rig, log, result: await rig.send('go') };
}

function committing(work, log) {
  log.push('begin');
  const pending = work('tx');
  return pending ? pending.then(() => log.push('commit')) : log.push('commit');
}

inEveryMode('committing an event', (start) => {
  it('writes in the transaction, and only then tells listeners and callbacks', async () => {
    const { log } = await startWriter(start, { transaction: committing });
    expect(log).to.deep.equal(['begin', 'wrote to tx', 'commit', 'heard b', 'announced']);
  });

  it('opens no transaction for an event that writes nothing', async () => {
    const rig = await start({ events: { go: { to: 'b' } }, options: { transaction: boom } });
    expect((await rig.send('go')).status).to.equal('ok');
  });

  for (const [what, setup, code, expected] of [
    ['a later hook fails', { transaction: committing, after: boom }, 'action_failed', []],
    ['a write fails', { transaction: committing, write: boom }, 'action_failed', ['begin']],
    [
      'the commit fails',
      { transaction: (work) => work('tx')?.then(boom) ?? boom() },
      'transaction_failed',
      ['wrote to tx'],
    ],
    ['the transaction ignores its work', { transaction: () => undefined }, 'transaction_failed', []],
    ['there is no transaction', {}, 'transaction_failed', []],
  ]) {
    it(`undoes it and tells nobody when ${what}`, async () => {
      const { result, log } = await startWriter(start, setup);
      errorOf(result, code);
      expect(log).to.deep.equal(expected);
      expect(result.runtime.toJSON()).to.deep.include({ currentState: 'a', context: {}, history: [] });
    });
  }

  it('lets it stand when a callback fails, reports that, and runs the next', async () => {
    const log = [];
    const code = { save: (_, { afterCommit }) => [afterCommit(boom), afterCommit(() => log.push('next'))] };
    const rig = await start({ events: { go: { to: 'b', action: 'save' } }, code });
    rig.engine.on('error', ({ error }) => log.push(error.code));
    expect((await rig.send('go')).status).to.equal('ok');
    expect(log).to.deep.equal(['after_commit_failed', 'next']);
  });
});

describe('an async transaction', () => {
  const tick = () => new Promise(setImmediate);
  const inSync = (setup) => startRig(setup, 'engine.sync');

  it('does not hide a failed write by swallowing it', async () => {
    const transaction = (work) => work().catch(() => undefined);
    errorOf((await startWriter(startRig, { transaction, write: async () => boom() })).result, 'action_failed');
  });

  it('is followed by async callbacks, for which the result waits', async () => {
    let isSent = false;
    await startWriter(startRig, { transaction: committing, announce: () => tick().then(() => (isSent = true)) });
    expect(isSent).to.equal(true);
  });

  for (const [what, start, code, transaction] of [
    ['begins late in engine.sync', inSync, 'async_handler', (work, log) => tick().then(() => committing(work, log))],
    ['is an async function in engine.sync', inSync, 'async_handler', undefined],
    [
      'is not returned',
      startRig,
      'transaction_failed',
      (work) =>
        void tick()
          .then(work)
          .catch(() => undefined),
    ],
  ]) {
    it(`writes nothing for the failed event when it ${what}`, async () => {
      const written = [];
      const rig = await start({
        events: { go: { to: 'b', action: 'save' } },
        code: { save: (_, { inTransaction }) => inTransaction(() => written.push('row')) },
        options: { transaction: transaction ? (work) => transaction(work, []) : async (work) => await work() },
      });
      errorOf(await rig.send('go'), code);
      await tick();
      expect(written).to.deep.equal([]);
    });
  }
});
