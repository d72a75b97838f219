import { expect } from 'chai';
import { fail } from 'stemflow';
import { Type } from 'class-transformer';
import { IsBoolean, IsInt, IsOptional, IsString, Length, ValidateNested } from 'class-validator';
import { errorOf } from '../../support/flat-rig';
import { inBothForms } from '../../support/wizard-rig';

class Address {
  @Length(4, 4) zip: string;
}
class Person {
  @IsString() name: string;
  @Type(() => Number) @IsInt() age: number;
  @IsOptional() @IsString() note?: string;
  @IsBoolean() news = false;
  @IsOptional() @ValidateNested() @Type(() => Address) address?: Address;
}
const VALID = { name: 'N', age: 30 };

inBothForms("a wizard's input", (start) => {
  async function atForm({ step = {}, events = {}, code = {} } = {}) {
    const rig = await start({ states: { a: {}, form: { payload: Person, ...step }, c: {} }, events, code });
    await rig.walk('next');
    return rig;
  }
  const faultsOf = (result) => Object.keys(errorOf(result, 'invalid_payload').fields);

  it('is merged as plain data, and reaches handlers as an instance', async () => {
    const rig = await atForm({
      step: { action: 'look' },
      code: { look: (_, s) => ({ is: s.payload instanceof Person }) },
    });
    const { context } = (await rig.send('next', { name: 'N', age: '30', address: { zip: '1234' } })).runtime;
    expect(context).to.deep.equal({ ...VALID, news: false, address: { zip: '1234' }, is: true });
    expect(Object.getPrototypeOf(context.address)).to.equal(Object.prototype);
  });

  it('is refused by field, before any handler and with nothing merged', async () => {
    const rig = await atForm({ step: { action: 'work' }, code: { work() {} } });
    const result = await rig.send('next', { name: 'N', address: { zip: '1' } });
    expect(faultsOf(result)).to.have.members(['age', 'address.zip']);
    expect(rig.view().errors.at(-1).fields).to.deep.equal(result.error.fields);
    expect([rig.runtime.currentState, rig.runtime.context, rig.calls]).to.deep.equal(['form', {}, []]);
  });

  for (const event of ['next', 'back', 'save']) {
    it(`cannot set an undeclared field by ${event}`, async () => {
      const rig = await atForm({ events: { save: {} } });
      for (const key of ['admin', '__proto__', 'constructor', 'toString'])
        expect(faultsOf(await rig.send(event, { ...VALID, [key]: { on: true } }))).to.deep.equal([key]);
      const nested = { ...VALID, address: { zip: '1234', admin: true } };
      expect(faultsOf(await rig.send(event, nested))).to.deep.equal(['address.admin']);
      expect(rig.runtime.context).to.deep.equal({});
    });
  }

  it('is checked by back only in the fields that it carries, and gains no defaults', async () => {
    const rig = await atForm();
    expect(faultsOf(await rig.send('back', { name: 5 }))).to.deep.equal(['name']);
    expect(faultsOf(await rig.send('back', { name: null }))).to.deep.equal(['name']);
    await rig.send('back', { name: 'N' });
    expect(await rig.walk('next')).to.equal('form');
    expect(rig.runtime.context).to.deep.equal({ name: 'N' });
  });

  it('does not count a field that is undefined as carried by back', async () => {
    const rig = await atForm();
    const { status, runtime } = await rig.send('back', { name: undefined, age: 3, news: undefined });
    expect([status, runtime.context]).to.deep.equal(['ok', { age: 3 }]);
  });

  it('keeps earlier answers over defaults and omissions, and clears one with null', async () => {
    const rig = await atForm();
    await rig.send('next', { ...VALID, note: 'n', news: true });
    await rig.walk('back');
    expect((await rig.send('next', VALID)).runtime.context).to.deep.equal({ ...VALID, note: 'n', news: true });
    await rig.walk('back');
    expect((await rig.send('next', { ...VALID, note: null })).runtime.context.note).to.equal(null);
  });

  it('takes the default for a field that is given as undefined', async () => {
    const rig = await atForm();
    expect((await rig.send('next', { ...VALID, news: undefined })).runtime.context).to.deep.equal({
      ...VALID,
      news: false,
    });
  });

  it('stays when the action fails, while the changes of hooks are undone', async () => {
    const code = { change: () => ({ changed: true }), refuse: () => fail('no') };
    const rig = await atForm({ step: { action: ['change', 'refuse'] }, code });
    errorOf(await rig.send('next', VALID), 'action_failed');
    expect([rig.runtime.currentState, rig.runtime.context]).to.deep.equal(['form', { ...VALID, news: false }]);
  });

  it("is checked against a declared event's own class", async () => {
    const rig = await atForm({ events: { move: { payload: Address } } });
    expect(faultsOf(await rig.send('move', { name: 'N' }))).to.have.members(['name', 'zip']);
    expect((await rig.send('move', { zip: '1234' })).runtime.context).to.deep.equal({ zip: '1234' });
  });

  it('is any plain object on a step with no class, copied', async () => {
    const rig = await start({ states: { a: {}, b: {} } });
    for (const bad of [null, 'text', [1], new Date()]) errorOf(await rig.send('next', bad), 'invalid_payload');
    const payload = { list: [1] };
    await rig.send('next', payload);
    payload.list.push(2);
    expect(rig.runtime.context).to.deep.equal({ list: [1] });
  });

  it('is judged by can, and left out of allowedEvents', async () => {
    const { engine, runtime } = await atForm();
    expect(await engine.can(runtime, 'next', VALID)).to.equal(true);
    expect(await engine.can(runtime, 'next', { name: 1 })).to.equal(false);
    expect(await engine.allowedEvents(runtime)).to.deep.equal(['back', 'next']);
  });
});
