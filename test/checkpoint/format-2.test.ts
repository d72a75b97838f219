import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, engineWith, stored } from '../support/checkpoint-rig';
import { PARCEL } from '../support/family';
import { CHECKOUT, sampleCode, SHOP, TRIP } from '../support/format-2-samples';

const SAMPLES = { invocation: TRIP, cancelled: TRIP, child: PARCEL, deferred: SHOP, answers: CHECKOUT };
const fixture = (name) =>
  JSON.parse(readFileSync(join(__dirname, `../fixtures/checkpoints/format-2/${name}.json`), 'utf8'));

// The fixtures must never be regenerated: a failure here means that stored executions would no longer open.
describe('checkpoints of format 2', () => {
  const time = { now: 1_000_000 };
  const engine = engineWith(sampleCode().code, {}, time);
  const open = (name) => engine.restore(SAMPLES[name], fixture(name));

  for (const name of Object.keys(SAMPLES)) {
    it(`opens the ${name} sample whole`, () => {
      const [saved, sample] = [stored(engine, open(name)), fixture(name)];
      expect(saved).to.deep.equal({
        ...sample,
        format: 2,
        workflow: { ...sample.workflow, hash: saved.workflow.hash },
      });
    });
  }

  it('runs an invocation from the context that it started with', async () => {
    const { runtime } = await engine.runInvocations(open('invocation'));
    expect(runtime.context.kept).to.deep.equal({ day: new Date(0), seat: '1A', room: 7 });
  });

  it('keeps a cancelled execution done, and a child with its parent', () => {
    expect(open('cancelled').done).to.equal(true);
    expect(after(engine, open('child'), 'deliver').context.parent).to.equal('mapping');
  });

  it('offers a deferred event once the cron timer has fired', async () => {
    time.now += 86_400_000;
    expect((await engine.fireTimers(open('deferred'))).runtime.context.kept).to.deep.equal(new Map([['tea', 1n]]));
  });

  it('drops the answers of a step that is skipped later', () => {
    expect(after(engine, open('answers'), 'back', 'back', ['next', { pickUp: true }]).context).to.deep.equal({
      pickUp: true,
    });
  });
});
