import { expect } from 'chai';
import { isDeepStrictEqual } from 'node:util';
import { startChart } from '../support/chart-rig';
import { chartRuns } from '../support/chart-runs';
import { sized } from '../support/size';
import { startXState } from '../support/xstate-chart';
import { knownDifference, withCrossingsSpelledOut } from '../support/xstate-differences';

const RUN = sized({
  quick: { charts: 120, agreed: 2_000, moved: 1_200, excused: 210 },
  full: { charts: 1200, agreed: 21_000, moved: 13_000, excused: 1_900 },
});

describe('random charts beside XState', function () {
  this.timeout(300_000);

  it('have the same active states, and the same exits, actions and entries in the same order', () => {
    const count = { agreed: 0, moved: 0, excused: 0 };
    for (const { spec, events } of chartRuns({ seed: 5, count: RUN.charts })) {
      const [ours, theirs] = [startChart(spec), startXState(withCrossingsSpelledOut(spec))];
      expect(ours.opening, JSON.stringify(spec)).to.equal(theirs.opening);

      for (const [index, event] of events.entries()) {
        if (ours.runtime.done) break;
        const [mine, other] = [ours.attempt(event), theirs.attempt(event)];
        expect(mine.error?.code).to.be.oneOf([undefined, 'not_allowed', 'guard_rejected']);
        const actual = { leaves: mine.runtime.activeStates.toSorted(), log: mine.log, done: mine.runtime.done };
        const expected = { leaves: other.leaves.toSorted(), log: other.log, done: other.snapshot.status === 'done' };

        if (isDeepStrictEqual(actual, expected)) {
          [ours.runtime, theirs.snapshot] = [mine.runtime, other.snapshot];
          count.agreed++;
          if (mine.log !== '') count.moved++;
        } else if (knownDifference(spec, event, ours.runtime.activeStates, theirs.snapshot.historyValue)) {
          // Neither side keeps this event, so the rest of the run is still compared.
          count.excused++;
        } else {
          const from = ours.runtime.activeStates;
          expect(actual, JSON.stringify({ index, event, from, spec })).to.deep.equal(expected);
        }
      }
    }
    expect(count.agreed).to.be.above(RUN.agreed);
    expect(count.moved).to.be.above(RUN.moved);
    expect(count.excused).to.be.below(RUN.excused);
  });
});
