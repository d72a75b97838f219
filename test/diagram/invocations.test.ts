import { expect } from 'chai';
import { toDot, toSvg } from 'stemflow/diagram';
import { mapping } from '../support/family';
import { trip } from '../support/trip';
import { arrowsOf, layOut, readMermaid, readSvg, textsOf } from './read-back';
import { tenPrimitives } from './samples';

const anchorsOf = async (spec) =>
  [...(await toSvg(spec)).matchAll(/<g id="component\/([^"]*)"/g)].map(([, id]) =>
    id.split('/').map(decodeURIComponent),
  );

describe('the diagram of an invocation', () => {
  it('has its route in a panel, its outcomes as arrows, and each compensation under its stage', async () => {
    const spec = trip({ invoke: { input: 'plan' }, hotel: { compensate: undefined }, transitions: {} });
    const picture = await readMermaid(spec);
    expect(arrowsOf(picture)).to.have.members([
      '* -> booking',
      'booking -> booked: invoke.onDone / keep',
      'booking -> failed: invoke.onError / keep',
      'booking -> *: invoke / plan',
      '* -> flight',
      'flight -> hotel',
      'hotel -> *',
    ]);
    expect(textsOf(picture)).to.include.members(['invoked by booking', 'flight\ncompensate / undo', 'hotel']);
    expect((await readSvg(spec)).boxes).to.eql(picture.boxes);
    expect((await layOut(toDot(spec as any))).errors).to.eql([]);
  });

  it('has a child as one box with its options, which can be found by its anchor', async () => {
    const spec = mapping({ count: 8, compensate: 'undo', cancelWith: 'recall' });
    expect(textsOf(await readMermaid(spec))).to.include(
      'kid\nchild\n8 at a time\ncompensate / undo\ncancel with recall',
    );
    expect(await anchorsOf(spec)).to.deep.include(['working', '0', 'kid']);
  });

  it("is told apart from the state's other invocations, in a wizard too", async () => {
    const invoke = [
      { route: ['stage', 'a'], onDone: { action: 'keep' } },
      { route: ['stage', 'a'], onError: [{ to: 'two', if: 'isMinor' }, { to: 'two' }] },
    ];
    const spec = { id: 'w', profile: 'stepwise', states: { one: { invoke }, two: {} } };
    const picture = await readMermaid(spec);
    expect(textsOf(picture)).to.include('one\ninvoke[0].onDone / keep');
    expect(arrowsOf(picture)).to.include.members([
      'one -> *: invoke[0]',
      'one -> *: invoke[1]',
      'one -> two: invoke[1].onError [isMinor]\ninvoke[1].onError [else]',
    ]);
    expect(await anchorsOf(spec)).to.have.deep.members([
      ['one', '0', 'a'],
      ['one', '1', 'a'],
    ]);
  });

  it('gives the components of a flow the names that their packets are stored under', async () => {
    const { route, ...rest } = tenPrimitives();
    const names = 'fetch kind bin lock Clean early lock.unplug again batch fetch#2'.split(' ');
    expect(await anchorsOf({ ...rest, route: [...route, ['stage', 'fetch']] })).to.have.deep.members(
      names.map((name) => ['', '0', name]),
    );
  });

  it('keeps any name as text, in a caption and in an id', async () => {
    const odd = '"/> <a x="\\N %41 注文';
    const invoke = { route: ['stage', odd, { compensate: odd }], input: odd };
    const spec = { id: 'm', profile: 'fsm', initialState: odd, states: { [odd]: { invoke } } };
    for (const picture of [await readMermaid(spec), await readSvg(spec)]) {
      expect(textsOf(picture)).to.have.members(['', odd, `invoked by ${odd}`, '', `${odd}\ncompensate / ${odd}`, '']);
    }
    expect(await anchorsOf(spec)).to.eql([[odd, '0', odd]]);
  });
});
