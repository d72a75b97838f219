import { expect } from 'chai';
import { Engine, Event, Machine, State, Workflow } from 'stemflow';
import { Type } from 'class-transformer';
import { IsDate, IsInt, IsObject, IsOptional, IsString, Min, ValidateBy, ValidateNested } from 'class-validator';
import { errorOf } from '../../support/flat-rig';

class Line {
  @IsInt() @Min(1) count!: number;
}

class Basket {
  @IsString() name!: string;
  @IsOptional() @IsString() note?: string;
  @IsString() currency = 'EUR';
  @IsOptional() @IsDate() @Type(() => Date) due?: Date;
  @IsOptional() @ValidateNested() @Type(() => Line) gift?: Line;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Line) lines?: Line[];
  @IsOptional() @ValidateNested() untyped?: Line;
  @IsOptional() @IsObject() extra?: object;
}

class Bare {
  name!: string;
}

class Coupon {
  @ValidateBy({ name: 'isKnown', validator: { validate: async (code) => code === 'ok' } }) code!: string;
}

const seen = [];

@Machine({ id: 'shop', initial: 'open' })
class Shop extends Workflow {
  @State() open!: State;
  @Event({ payload: Basket, if: 'look' }) fill!: Event<Basket>;
  @Event({ payload: Basket, action: 'keep' }) save!: Event<Basket>;
  @Event({ payload: Bare }) bare!: Event<Bare>;
  @Event({ payload: Coupon }) redeem!: Event<Coupon>;
  @Event({ if: 'look' }) free!: Event<unknown>;
  @Event({ action: 'forward' }) relay!: Event<unknown>;

  look(_, { payload }) {
    return seen.push(payload) > 0;
  }
  keep(_, { payload }) {
    return { ...payload };
  }
  forward(_, { payload, raise }) {
    raise('fill', payload);
  }
}

const engine = new Engine({ freeze: true, tenantId: 'acme' });
const { runtime } = engine.sync.init(Shop, { context: { note: 'earlier' } });

for (const [title, face] of Object.entries({ engine, 'engine.sync': engine.sync })) {
  describe(`a payload class (${title})`, () => {
    const send = (event, payload?) => face.handleEvent(runtime, event, payload);
    const refusal = async (event, payload?) => errorOf(await send(event, payload), 'invalid_payload');
    beforeEach(() => seen.splice(0));

    it('is built, with defaults and nested classes, and reaches only step.payload', async () => {
      const given = { name: 'n', due: '2030-01-01', lines: [{ count: 1 }] };
      expect((await send('fill', given)).runtime.context).to.deep.equal({ note: 'earlier' });
      expect(seen[0])
        .to.be.instanceOf(Basket)
        .and.deep.include({ currency: 'EUR', due: new Date('2030-01-01') });
      expect(seen[0].lines[0]).to.be.instanceOf(Line);
      expect(given).to.deep.equal({ name: 'n', due: '2030-01-01', lines: [{ count: 1 }] });
    });

    it('reports every bad field by its path, before any handler runs', async () => {
      const error = await refusal('fill', {
        name: 1,
        admin: true,
        gift: { count: 0 },
        lines: [{ count: 1 }, { count: 1, x: 1 }],
      });
      expect(error.fields).to.have.all.keys('name', 'admin', 'gift.count', 'lines.1.x');
      expect(seen).to.deep.equal([]);
    });

    it('takes no payload for an empty one', async () => {
      expect((await refusal('fill')).fields).to.have.all.keys('name');
    });

    for (const [payload, named] of [
      [null, 'null'],
      [[], 'an array'],
      ['text', "'text'"],
      [3, '3'],
      [new Map(), 'an instance of Map'],
    ]) {
      it(`refuses ${named} and says so`, async () => {
        expect((await refusal('fill', payload)).message).to.include(`got ${named}`);
      });
    }

    it('says so when it has no rules', async () => {
      expect((await refusal('bare', { name: 'n' })).message).to.include('Bare has no class-validator rules');
    });

    it('lets the context keep its value when an optional field is left out', async () => {
      for (const payload of [{ name: 'n' }, { name: 'n', note: undefined }]) {
        expect((await send('save', payload)).runtime.context).to.deep.equal({
          note: 'earlier',
          name: 'n',
          currency: 'EUR',
        });
      }
    });

    for (const key of ['__proto__', 'constructor', 'toString']) {
      it(`refuses the key ${key} at any depth, and never drops it in silence`, async () => {
        const odd = { [key]: { admin: true } };
        expect((await refusal('fill', { name: 'n', ...odd })).message).to.include(`'${key}'`);
        expect((await refusal('fill', { name: 'n', gift: { count: 1, ...odd } })).fields).to.have.all.keys(
          `gift.${key}`,
        );
        expect((await refusal('fill', { name: 'n', extra: odd })).fields).to.have.all.keys(`extra.${key}`);
        expect({}.admin).to.equal(undefined);
      });
    }

    it('refuses a list or a string where a nested object belongs', async () => {
      for (const gift of [[], [{ count: 1 }], 'text'])
        expect((await refusal('fill', { name: 'n', gift })).fields).to.have.all.keys('gift');
    });

    it('points to @Type when a nested field lacks it', async () => {
      expect((await refusal('fill', { name: 'n', untyped: { count: 0 } })).message).to.include('@Type');
    });

    it('refuses a payload that contains itself', async () => {
      const payload = { name: 'n' };
      payload.extra = payload;
      expect((await refusal('fill', payload)).message).to.include('contains itself');
    });

    it('names at most 100 fields', async () => {
      const payload = Object.fromEntries(Array.from({ length: 500 }, (_, index) => [`k${index}`, 1]));
      expect(Object.keys((await refusal('fill', payload)).fields)).to.have.length(100);
    });

    it('checks the payload of a raised event, and one given to can', async () => {
      expect((await refusal('relay', { name: 1 })).fields).to.have.all.keys('name');
      expect(await face.can(runtime, 'fill', { name: 1 })).to.equal(false);
      expect(await face.can(runtime, 'fill', { name: 'n' })).to.equal(true);
    });

    it('is not needed: without one the payload arrives as it is', async () => {
      const payload = [null];
      await send('free', payload);
      expect(seen[0]).to.equal(payload);
    });
  });
}

describe('an async payload rule', () => {
  it('is awaited', async () => {
    expect((await engine.handleEvent(runtime, 'redeem', { code: 'ok' })).status).to.equal('ok');
    errorOf(await engine.handleEvent(runtime, 'redeem', { code: 'no' }), 'invalid_payload');
  });

  it('is never skipped by engine.sync', () => {
    errorOf(engine.sync.handleEvent(runtime, 'redeem', { code: 'no' }), 'async_handler');
  });
});
