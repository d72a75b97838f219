import { expect } from 'chai';
import { IsInt, Min } from 'class-validator';
import { engineWith } from '../../support/checkpoint-rig';

describe('a rule that is added after a payload class has been used', () => {
  it('holds from then on, also if it is added to a base class', () => {
    class Base {}
    class Amount extends Base {
      @IsInt() cents!: number;
    }
    const transitions = { pay: { payload: 'Amount' } };
    const spec = { id: 'till', profile: 'fsm', initialState: 'open', states: { open: {} }, transitions } as const;
    const { sync } = engineWith({ Amount });
    const { runtime } = sync.init(spec);
    expect(sync.handleEvent(runtime, 'pay', { cents: 0 }).status).to.equal('ok');
    Min(1)(Base.prototype, 'fee');
    expect(sync.handleEvent(runtime, 'pay', { cents: 0 }).error.fields).to.have.keys('fee');
    Min(1)(Amount.prototype, 'cents');
    expect(sync.handleEvent(runtime, 'pay', { cents: 0, fee: 1 }).error.fields).to.have.keys('cents');
  });
});
