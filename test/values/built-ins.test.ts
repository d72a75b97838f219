import { expect } from 'chai';
import { deepStrictEqual } from 'node:assert';
import { after, engineWith, refusal, reopened } from '../support/checkpoint-rig';
import { DOOR } from '../support/checkpoint-samples';
import { inOtherRealm, Price, withFakeDate } from '../support/odd-values';

for (const freeze of [false, true]) {
  describe(`a value in a context, with freeze: ${freeze}`, () => {
    const start = (engine, context) => engine.sync.init(DOOR, { context }).runtime;
    const kept = (value, classes = {}) => {
      const engine = engineWith({}, { freeze, classes });
      return reopened(engine, DOOR, start(engine, { value })).context.value;
    };

    it('is saved when fake timers made it', () => {
      expect(withFakeDate(() => kept(new Date()).getTime())).to.equal(5);
      deepStrictEqual(kept(withFakeDate(() => new Date())), new Date(5));
    });

    it('is saved when another realm made it', () => {
      const code = '[new Date(1), new Map([[1, new Set([2])]]), Uint8Array.of(3), new DataView(new ArrayBuffer(1))]';
      deepStrictEqual(kept(inOtherRealm(code)), eval(code));
    });

    it("is refused when it is of a user's subclass of a built-in, until that is registered", () => {
      class Bits extends Uint8Array {
        first = () => this[0];
      }
      const Namesake = class Map extends globalThis.Map {
        total() {}
      };
      for (const value of [new Bits(1), new Namesake(), inOtherRealm('new (class Day extends Date {})()')])
        expect(refusal(() => kept(value), 'bad_checkpoint').message).to.include('Register its class');
      const codec = { type: Bits, encode: (bits) => [...bits], decode: (list) => Bits.from(list) };
      expect(kept(Bits.of(7), { codec }).first()).to.equal(7);
    });

    it('comes back as its registered class, though the prototype is an object literal', () => {
      const codec = { type: Price, encode: ({ cents }) => cents, decode: (cents) => new Price(cents) };
      for (const entry of [codec, Price]) expect(kept([new Price(2)], { entry })[0].doubled().cents).to.equal(4);
      const engine = engineWith({}, { freeze, classes: { Price } });
      expect(after(engine, reopened(engine, DOOR, start(engine, new Price(2))), 'push').context).to.be.instanceOf(
        Price,
      );
    });
  });
}

describe('a frozen context', () => {
  const frozen = (patch) => {
    const engine = engineWith({ set: () => patch });
    const spec = {
      id: 'w',
      profile: 'fsm',
      initialState: 'a',
      states: { a: {} },
      transitions: { go: { action: 'set' } },
    };
    return after(engine, engine.sync.init(spec).runtime, 'go').context;
  };

  it('stops changes to the built-ins of another realm and of fake timers', () => {
    const { map } = frozen({ map: inOtherRealm('new Map([[1, {}]])') });
    expect(() => map.clear()).to.throw('frozen');
    expect(Object.isFrozen(map.get(1))).to.equal(true);
    expect(() => withFakeDate(() => frozen({ at: new Date() }).at.setTime(1))).to.throw('frozen');
  });

  it('keeps the state that a class holds under a symbol', () => {
    const key = Symbol('id');
    class Id {
      [key] = 7;
    }
    expect(engineWith().sync.init(DOOR, { context: { id: new Id() } }).runtime.context.id[key]).to.equal(7);
  });
});
