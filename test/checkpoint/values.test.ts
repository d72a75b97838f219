import { expect } from 'chai';
import fc from 'fast-check';
import { deepStrictEqual } from 'node:assert';
import { after, engineWith, refusal, reopened, stored } from '../support/checkpoint-rig';
import { DOOR, everyValue, Money, sampleEngine } from '../support/checkpoint-samples';

const start = (engine, context) => engine.sync.init(DOOR, { context }).runtime;
// With `freeze`, init copies the context, and these tests need the very values that they pass.
const unfrozen = () => sampleEngine({ freeze: false });
const kept = (value, engine = unfrozen()) => reopened(engine, DOOR, start(engine, { value })).context.value;
const unsaved = (value, engine = unfrozen()) =>
  refusal(() => engine.checkpoint(start(engine, { value })), 'bad_checkpoint');
const nested = (depth) => Array.from({ length: depth }).reduce((inner) => [inner], 1);

describe('values in a checkpoint', () => {
  for (const [name, value] of Object.entries(everyValue())) {
    it(`brings back the sample '${name}' as it was`, () => deepStrictEqual(kept(value), value));
  }

  it('brings back any mix of values', () => {
    const engine = sampleEngine();
    const values = fc.anything({
      withBigInt: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
      withDate: true,
    });
    const property = fc.property(values, (value) => void expect(kept(value, engine)).to.deep.equal(value));
    fc.assert(property, { seed: 4, numRuns: 500 });
  });

  it('keeps an invalid date, the last date, a slice of bytes and megabytes of them', () => {
    const values = [new Date(NaN), new Date(8.64e15), Uint8Array.of(1, 2, 3).subarray(1)];
    expect(kept(values)).to.deep.equal(values);
    expect(kept(Buffer.alloc(6e6, 7)).equals(Buffer.alloc(6e6, 7))).to.equal(true);
  });

  it('leaves plain JSON plain, even where it looks like a note', () => {
    const engine = sampleEngine();
    const context = { types: [{ path: ['context'], type: 'Date' }], at: '2024-01-01T00:00:00.000Z' };
    expect(stored(engine, start(engine, context))).to.deep.include({ context, types: [] });
    expect(kept(context)).to.deep.equal(context);
  });

  it('treats __proto__ as a key, also when it holds a noted value', () => {
    const value = kept({ ['__proto__']: new Date(5) });
    expect(Object.getPrototypeOf(value)).to.equal(Object.prototype);
    expect(Object.entries(value)).to.deep.equal([['__proto__', new Date(5)]]);
  });

  it('copies shared values, fills holes and gives bare objects a prototype', () => {
    const shared = Object.create(null);
    const [first, second, holes] = kept([shared, shared, new Array(1)]);
    expect(first).not.to.equal(second);
    deepStrictEqual([first, holes], [{}, [undefined]]);
  });

  it('shares nothing with the runtime, and leaves the checkpoint that it reads alone', () => {
    const engine = unfrozen();
    const runtime = start(engine, { list: [new Date(0)] });
    const checkpoint = engine.checkpoint(runtime);
    engine.restore(DOOR, checkpoint).context.list.push(1);
    expect(checkpoint).to.deep.equal(stored(engine, runtime));
    checkpoint.context.list.push(2);
    expect(runtime.context.list).to.have.length(1);
  });

  it('refuses what it cannot keep, with the path', () => {
    class Stamp extends Date {}
    class Rows extends Array {}
    for (const value of [() => 1, Symbol('s'), /a/, new Error('e'), new Stamp(), new Rows(), { [Symbol('k')]: 1 }]) {
      const error = unsaved({ 'a b': [0, value] });
      expect(error.path).to.equal('context.value["a b"][1]');
      expect(error.message).to.include(error.path);
    }
    expect(unsaved(new Stamp()).message).to.match(/Stamp.*'classes'/);
  });

  it('refuses a cycle, through a map or a registered class too', () => {
    const [object, map, money] = [{}, new Map(), new Money(1, 'EUR')];
    object.self = object;
    map.set('self', map);
    money.self = money;
    for (const value of [object, map, money]) expect(unsaved(value).message).to.include('contains itself');
    expect(unsaved(object).path).to.equal('context.value.self');
  });

  it('names a getter that throws', () => {
    const value = Object.defineProperty({}, 'lazy', { enumerable: true, get: () => JSON.parse('{') });
    const error = unsaved(value);
    expect(error.path).to.equal('context.value.lazy');
    expect(error.cause).to.be.instanceOf(SyntaxError);
  });

  it('keeps deep values, and refuses deeper ones before the stack runs out', () => {
    expect(kept(nested(499))).to.deep.equal(nested(499));
    expect(unsaved(nested(50_000)).message).to.include('deeper than 500');
  });
});

