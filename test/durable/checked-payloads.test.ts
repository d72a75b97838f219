import { expect } from 'chai';
import { Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { Allow, IsInt, IsOptional, ValidateBy, ValidateNested } from 'class-validator';
import { logOf, notebook, onEachStore, seenBy } from '../support/store-rig';

const toCents = ({ value }) => Math.round(value * 100);

class Line {
  @IsInt() @Transform(toCents) cents;
}

const KINDS = { property: 'kind', subTypes: [{ name: 'line', value: Line }] };

class Bill {
  @IsInt() @Transform(toCents) @Expose({ name: 'total' }) cents;
  @IsOptional() @ValidateNested() @Type(() => Line) lines: Line[];
  @IsOptional() @ValidateNested() @Type(() => Line) byName: Map<string, Line>;
  @IsOptional() @ValidateNested() @Type(() => Object, { discriminator: KINDS }) chosen;
  @IsOptional() @ValidateNested() @Transform(({ value }) => plainToInstance(Line, value)) made;
}

const plainBill = () => ({
  total: 12.5,
  lines: [{ cents: 1 }],
  byName: { a: { cents: 2 } },
  chosen: { kind: 'line', cents: 3 },
  made: { cents: 4 },
});
const centsOf = ({ cents, lines, byName, chosen, made }) => [
  cents,
  ...[lines[0], byName.get('a'), chosen, made].map((line) => line.cents),
];
const CENTS = [1250, 100, 200, 300, 400];

onEachStore('a checked payload in a store', (rig) => {
  const started = (Payload, read, rest = {}) =>
    rig.started({
      spec: notebook({ events: { pay: { payload: 'Payload', action: 'read' } } }),
      code: { Payload, read: ({ seen = [] }, { payload }) => ({ seen: [...seen, read(payload)] }) },
      ...rest,
    });

  it('is converted once, whether it is sent or queued, plain or an instance', async () => {
    const { runner, one } = await started(Bill, centsOf);
    const instance = plainToInstance(Bill, plainBill());
    for (const how of ['send', 'enqueue']) {
      for (const payload of [instance, plainBill(), { ...plainBill(), lines: instance.lines }])
        await one[how]('pay', payload);
    }
    await runner.handleDue();
    expect(await seenBy(one)).to.deep.equal(Array(6).fill(CENTS));
    for (const entry of await logOf(one)) expect(entry).not.to.have.property('instances');
  });

  it('is converted once in a wizard', async () => {
    const spec = { id: 'w', profile: 'stepwise', states: { one: { payload: 'Bill' }, two: {} } };
    const { runner, one } = await rig.started({ spec, code: { Bill } });
    await one.enqueue('next', plainToInstance(Bill, plainBill()));
    await runner.handleDue();
    expect(centsOf((await one.get()).context)).to.deep.equal(CENTS);
  });

  it('is still checked when it was an instance, and converted when that was of another class', async () => {
    class Request {
      @Allow() cents = 2;
    }
    const { one } = await started(Line, ({ cents }) => cents);
    expect((await one.send('pay', Object.assign(new Line(), { cents: 0.5 }))).error.fields).to.have.all.keys('cents');
    expect((await one.send('pay', new Request())).runtime.context.seen).to.deep.equal([200]);
  });

  it('is retried and then parked while the lookup of a rule is down', async () => {
    let isDown = true;
    class Known {
      @ValidateBy({ name: 'known', validator: { validate: async () => !isDown || Promise.reject(new Error('down')) } })
      customer;
    }
    const { runner, one } = await started(Known, ({ customer }) => customer, { retry: { attempts: 2 } });
    await one.enqueue('pay', { customer: 7 });
    await runner.handleDue();
    await rig.clock.advance('1h');
    await runner.handleDue();
    expect((await one.summary()).trouble).to.deep.include({ attempts: 2, retryAt: null });
    isDown = false;
    await one.retry();
    await runner.handleDue();
    expect(await seenBy(one)).to.deep.equal([7]);
  });

  it('keeps the fingerprint that earlier releases stored for the same call', async () => {
    const { one } = await rig.started();
    const line = Object.assign(new Line(), { cents: 1 });
    const payload = { z: [undefined, null, line, 'é"'], gone: undefined, 1: new Map([[1n, new Date(0)]]), a: {} };
    await one.enqueue('go', payload, { idempotencyKey: 'k' });
    const [{ fingerprint }] = await rig.database.rows(`SELECT fingerprint FROM ${rig.database.table('claims')}`);
    expect(fingerprint).to.equal('febd06ac7ca300ba0b60cc04ac36a59b');
  });
});
