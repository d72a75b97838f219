import { expect } from 'chai';
import fc from 'fast-check';
import { WorkflowError } from 'stemflow';
import { fixture, SAMPLES } from '../support/checkpoint-fixtures';
import { refusal, reopened } from '../support/checkpoint-rig';
import { DOOR, PLAYER, sampleEngine } from '../support/checkpoint-samples';
import { sized } from '../support/size';

describe('a bad checkpoint', () => {
  const engine = sampleEngine();
  const refused = (changes, code = 'bad_checkpoint') =>
    refusal(() => engine.restore(PLAYER, { ...fixture('statechart'), ...changes }), code);

  it('is refused when it is cut short anywhere', () => {
    const text = JSON.stringify(fixture('statechart'));
    for (let end = 0; end < text.length; end++) {
      expect(refusal(() => engine.restore(PLAYER, text.slice(0, end)), 'bad_checkpoint').message).to.include(
        'cut short',
      );
    }
  });

  it('is refused when it is no checkpoint at all', () => {
    const { runtime } = engine.sync.init(DOOR);
    for (const input of [undefined, null, 1, [], {}, 'null', runtime, runtime.toJSON()]) {
      refusal(() => engine.restore(DOOR, input), 'bad_checkpoint');
    }
  });

  it('names a field that is missing or of the wrong shape', () => {
    for (const field of Object.keys(fixture('statechart')).filter((key) => key !== 'done')) {
      for (const value of [undefined, null, -1, [[]]]) expect(refused({ [field]: value }).path).to.equal(field);
    }
  });

  it('says whether it is of a newer format, a newer version, another workflow or another tenant', () => {
    const { workflow } = fixture('statechart');
    const mismatch = (change) => refused({ workflow: { ...workflow, ...change } }, 'checkpoint_mismatch').message;
    expect(refused({ format: 3 }).message).to.include('newer format 3');
    expect(mismatch({ version: 2 })).to.include('newer version 2');
    expect(mismatch({ id: 'door' })).to.include('another workflow');
    expect(refused({ tenantId: 'globex' }, 'tenant_mismatch').message).not.to.include('globex');
    refusal(() => sampleEngine({ tenantId: undefined }).restore(PLAYER, fixture('statechart')), 'missing_tenant_id');
  });

  it('is refused when a value does not have the form that its note says', () => {
    for (const [type, value] of [
      ['undefined', 'edited since'],
      ['number', '12'],
      ['bigint', '1.5'],
      ['Date', 'room 1'],
      ['Map', [1]],
      ['Set', {}],
      ['Buffer', 'AAAAA'],
      ['Uint16Array', 'AA=='],
      ['constructor', 1],
    ]) {
      const types = [{ path: ['context', 'value'], type }];
      expect(refused({ context: { value }, types }).path).to.equal('context.value');
    }
  });

  it('cannot reach a prototype through a note', () => {
    for (const path of [['context', '__proto__', 'toString'], ['context', 'constructor'], ['__proto__'], []]) {
      refused({ types: [{ path, type: 'undefined' }] });
    }
    expect({}.toString).to.be.a('function');
  });

  it('is refused when it holds what JSON cannot', () => {
    expect(refused({ context: { at: new Date() } }).path).to.equal('context.at');
    expect(refused({ types: new Array(1) }).path).to.equal('types');
  });

  it('gives a WorkflowError or a whole runtime, however it is damaged', () => {
    const names = [...Object.keys(PLAYER.states), 'account', 'welcome', '__proto__', 'context', 'Date', 'Map', 'class'];
    const junk = fc.oneof(
      fc.constantFrom(undefined, ...names),
      fc.subarray(names, { maxLength: 2 }),
      fc.anything({ maxDepth: 1, withBigInt: true, withSparseArray: true, withNullPrototype: true }),
    );
    const placesIn = (holder) =>
      Object(holder) === holder ? Object.keys(holder).flatMap((key) => [[holder, key], ...placesIn(holder[key])]) : [];
    const outcomes = new Set();
    const damage = fc.array(fc.tuple(fc.nat(), fc.option(junk, { nil: 'remove' })), { minLength: 1, maxLength: 2 });
    const property = fc.property(fc.constantFrom(...Object.keys(SAMPLES)), damage, (name, blows) => {
      const [definition, checkpoint] = [SAMPLES[name], fixture(name)];
      const places = placesIn(checkpoint);
      for (const [index, value] of blows) {
        const [holder, key] = places[index % places.length];
        if (value === 'remove') Reflect.deleteProperty(holder, key);
        else holder[key] = value;
      }
      let runtime;
      try {
        runtime = engine.restore(definition, checkpoint);
      } catch (error) {
        expect(error, error.stack).to.be.instanceOf(WorkflowError);
        return void outcomes.add(error.code);
      }
      outcomes.add('whole');
      for (const event of engine.getState(runtime).availableEvents) {
        const result = engine.sync.handleEvent(runtime, event);
        // A handler may trip over a damaged value. The engine itself must not.
        if (result.error?.code === 'action_failed')
          expect(result.error.component, result.error.message).to.be.a('string');
        expect(reopened(engine, definition, result.runtime).activeStates).to.deep.equal(result.runtime.activeStates);
      }
    });
    fc.assert(property, { seed: 4, numRuns: sized({ quick: 600, full: 4000 }) });
    expect([...outcomes]).to.have.members(['whole', 'bad_checkpoint', 'checkpoint_mismatch', 'tenant_mismatch']);
  });
});
