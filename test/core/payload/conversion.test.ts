import { expect } from 'chai';
import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { Allow, IsBoolean, IsDate, IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { deepStrictEqual } from 'node:assert';
import { parse } from 'node:querystring';
import { errorOf, inEveryMode } from '../../support/flat-rig';
import { inOtherRealm, Price } from '../../support/odd-values';
import { inBothForms } from '../../support/wizard-rig';

const toCents = ({ value }) => Math.round(value * 100);

class Item {
  @IsInt() @Transform(toCents) cents;
}

class Card {
  @IsString() last4;
}

class Cash {
  @IsInt() @Transform(toCents) cents;
}

const METHODS = {
  property: 'kind',
  subTypes: [
    { name: 'card', value: Card },
    { name: 'cash', value: Cash },
  ],
};

class Order {
  @Allow() any;
  @IsOptional() @IsInt() @Transform(toCents) cents;
  @IsOptional() @IsDate() @Type(() => Date) due;
  @IsOptional() @ValidateNested() @Type(() => Item) item;
  @IsOptional() @ValidateNested() @Type(() => Item) byName: Map<string, Item>;
  @IsOptional() @ValidateNested() @Type(() => Item) unique: Set<Item>;
  @IsOptional() @ValidateNested() @Type(() => Object, { discriminator: METHODS }) method;
  @IsOptional() @ValidateNested() @Type(() => Object, { discriminator: METHODS }) methods: object[];
  @IsOptional() @IsString() @Expose({ name: 'first_name' }) firstName;
  @Exclude() isAdmin;
}

class Form {
  @IsOptional() @IsBoolean() @Type(() => Boolean) consent;
  @IsOptional() @IsInt() @Type(() => Number) age;
  @IsOptional() @IsDate() @Type(() => Date) born;
  @Allow() @Type(() => Number) scores;
  @Allow() @Type(() => Boolean) loose;
  @IsOptional() @IsInt() @Type(() => Number) @Transform(toCents) cents;
  @Allow() @Type(() => Boolean) @Transform(({ obj }) => obj.french === 'oui') french;
}

inEveryMode('a checked payload', (start) => {
  async function send(Payload, payload) {
    let received;
    const keep = (_, step) => ({ ...(received = step.payload) });
    const events = { go: { payload: 'Payload', action: 'keep' } };
    const result = await (await start({ events, code: { keep }, classes: { Payload } })).send('go', payload);
    return { result, received };
  }
  async function arrived(Payload, payload) {
    const { result, received } = await send(Payload, payload);
    expect(result.error?.message).to.equal(undefined);
    return received;
  }
  const refused = async (Payload, payload) => errorOf((await send(Payload, payload)).result, 'invalid_payload').fields;

  it('keeps bytes, maps and sets at any depth, as copies that freezing may touch', async () => {
    const values = () => [
      Uint8Array.of(1, 2, 3).subarray(1),
      Buffer.from('a'),
      Float64Array.of(0.5).buffer,
      new Map([[1, { at: new Date(1) }]]),
      new Set(['a']),
      /a/g,
      5n,
    ];
    const given = { any: { inner: values() } };
    deepStrictEqual((await arrived(Order, given)).any, { inner: values() });
    given.any.inner[3].set(2, 'still the sender’s to change').get(1).at.setTime(2);
  });

  it('keeps an instance of a class with no rules as the same object', async () => {
    class Id {
      #value;
      constructor(value = 'fresh') {
        this.#value = value;
      }
      toString = () => this.#value;
    }
    for (const any of [new Id('c-7'), new URL('https://example.com/'), new Price(5), new Error('e')])
      expect((await arrived(Order, { any })).any).to.equal(any);
  });

  it('takes the values of another realm', async () => {
    const given = inOtherRealm(`{ due: new Date(1), byName: new Map([['a', { cents: 1 }]]), any: new Set([1]) }`);
    const { due, byName, any } = await arrived(Order, given);
    expect([due, byName.get('a').cents, any]).to.deep.equal([new Date(1), 100, new Set([1])]);
  });

  const plain = () => ({
    cents: 12.5,
    due: '2030-01-01',
    item: { cents: 1 },
    byName: { a: { cents: 2 } },
    unique: [{ cents: 3 }],
    method: { kind: 'cash', cents: 4 },
    methods: [{ kind: 'card', last4: '1234' }],
    first_name: 'Ada',
    isAdmin: true,
  });

  it('is built from plain data as class-transformer builds it', async () => {
    @Exclude()
    class Base {
      @Allow() @Expose() @Transform(({ value }) => `${value}b`) @Transform(({ value }) => `${value}a`) text;
      @Allow() @Expose() @Transform(({ obj, key }) => obj.hidden + key) made;
      @Allow() @Expose({ groups: ['staff'] }) grouped;
      @Allow() @Expose() @Transform(() => 0, { toPlainOnly: true }) @Type(() => String) id;
      @Allow() @Expose() @Type(() => Buffer) bytes;
      @Allow() hidden;
    }
    class Derived extends Base {
      @Allow() @Transform(({ value }) => `${value}c`) declare text;
    }
    const odd = () => ({ text: 't', hidden: 'h', grouped: 1, id: 7, bytes: 'ab' });
    for (const [type, given] of [
      [Order, plain],
      [Base, odd],
      [Derived, odd],
    ]) {
      const expected = plainToInstance(type, given());
      for (const key of Object.keys(expected)) if (expected[key] === undefined) delete expected[key];
      deepStrictEqual(await arrived(type, given()), expected);
    }
  });

  it('is not converted again when it is an instance of its class, or holds one', async () => {
    const instance = plainToInstance(Order, plain());
    deepStrictEqual(await arrived(Order, instance), await arrived(Order, plain()));
    expect((await arrived(Order, { item: instance.item, any: [instance.item] })).any[0].cents).to.equal(100);
    expect((await arrived(Order, { item: instance.item })).item.cents).to.equal(100);
  });

  it('is still checked when it is an instance', async () => {
    const instance = Object.assign(plainToInstance(Order, plain()), { cents: 0.5, extra: 1 });
    instance.item.cents = 'x';
    expect(await refused(Order, instance)).to.have.all.keys('cents', 'extra', 'item.cents');
  });

  it('gets its nested classes and loses its excluded fields when it is an instance that was filled by hand', async () => {
    const { due, item, firstName, isAdmin } = await arrived(Order, Object.assign(new Order(), plain(), { cents: 1 }));
    expect([due, item.cents, firstName, isAdmin]).to.deep.equal([new Date('2030-01-01'), 100, 'Ada', undefined]);
  });

  it('is converted when it is an instance of another class', async () => {
    class Request {
      @Allow() cents = 2;
    }
    expect((await arrived(Order, new Request())).cents).to.equal(200);
  });

  it("never changes the sender's object", async () => {
    const given = plain();
    deepStrictEqual(await arrived(Order, given), await arrived(Order, given));
    deepStrictEqual(given, plain());
    const frozen = Object.freeze({ method: Object.freeze({ kind: 'card', last4: '1' }) });
    expect((await arrived(Order, frozen)).method).to.be.instanceOf(Card);
    const instance = Object.assign(new Order(), { any: undefined });
    await arrived(Order, instance);
    expect(instance).to.have.own.property('any');
  });

  it('gives a transform a value of its own to change', async () => {
    class Lists {
      @Allow() before;
      @Allow() @Transform(({ value }) => value.sort()) sorted;
      @Allow() after;
    }
    const list = [2, 1];
    const { before, sorted, after } = await arrived(Lists, { before: list, sorted: list, after: list });
    expect([list, before, sorted, after].join(' ')).to.equal('2,1 2,1 1,2 2,1');
  });

  it("reads a form's texts, and takes a blank one for a field that was left out", async () => {
    expect({ ...(await arrived(Form, parse('consent=false&age=&born=&cents=+'))) }).to.deep.equal({ consent: false });
    expect({
      ...(await arrived(Form, parse('consent=on&age=0&scores=1&scores=2&cents=1.5&french=oui'))),
    }).to.deep.equal({ consent: true, age: 0, scores: [1, 2], cents: 150, french: true });
  });

  it('refuses by field a text that is no boolean or no number', async () => {
    expect(await refused(Form, parse('consent=maybe&age=x&scores=1&scores=&loose=2'))).to.deep.equal({
      consent: ['consent must be a boolean value'],
      age: ['age must be an integer number'],
      scores: ['scores must be a number'],
      loose: ['loose must be true or false'],
    });
  });

  it('checks the items of a map or a set', async () => {
    const given = { byName: new Map([['a', { cents: 'x' }]]), unique: new Set([{ cents: 1, toString: 1 }]) };
    expect(await refused(Order, given)).to.have.all.keys('byName.a.cents', 'unique.0.toString');
  });

  it('refuses a collection whose items have rules that would never run', async () => {
    class Unchecked {
      @Allow() @Type(() => Card) map: Map<string, Card>;
      @Allow() @Type(() => Card) set: Set<Card>;
      @Allow() @Type(() => Card) rows;
    }
    const bad = { last4: 1 };
    for (const given of [
      { map: { a: bad }, set: [bad], rows: [[bad]] },
      { map: new Map([['a', bad]]), set: new Set([bad]), rows: [new Set([bad])] },
    ])
      expect(await refused(Unchecked, given)).to.have.all.keys('map', 'set', 'rows');
  });
});

inBothForms("a wizard's converted input", (start) => {
  const wizardOf = (payload, context = {}) => start({ states: { one: { payload }, two: {} }, context });

  it('is merged as it was sent, with instances of payload classes as plain data', async () => {
    const wizard = await wizardOf(Order);
    const any = [new Price(1), Uint8Array.of(1)];
    const given = Object.assign(plainToInstance(Order, { cents: 1, byName: { a: { cents: 2 } } }), { any });
    const { context } = (await wizard.send('next', given)).runtime;
    deepStrictEqual(context, { cents: 100, byName: new Map([['a', { cents: 200 }]]), any });
    expect(Object.isFrozen(any[0])).to.equal(false);
  });

  it('keeps the earlier answer, or else the default, where a number is blank', async () => {
    class Sizes {
      @IsInt() @Type(() => Number) width = 1;
      @IsInt() @Type(() => Number) height = 1;
    }
    const wizard = await wizardOf(Sizes, { width: 5 });
    expect((await wizard.send('next', parse('width=&height='))).runtime.context).to.deep.equal({ width: 5, height: 1 });
  });
});
