import { expect } from 'chai';
import { NoPayload } from 'stemflow';
import { Type } from 'class-transformer';
import { IsArray, IsObject, IsOptional, IsString, ValidateNested } from 'class-validator';
import { startRig } from '../../support/flat-rig';

class Address {
  @IsString() zip;
}

// The fields have no types, as in a build without type metadata.
class Form {
  @IsOptional() @ValidateNested() @Type(() => Address) home;
  @IsOptional() @IsArray() @ValidateNested() @Type(() => Address) others;
  @IsOptional() @IsObject() @Type(() => Address) unchecked;
}

async function fieldsOf(Payload, payload) {
  const rig = await startRig({ events: { go: { payload: 'Payload' } }, classes: { Payload } });
  return (await rig.send('go', payload)).error?.fields;
}

describe('a nested payload', () => {
  it('passes in its declared shape', async () => {
    expect(await fieldsOf(Form, { home: { zip: '1' }, others: [{ zip: '2' }] })).to.equal(undefined);
  });

  it('is refused as a list where one object belongs', async () => {
    expect(await fieldsOf(Form, { home: [], others: [[]] })).to.deep.equal({
      home: ['home must be an object'],
      others: ['each value in others must be an object'],
    });
  });

  it('is refused where its rules would never run', async () => {
    expect((await fieldsOf(Form, { unchecked: { zip: 1 } })).unchecked[0]).to.include('@ValidateNested()');
  });
});

describe('NoPayload', () => {
  it('takes nothing, and refuses any field by name', async () => {
    expect(await fieldsOf(NoPayload, undefined)).to.equal(undefined);
    expect(await fieldsOf(NoPayload, { price: 0 })).to.deep.equal({ price: ['property price should not exist'] });
  });
});
