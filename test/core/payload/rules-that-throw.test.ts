import { expect } from 'chai';
import { Transform } from 'class-transformer';
import { Allow, IsInt, ValidateBy } from 'class-validator';
import { errorOf, startRig } from '../../support/flat-rig';

const outage = new Error('the database is down');
const Rule = (validate) => ValidateBy({ name: 'rule', validator: { validate } });

class Lookup {
  @IsInt() @Rule(() => Promise.reject(outage)) customer;
}

const rigFor = (Payload, mode?) => startRig({ events: { go: { payload: 'Payload' } }, classes: { Payload } }, mode);

describe('a payload check that throws', () => {
  it('fails the event as a guard would, if an async rule threw', async () => {
    const rig = await rigFor(Lookup);
    expect(errorOf(await rig.send('go', { customer: 7 }), 'action_failed').cause).to.equal(outage);
  });

  it('makes `can` say no and report the failure', async () => {
    const { engine, runtime } = await rigFor(Lookup);
    const causes = [];
    engine.on('error', ({ error }) => causes.push(error.cause));
    expect([await engine.can(runtime, 'go', { customer: 7 }), causes]).to.deep.equal([false, [outage]]);
  });

  it('refuses the payload if another rule does', async () => {
    const rig = await rigFor(Lookup);
    expect(errorOf(await rig.send('go', { customer: 'x' }), 'invalid_payload').fields).to.have.all.keys('customer');
  });

  it('refuses the payload if a sync rule or a transform threw, and leaves no rejection unhandled', async () => {
    class Texts {
      @Rule(() => Promise.reject(outage)) customer;
      @Rule((value) => value.trim() !== '') name;
      @Allow() @Transform(({ value }) => JSON.parse(value)) json;
    }
    const rig = await rigFor(Texts);
    expect(errorOf(await rig.send('go', { name: 1 }), 'invalid_payload').cause).to.be.instanceOf(TypeError);
    expect(errorOf(await rig.send('go', { json: '{' }), 'invalid_payload').cause).to.be.instanceOf(SyntaxError);
    await new Promise(setImmediate);
  });

  it('is noticed by engine.sync, though the rule is not marked as async', async () => {
    errorOf(await (await rigFor(Lookup, 'engine.sync')).send('go', { customer: 7 }), 'async_handler');
  });
});
