import { expect } from 'chai';
import { inEveryMode } from '../../support/flat-rig';

/** Writes each key as the order in which it first came, so that equal numbers are equal keys. */
function keyRecorder() {
  const keys = [];
  const record = (...args) => void keys.push(args.at(-1).key);
  return { keys, record, pattern: () => keys.map((key) => [...new Set(keys)].indexOf(key)) };
}

inEveryMode('step.key within one event', (start) => {
  it('is shared by all handlers, and is new for one that runs again', async () => {
    const { keys, record, pattern } = keyRecorder();
    const payBoth = (_, step) => (record(step), step.raise('charge'), step.raise('charge'), undefined);
    const events = { pay: { action: 'payBoth' }, charge: { action: 'record' } };
    const rig = await start({ events, code: { payBoth, record } });
    await rig.send('pay');
    await rig.send('pay');
    expect(pattern()).to.eql([0, 0, 1, 2, 2, 3]);
    for (const key of keys) expect(key).to.match(/^[0-9a-f]{32}$/);
  });

  it('is new for a handler that runs again in a workflow with many handlers', async () => {
    const { record, pattern } = keyRecorder();
    const names = Array.from({ length: 40 }, (_, index) => `hook${index}`);
    const code = Object.fromEntries(names.map((name) => [name, record]));
    await (await start({ events: { go: { action: [...names, ...names] } }, code })).send('go');
    expect(pattern()).to.eql([...names.map(() => 0), ...names.map(() => 1)]);
  });

  it('is new for each packet, each round of a loop and each use of a stage, and the same for each try', async () => {
    const { record, pattern } = keyRecorder();
    let tries = 0;
    const route = [
      ['composer', 'split', {}],
      ['goto_point', 'again'],
      ['stage', 'pay', { retry: 2 }],
      ['goto', 'repeat', { to: 'again', if: 'isOwed' }],
      ['composer', 'gather', { flush: 'finish' }],
      ['stage', 'report'],
    ];
    const code = {
      split: () => [[1, 2], null],
      pay(owed, step) {
        record(step);
        if (tries++ === 0) throw new Error('try again');
        return owed - 1;
      },
      isOwed: (owed) => owed > 0,
      gather: () => [[], null],
      finish: () => [{}],
      report: record,
    };
    const rig = await start({ states: { a: { route } }, events: { go: { to: 'b', action: 'report' } }, code });
    expect((await rig.send('go')).error).to.equal(undefined);
    // Two tries of the first packet, two rounds of the second, then `report` as a stage and as a hook.
    expect(pattern()).to.eql([0, 0, 1, 2, 0, 3]);
  });
});
