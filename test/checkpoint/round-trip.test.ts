import { expect } from 'chai';
import fc from 'fast-check';
import { fail, wait } from 'stemflow';
import { engineWith, stored } from '../support/checkpoint-rig';
import { CHART_EVENTS, pick, randomChart, rolled } from '../support/random-chart';
import { sized } from '../support/size';

const CODE = {
  note: ({ count = 0 }, { event, waiting }) => ({ count: count + 1, seen: new Map([[event, waiting]]) }),
  isEven: ({ count = 0 }) => count % 2 === 0,
  mayFail: (_, { payload }) => (payload?.n === 0 ? fail('zero') : undefined),
  mayWait: (_, { payload }) => (payload?.n === 1 ? wait({ since: new Date(1) }) : undefined),
  gather(packet, { runs, sizes }) {
    const memo = { runs: runs + 1, sizes: new Set([...sizes, BigInt(runs % 3)]) };
    return [runs % 4 === 3 ? [] : [{ ...packet, gathered: memo }], memo];
  },
};
const composer = ['composer', 'gather', { memo: { runs: 0, sizes: [] } }];
const workOf = (roll) =>
  pick(roll, [{}, { entry: 'note' }, { route: composer }, { entry: 'mayWait' }, { action: ['note', 'mayFail'] }, {}]);

const machines = randomChart({
  state: (roll, names) => ({
    ...workOf(roll),
    ...(roll(3) === 1 && { timer: [{ delay: 1 + roll(50), to: pick(roll, names) }, { delay: 20 }] }),
  }),
  transition: (roll) => pick(roll, [{}, { action: 'note' }, { if: 'isEven' }, { after: 'mayFail' }, {}]),
});

const wizards = rolled((roll) => {
  const steps = Array.from({ length: 2 + roll(5) }, (_, index) => `s${index}`);
  const stepOf = () => ({ ...workOf(roll), ...(roll(3) === 1 && { skipIf: 'isEven' }) });
  return {
    id: 'random',
    profile: 'stepwise',
    states: Object.fromEntries(steps.map((step) => [step, stepOf()])),
    transitions: { jump: { to: pick(roll, steps) } },
    breakpoints: [{ on: 'state_enter', value: pick(roll, steps) }],
  };
});

const flows = rolled((roll) => {
  const parts = [composer, ['stage', 'note'], ['stage', 'mayFail'], ['plug_with', 'plug', [composer]]];
  return { id: 'random', profile: 'flow', route: Array.from({ length: 1 + roll(4) }, () => pick(roll, parts)) };
});

describe('saving and restoring after every event', () => {
  for (const [name, specs, events, exercised] of [
    ['statecharts', machines, CHART_EVENTS, ['historyStates', 'timers', 'memos', 'waiting', 'errors']],
    ['wizards', wizards, ['next', 'next', 'back', 'jump'], ['path', 'memos', 'waiting', 'breakpointHits']],
    ['flows', flows, ['call'], ['memos', 'lastResult', 'errors']],
  ]) {
    it(`changes nothing in random ${name}`, () => {
      const filled = new Set();
      const sends = fc.array(fc.tuple(fc.constantFrom(...events, ...events, '__proto__'), fc.nat(5)), {
        minLength: 15,
        maxLength: 25,
      });
      const property = fc.property(specs, sends, (spec, sent) => {
        const time = { now: 0 };
        const code = { ...CODE, plug: { plug: (packet) => packet, unplug: (packet) => packet } };
        const [steady, restarted] = [0, 1].map(() => engineWith(code, { historyLimit: 5 }, time));
        const seen = (engine, { status, runtime }) => [
          status,
          runtime.toJSON(),
          engine.getState(runtime),
          stored(engine, runtime),
        ];
        let expected = steady.sync.init(spec, { executionId: 'x', meta: { since: new Date(0) } });
        let actual = expected;
        for (const [event, n] of sent) {
          time.now += 7;
          const checkpoint = stored(restarted, actual.runtime);
          for (const field of exercised) if (Object.keys(checkpoint[field] ?? {}).length > 0) filled.add(field);
          const runtime = restarted.restore(spec, checkpoint);
          expect(runtime.toJSON()).to.deep.equal(expected.runtime.toJSON());
          expected = steady.sync.handleEvent(expected.runtime, event, { n });
          actual = restarted.sync.handleEvent(runtime, event, { n });
          expect(seen(restarted, actual)).to.deep.equal(seen(steady, expected));
        }
      });
      fc.assert(property, { seed: 4, numRuns: sized({ quick: 20, full: 100 }), endOnFailure: true });
      expect([...filled]).to.have.members(exercised);
    });
  }
});
