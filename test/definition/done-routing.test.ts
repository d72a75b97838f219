import { expect } from 'chai';
import { validate } from 'stemflow';

describe('the routing of a done', () => {
  const flow = (routing) => ({ id: 'agent', profile: 'flow', route: [['done', 'answered']], routing });

  it('is refused when misspelt, since the done would lose its condition', () => {
    const [problem] = validate(flow({ answerd: 'hasAnswer' })).problems;
    expect(problem).to.include({ code: 'missing_routing', path: 'route[0]' });
    expect(problem.message).to.include("Did you mean 'answerd'?");
  });

  it('may be left out', () => {
    expect(validate(flow({ unrelated: 'other' }))).to.deep.equal({ ok: true });
  });
});
