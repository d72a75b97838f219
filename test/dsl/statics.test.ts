import { expect } from 'chai';
import { execFileSync } from 'node:child_process';
import { Event, Machine, State, validate, Workflow } from 'stemflow';
import { definitionErrorOf } from '../support/definition-problems';
import { Parcel } from '../support/parcel-machine';
import { WITH_TYPESCRIPT } from '../support/typescript-process';
import { PATIENCE } from '../support/wait';

function lamp(options = {}, toggle = { from: 'off', to: 'on' }) {
  @Machine({ id: 'lamp', initial: 'off', ...options })
  class Lamp extends Workflow {
    @State() off!: State;
    @State() on!: State;
    @Event(toggle) toggle!: Event;
  }
  return Lamp;
}

describe('the statics of a workflow class', () => {
  it('handle() is the id', () => {
    expect(Parcel.handle()).to.equal('parcel');
  });

  it('spec() is the class as data, with members for names', () => {
    expect(Parcel.spec()).to.deep.equal({
      id: 'parcel',
      profile: 'fsm',
      version: 2,
      persona: 'courier',
      initialState: 'packing',
      migrations: { 1: 'migrations.1' },
      routing: { isLoose: 'isLoose', size: 'size' },
      states: {
        packing: {
          triggers: 'send',
          route: [
            ['goto_point', 'again'],
            ['stage', 'wrap', { opts: { paper: 'brown' } }],
            ['goto', 'isLoose', { to: 'again' }],
            ['switch', 'size', { small: [], large: [['stage', 'insure', { retry: 2 }]] }],
            ['composer', 'count', { memo: 0 }],
          ],
        },
        sent: { type: 'final' },
      },
      transitions: { send: { from: 'packing', to: 'sent', payload: 'send.payload', if: 'isPaid' } },
    });
  });

  it('spec() survives JSON as a valid spec', () => {
    const copy = JSON.parse(JSON.stringify(Parcel.spec()));
    expect(copy).to.deep.equal(Parcel.spec());
    expect(validate(copy)).to.deep.equal({ ok: true });
  });

  it('a change to what spec() gave, or to the options, does not reach the class', () => {
    const toggle = { from: 'off', to: 'on' };
    const Lamp = lamp({}, toggle);
    toggle.to = 'off';
    Lamp.spec().transitions.toggle.from = 'on';
    expect(Lamp.spec().transitions.toggle).to.deep.equal({ from: 'off', to: 'on' });
  });

  it('artifact() is the spec with a SHA-256', () => {
    expect(Parcel.artifact().spec).to.deep.equal(Parcel.spec());
    expect(Parcel.artifact().artifactHash).to.match(/^[0-9a-f]{64}$/);
  });

  it('the hash is the same in another process', () => {
    const script = `require(${JSON.stringify(require.resolve('../support/parcel-machine'))}).Parcel.artifact().artifactHash`;
    const printed = execFileSync(process.execPath, [...WITH_TYPESCRIPT, '-p', script], {
      encoding: 'utf8',
      timeout: PATIENCE,
    });
    expect(printed.trim()).to.equal(Parcel.artifact().artifactHash);
  });

  it('the hash ignores the name of the class and the order of options', () => {
    class Renamed extends lamp({}, { to: 'on', from: 'off' }) {}
    expect(Renamed.artifact().artifactHash).to.equal(lamp().artifact().artifactHash);
  });

  it('the hash changes with the id, the version or a transition', () => {
    const variants = [lamp(), lamp({ id: 'torch' }), lamp({ version: 2 }), lamp({}, { from: 'on', to: 'off' })];
    expect(new Set(variants.map((each) => each.artifact().artifactHash)).size).to.equal(4);
  });

  it('enabled() is true unless the option says otherwise, and asks a function each time', () => {
    let flag = false;
    const Flagged = lamp({ enabled: () => flag });
    expect([lamp().enabled(), lamp({ enabled: false }).enabled(), Flagged.enabled()]).to.deep.equal([
      true,
      false,
      false,
    ]);
    flag = true;
    expect(Flagged.enabled()).to.equal(true);
  });

  it('a class with no class decorator is told to add one', () => {
    class Bare extends Workflow {}
    expect(definitionErrorOf(() => Bare.spec()).message).to.include('Bare: a workflow class needs @Machine');
  });
});