describe('registered classes', () => {
  it('keeps a context that is an instance, without running its constructor', () => {
    let made = 0;
    class Basket {
      items = [++made];
      count() {
        return this.items.length;
      }
    }
    const engine = engineWith({}, { classes: { Basket } });
    const { context } = after(engine, reopened(engine, DOOR, start(engine, new Basket())), 'push');
    expect([context.count(), made]).to.deep.equal([1, 1]);
  });

  it('lets a codec give any value that a checkpoint can hold', () => {
    for (const data of [undefined, new Date(1), new Map([[1n, 2n]])]) {
      const codec = { type: Money, encode: () => data, decode: (found) => new Money(found, 'EUR') };
      expect(kept(new Money(0, 'EUR'), engineWith({}, { classes: { codec } })).cents).to.deep.equal(data);
    }
  });

  it('reads a class under any of its names, and writes the last', () => {
    const [old, now] = [{ Money }, { Money, Amount: Money }].map((classes) => engineWith({}, { classes }));
    const runtime = now.restore(DOOR, stored(old, start(old, { price: new Money(1, 'EUR') })));
    expect(stored(now, runtime).types).to.deep.equal([{ path: ['context', 'price'], type: 'class', name: 'Amount' }]);
  });

  it('asks for a codec when a registered class holds a function, as a Decimal does', () => {
    class Decimal {
      constructor() {
        this.constructor = Decimal;
      }
    }
    const engine = engineWith({}, { classes: { Decimal }, freeze: false });
    expect(unsaved(new Decimal(), engine).message).to.match(/value\.constructor.*'Decimal'.*'encode'.*'decode'/);
    expect(unsaved({ price: { round() {} } }, engine).message).to.match(/it is a function\.$/);
  });

  it('names a class that the restoring engine lacks', () => {
    const engine = sampleEngine();
    const checkpoint = stored(engine, start(engine, { price: new Money(1, 'EUR') }));
    const error = refusal(() => engineWith().restore(DOOR, checkpoint), 'checkpoint_mismatch');
    expect(error.message).to.match(/'Money' at context\.price.*'classes'/);
  });

  it('reports a codec that throws, with path and cause', () => {
    const cause = new Error('no');
    const fail = () => {
      throw cause;
    };
    const withCodec = (encode) => engineWith({}, { classes: { Money: { type: Money, encode, decode: fail } } });
    const expected = { path: 'context.value', cause };
    expect(unsaved(new Money(1, 'EUR'), withCodec(fail))).to.include(expected);
    expect(refusal(() => kept(new Money(1, 'EUR'), withCodec(String)), 'bad_checkpoint')).to.include(expected);
  });

  it('asks for a codec where fields alone would lose state', () => {
    const secrets = new WeakMap();
    const __classPrivateFieldGet = (owner, field) => field.get(owner);
    class Private {
      #value = 1;
      read() {
        return this.#value;
      }
    }
    class Downlevelled {
      read() {
        return __classPrivateFieldGet(this, secrets);
      }
    }
    for (const type of [Private, class extends Private {}, class extends Map {}, Downlevelled]) {
      expect(refusal(() => engineWith({}, { classes: { type } }), 'invalid_argument').message).to.include('encode');
    }
  });

  it('refuses a classes option of the wrong shape', () => {
    for (const classes of [null, [Money], Money, { a: 1 }, { a: null }, { a: { type: Money } }, { a: () => 1 }]) {
      expect(refusal(() => engineWith({}, { classes }), 'invalid_argument').message).to.include('classes');
    }
  });
});
