import { expect } from 'chai';
import { engineWith } from '../../support/checkpoint-rig';

describe('a done with no routing', () => {
  const flow = (route) => ({ profile: 'flow', route });
  const machine = (route) => ({ profile: 'fsm', initialState: 'a', states: { a: { invoke: { route } } } });

  async function warningsOf(name, routing = {}, around: (route) => object = flow) {
    const spec = { id: 'sizes', ...around([['plug_with', 'plug', [['done', name]]]]), routing } as never;
    const warnings = [];
    const listen = ({ message }) => warnings.push(message);
    process.on('warning', listen);
    try {
      for (let links = 0; links < 2; links++) engineWith({ big: () => false, plug: { plug() {} } }).link(spec);
      await new Promise(setImmediate);
    } finally {
      process.off('warning', listen);
    }
    return warnings;
  }

  it('is warned of once, if the container has a token of its name', async () => {
    const warnings = await warningsOf('big');
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include("routing: { 'big': 'big' }");
  });

  it('is warned of in an invoked route too', async () => {
    expect(await warningsOf('big', {}, machine)).to.have.length(1);
  });

  it('is not warned of if there is no such token, or once it is routed', async () => {
    expect(await warningsOf('finished')).to.eql([]);
    expect(await warningsOf('big', { big: 'big' })).to.eql([]);
  });
});
