import { expect } from 'chai';
import { Allow } from 'class-validator';
import { fail, loadSpec, renameState } from 'stemflow';
import { engineWith } from '../../support/checkpoint-rig';
import { inBothForms } from '../../support/wizard-rig';

const picksUp = ({ pickUp }) => pickUp === true;

inBothForms('a wizard with dropSkipped', (start) => {
  /** `play` goes through a checkpoint after each event, and gives the last context. */
  async function checkout({ states = {}, code = {}, options = {}, ...rest } = {}) {
    const rig = await start({
      states: { how: {}, address: { skipIf: 'picksUp' }, gift: {}, review: {}, ...states },
      code: { picksUp, ...code },
      options: { dropSkipped: true, ...options },
      ...rest,
    });
    const play = async (...moves) => {
      for (const move of moves) {
        const [event, payload] = typeof move === 'string' ? [move] : Array.isArray(move) ? move : ['next', move];
        expect((await rig.send(event, payload)).error).to.equal(undefined);
        rig.reload();
      }
      return rig.runtime.context;
    };
    return { rig, play };
  }
  const ELM = ['next', { street: 'Elm' }];
  const TO_PICK_UP = ['back', 'back', { pickUp: true }];

  it('drops the answers of a step once next skips it, and not before', async () => {
    const { play } = await checkout();
    expect(await play('next', ELM, 'back', 'back')).to.eql({ street: 'Elm' });
    expect(await play({ pickUp: true })).to.eql({ pickUp: true });
  });

  it('keeps them, and writes format 1, without the option', async () => {
    const { rig, play } = await checkout({ options: { dropSkipped: false } });
    expect(await play('next', ELM, ...TO_PICK_UP)).to.eql({ pickUp: true, street: 'Elm' });
    expect(rig.engine.checkpoint(rig.runtime)).to.include({ format: 1 }).and.not.have.property('answers');
  });

  it('brings back a value of the first context, however often it was replaced', async () => {
    const { play } = await checkout({ context: { day: new Date(5) } });
    const context = await play('next', { day: new Date(6) }, 'back', { day: new Date(7) }, ...TO_PICK_UP);
    expect(context).to.eql({ day: new Date(5), pickUp: true });
  });

  it('brings back what an earlier step answered in the same field', async () => {
    const { play } = await checkout();
    expect(await play({ phone: 1 }, { phone: 2 }, ...TO_PICK_UP)).to.eql({ phone: 1, pickUp: true });
  });

  it('keeps what a later step answered in the same field, until that is skipped too', async () => {
    const { play } = await checkout({
      states: { gift: { skipIf: 'isPlain' } },
      code: { isPlain: ({ plain }) => plain },
    });
    expect((await play('next', { phone: 1 }, { phone: 2 }, 'back', ...TO_PICK_UP)).phone).to.equal(2);
    expect(await play('back', { plain: true })).to.eql({ pickUp: true, plain: true });
  });

  it('drops what back carried, and what a failed event kept', async () => {
    const { rig, play } = await checkout({
      states: { address: { skipIf: 'picksUp', action: 'refuse' } },
      code: { refuse: () => fail('no') },
    });
    await play('next');
    expect((await rig.send('next', { zip: 1 })).runtime.context).to.eql({ zip: 1 });
    expect(await play(['back', { street: 'El' }], { pickUp: true })).to.eql({ pickUp: true });
  });

  it('drops nothing if the event that skips the step fails', async () => {
    const { rig, play } = await checkout({
      states: { gift: { entry: 'open' } },
      code: { open: ({ closed }) => (closed ? fail('closed') : undefined) },
    });
    await play('next', ELM, 'back', 'back');
    expect((await rig.send('next', { pickUp: true, closed: true })).runtime.context.street).to.equal('Elm');
    expect(await play({ closed: false })).to.eql({ pickUp: true, closed: false });
  });

  it('asks the skipIf of the next step without the dropped answers', async () => {
    const { rig, play } = await checkout({
      states: { gift: { skipIf: 'isNoGift' } },
      code: { isNoGift: async ({ isGift }) => !isGift },
    });
    const context = await play('next', { isGift: true }, { note: 'Hi' }, 'back', ...TO_PICK_UP);
    expect([rig.runtime.currentState, context]).to.eql(['review', { pickUp: true }]);
  });

  it('drops them when every later step is skipped, so that next stays', async () => {
    const { play } = await checkout({ options: { steps: ['how', 'address'] } });
    expect(await play('next', ['back', { street: 'Elm' }], { pickUp: true })).to.eql({ pickUp: true });
  });

  it("drops an answer that the step's own hook tidied, and keeps what a hook set at another step", async () => {
    const { play } = await checkout({
      states: { how: { action: 'shop' }, address: { skipIf: 'picksUp', action: 'tidy' } },
      code: {
        shop: (context) => (context.pickUp ? { ...context, city: 'Shop' } : {}),
        tidy: () => ({ street: 'ELM' }),
      },
    });
    expect(await play('next', { street: 'elm', city: 'Ely' }, ...TO_PICK_UP)).to.eql({ pickUp: true, city: 'Shop' });
  });

  it('keeps what an event with its own class carried', async () => {
    class Coupon {
      @Allow() coupon!: string;
    }
    const { play } = await checkout({ events: { redeem: { payload: Coupon } } });
    const context = await play('next', ['redeem', { coupon: 'X' }], ELM, ...TO_PICK_UP);
    expect(context).to.eql({ coupon: 'X', pickUp: true });
  });

  it('drops on a jump only the steps whose skipIf says so', async () => {
    const { play } = await checkout({ events: { edit: { to: 'how' }, finish: { to: 'review' } } });
    expect(await play('next', ELM, { note: 'Hi' }, 'edit', 'finish')).to.eql({ street: 'Elm', note: 'Hi' });
    expect(await play('edit', ['finish', { pickUp: true }])).to.eql({ note: 'Hi', pickUp: true });
  });

  it('drops the steps that a declared next passes over', async () => {
    const { play } = await checkout({ events: { next: { from: 'how', to: 'review', if: 'picksUp' } } });
    expect(await play('next', ELM, { note: 'Hi' }, 'back', ...TO_PICK_UP)).to.eql({ pickUp: true });
  });

  const withBranch = (returnsTo) =>
    checkout({
      states: { abroad: {} },
      options: { steps: ['how', 'address', 'gift', 'review'] },
      events: {
        next: {
          transitions: [
            { from: 'how', to: 'abroad', if: 'isFar' },
            { from: 'abroad', to: returnsTo },
          ],
        },
      },
      code: { isFar: ({ far }) => far },
    });

  it('drops the branch that is not taken, on or off the path', async () => {
    const { play } = await withBranch('gift');
    expect(await play('next', ELM, 'back', 'back', { far: true }, { port: 1 })).to.eql({ far: true, port: 1 });
    expect(await play('back', 'back', { far: false })).to.eql({ far: false });
  });

  it('keeps the answers of a branch that leads back to its step', async () => {
    const { play } = await withBranch('how');
    expect(await play({ far: true }, { port: 1 }, { far: false })).to.eql({ far: false, port: 1 });
  });
});

