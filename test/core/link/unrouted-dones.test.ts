import { expect } from 'chai';
import { engineWith } from '../../support/checkpoint-rig';

describe('a done with no routing', () => {
  async function warningsOf(name, routing = {}) {
    const spec = { id: 'sizes', profile: 'flow', route: [['plug_with', 'plug', [['done', name]]]], routing } as never;
    const warnings = [];
    const listen = ({ message }) => warnings.push(message);
    process.on('warning', listen);
    try {
      for (const packet of [1, 2])
        await engineWith({ big: () => false, plug: { plug() {} } })
          .flow(spec)
          .call(packet);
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

  it('is not warned of if there is no such token, or once it is routed', async () => {
    expect(await warningsOf('finished')).to.eql([]);
    expect(await warningsOf('big', { big: 'big' })).to.eql([]);
  });
});
