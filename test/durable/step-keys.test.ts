import { expect } from 'chai';
import { boom, notebook, onEachStore } from '../support/store-rig';

onEachStore('step.key', (rig) => {
  it('is new for each round of a timer with no delay, and the same for each try of a round', async () => {
    const spec = notebook({
      states: { a: { timer: { delay: 0, to: 'a', reenter: true, if: 'more', action: 'hook' } } },
      events: { poke: {} },
    });
    const keys = [];
    const hook = ({ round = 0 }, { key }) => (keys.push(key) === 3 ? boom() : { round: round + 1 });
    const more = ({ round = 0 }) => round < 20;
    const { runner, one } = await rig.started({ spec, hook, code: { more }, retry: { attempts: 1 } });
    await runner.handleDue();
    await one.send('poke');
    await one.retry();
    await runner.handleDue();
    expect([keys.length, new Set(keys).size, keys[3]]).to.eql([21, 20, keys[2]]);
  });

  it('goes with the same packet on each try, in whatever order the packets of a fan-out arrive', async () => {
    const route = [
      ['composer', 'split', {}],
      ['stage', 'shuffle', { count: 3 }],
      ['stage', 'pay', { count: 3 }],
      ['composer', 'gather', { flush: 'finish' }],
    ];
    const tries = [[], []];
    let current = 0;
    const code = {
      split: () => [['x', 'y', 'z'], null],
      async shuffle(name) {
        for (let turns = 'xyzzyx'.indexOf(name, 3 * current); turns > 0; turns--) await new Promise(setImmediate);
      },
      pay: (name, { key }) => void tries[current].push([name, key]),
      gather: () => [[], null],
      finish: () => (current++ === 0 ? boom() : [{}]),
    };
    const spec = notebook({ states: { a: { route, triggers: 'note' } } });
    const { runner, one } = await rig.started({ spec, code, retry: { backoff: 0 } });
    await one.enqueue('note');
    await runner.handleDue();

    expect(tries.map((calls) => calls.map(([name]) => name).join(''))).to.eql(['xyz', 'zyx']);
    expect(tries[1].toReversed()).to.eql(tries[0]);
    expect(new Set(tries[0].map(([, key]) => key)).size).to.equal(3);
  });
});
