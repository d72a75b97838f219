import { expect } from 'chai';
import { childrenOf, isHistory, lineOf, startChart } from '../support/chart-rig';
import { chartRuns } from '../support/chart-runs';
import { sized } from '../support/size';

const CHARTS = sized({ quick: 100, full: 1000 });

function expectLegal(states, active, message) {
  for (const name of [undefined, ...active]) {
    const children = childrenOf(states, name);
    const wanted = states[name]?.type === 'parallel' ? children.length : Math.min(1, children.length);
    expect(children.filter((child) => active.has(child)).length, message).to.equal(wanted);
    expect(isHistory(states[name] ?? {}), message).to.equal(false);
  }
}

describe('random charts', function () {
  this.timeout(300_000);

  it('are always in a legal configuration, which is just the states entered and not left since', () => {
    let moves = 0;
    for (const { spec, events } of chartRuns({ seed: 6, count: CHARTS, beyondXState: true })) {
      const message = JSON.stringify({ spec, events });
      const rig = startChart(spec);
      const entered = new Set();
      const check = (log) => {
        // The exit hook of a top-level final state runs last, and the state stays active.
        for (const [, sign, name] of [...log.matchAll(/([+-])(\w+)/g)].slice(0, rig.runtime.done ? -1 : undefined)) {
          expect(entered.has(name), message).to.equal(sign === '-');
          entered[sign === '+' ? 'add' : 'delete'](name);
        }
        const active = new Set(rig.runtime.activeStates.flatMap((leaf) => lineOf(spec.states, leaf)));
        expect([...active].sort(), message).to.deep.equal([...entered].sort());
        expectLegal(spec.states, active, message);
      };
      check(rig.opening);
      for (const event of events) {
        const { status, error, runtime, log } = rig.attempt(event);
        expect(error?.code, message).to.be.oneOf([undefined, 'not_allowed', 'guard_rejected']);
        if (status !== 'ok') continue;
        rig.runtime = runtime;
        check(log);
        moves++;
      }
    }
    expect(moves).to.be.above(8 * CHARTS);
  });
});
