import { expect } from 'chai';
import { deepStrictEqual } from 'node:assert';
import { fixture, SAMPLES } from '../support/checkpoint-fixtures';
import { after, stored } from '../support/checkpoint-rig';
import { everyValue, sampleEngine } from '../support/checkpoint-samples';

// The fixtures must never be regenerated: a failure here means that stored executions would no longer open.
describe('checkpoints of format 1', () => {
  const engine = sampleEngine({ freeze: false });
  const open = (name) => engine.restore(SAMPLES[name], fixture(name));

  for (const name of Object.keys(SAMPLES)) {
    it(`opens the ${name} sample whole`, () => {
      const saved = stored(engine, open(name));
      const sample = fixture(name);
      expect(saved).to.deep.equal({ ...sample, workflow: { ...sample.workflow, hash: saved.workflow.hash } });
    });
  }

  it('carries on a machine, with its logs', () => {
    const runtime = open('machine');
    expect(runtime.blockedReasons).to.have.keys('push');
    expect(runtime.errors.map(({ code }) => code)).to.deep.equal(['not_allowed']);
    const { done, history, meta } = after(engine, runtime, 'remove');
    expect([done, history.map(({ to }) => to), meta]).to.deep.equal([true, ['open', 'gone'], { by: 'porter' }]);
  });

  it('carries on a statechart, with its deadlines, both histories and its memo', () => {
    const runtime = open('statechart');
    expect(runtime.timers.map(({ deadline }) => deadline - 1_000_000)).to.deep.equal([1_800_000, 90 * 86_400_000]);
    expect(after(engine, runtime, 'peek').activeStates).to.deep.equal(['paused', 'muted']);
    expect(after(engine, runtime, 'wake').activeStates).to.deep.equal(['playing', 'muted']);
    expect(after(engine, runtime, 'wake', 'pause', 'play').context).to.deep.equal({ plays: 2 });
  });

  it('carries on a waiting wizard, forward or back over the step that it skipped', () => {
    const runtime = open('wizard');
    expect(runtime.waiting).to.deep.equal({ since: new Date(0) });
    expect(after(engine, runtime, 'back').currentState).to.equal('account');
    expect(after(engine, runtime, 'next')).to.include({ currentState: 'welcome', waiting: undefined });
  });

  it('carries on a flow, with its last result and its memo', () => {
    expect(open('flow').lastResult).to.equal(12);
    expect(after(engine, open('flow'), ['call', 1]).lastResult).to.equal(13);
  });

  it('brings back every type of value', () => {
    deepStrictEqual(after(engine, open('values'), 'push').context, everyValue());
  });
});
