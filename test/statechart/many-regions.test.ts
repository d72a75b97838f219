import { expect } from 'chai';
import fc from 'fast-check';
import { chart, startChart } from '../support/chart-rig';
import { itAtFullSize } from '../support/size';

const REGIONS = Array.from({ length: 16 }, (_, index) => index);

function switchboard() {
  const states = { board: { type: 'parallel' }, memory: { parent: 'board', type: 'deepHistory' }, away: {} };
  const events = { leave: { from: 'board', to: 'away' }, resume: { from: 'away', to: 'memory' } };
  for (const n of REGIONS) {
    states[`r${n}`] = { parent: 'board', initial: `off${n}` };
    states[`off${n}`] = states[`on${n}`] = { parent: `r${n}` };
    const transitions = [
      { from: `off${n}`, to: `on${n}`, if: 'yes' },
      { from: `on${n}`, to: `off${n}`, unless: 'no' },
    ];
    events[`flip${n}`] = { transitions };
  }
  return chart(states, events);
}

describe('a chart with more configurations than it caches', () => {
  itAtFullSize('goes on selecting, moving and remembering correctly', () => {
    const rig = startChart(switchboard());
    const leaves = REGIONS.map((n) => `off${n}`);
    const seen = new Set();
    for (const [step, n] of fc.sample(fc.nat(15), { seed: 7, numRuns: 12_000, unbiased: true }).entries()) {
      const before = leaves[n];
      leaves[n] = before === `on${n}` ? `off${n}` : `on${n}`;
      expect(rig.send(`flip${n}`)).to.equal(`-${before} +${leaves[n]}`);
      if (step % 500 === 0) ['leave', 'resume'].forEach(rig.send);
      expect(rig.runtime.activeStates.join()).to.equal(leaves.join());
      seen.add(leaves.join());
    }
    // Each new configuration costs four entries (itself, a reaction, a guard's answer, a move) of about 22,500.
    expect(seen.size).to.be.above(9_000);
  });
});