describe('the answers in a checkpoint', () => {
  const spec = (step, more = '') =>
    loadSpec(
      `{ id: c, profile: stepwise, drop_skipped: true, ${more} states: { how: {}, ${step}: { skipIf: picksUp }, end: {} } }`,
    );
  const engine = engineWith({ picksUp, rename: (saved) => renameState(saved, 'address', 'delivery') });
  let saved;
  before(() => {
    let { runtime } = engine.sync.init(spec('address'));
    for (const [event, input] of [['next'], ['back', { street: 'Elm' }]] as const)
      ({ runtime } = engine.sync.handleEvent(runtime, event, input));
    saved = engine.checkpoint(runtime);
  });

  it('make it format 2', () => {
    expect(saved).to.deep.include({ format: 2, answers: [{ step: 'address', field: 'street' }] });
  });

  it('follow renameState', () => {
    const runtime = engine.restore(spec('delivery', 'version: 2, migrations: { 1: rename },'), saved);
    expect(engine.sync.handleEvent(runtime, 'next', { pickUp: true }).runtime.context).to.eql({ pickUp: true });
  });

  it('are refused if their step is gone, or if they are damaged', () => {
    expect(() => engine.restore(spec('delivery'), saved)).to.throw("there is no state 'address'");
    expect(() => engine.restore(spec('address'), { ...saved, answers: [1] })).to.throw('not valid at answers');
  });
});
