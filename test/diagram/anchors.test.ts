import { expect } from 'chai';
import { toDot, toSvg } from 'stemflow/diagram';
import { EXAMPLES, player } from './samples';

const statesIn = async (workflow) =>
  [...(await toSvg(workflow)).matchAll(/<g id="state\/([^"]*)"/g)].map(([, id]) =>
    decodeURIComponent(id.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))),
  );

describe('the id of a state in a diagram', () => {
  it('is on each state once, be it a node or a group, whatever its name holds', async () => {
    const spec = player((plain) => `${plain}/"<é> it's-\\N`);
    expect(await statesIn(spec)).to.have.members(Object.keys(spec.states));
    expect(toDot(player())).to.include('id="state/on"').and.include('id="state/dim"');
  });

  it("is on each of a wizard's steps", async () => {
    expect(await statesIn(EXAMPLES.Signup)).to.have.members(Object.keys(EXAMPLES.Signup.spec().states));
  });
});
