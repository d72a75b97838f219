import { expect } from 'chai';
import { loadSpec, validate } from 'stemflow';

describe('an option under the name that it has elsewhere', () => {
  it("is answered with the spec's own name for it", () => {
    const { problems } = validate({
      id: 'door',
      profile: 'fsm',
      initial: 'shut',
      states: { shut: { always: { guard: 'isWindy', target: 'shut' } } },
      events: {},
    });
    const hints = problems.flatMap(({ message }) => /Did you mean '(\w+)'/.exec(message)?.[1] ?? []);
    expect(hints).to.have.members(['initialState', 'transitions', 'if', 'to']);
  });

  const NAMES = {
    states: ['substates', 'sub_states', 'subStates', 'children', 'regions'],
    entry: ['after_enter', 'afterEnter', 'after_entry', 'on_enter', 'onEntry', 'enter'],
    exit: ['before_leave', 'beforeLeave', 'before_exit', 'on_exit', 'onLeave', 'leave'],
    beforeEntry: ['before_enter', 'beforeEnter'],
    afterExit: ['after_leave', 'afterLeave'],
    initial: ['initial_state'],
    timer: ['after'],
    on: ['transitions', 'events', 'true'],
  };
  for (const [ours, theirs] of Object.entries(NAMES)) {
    it(`points to '${ours}' from ${theirs.join(', ')}, in an object and in a file`, () => {
      for (const name of theirs) {
        const spec = { id: 'door', profile: 'fsm', initialState: 'shut', states: { shut: { [name]: 'x' } } };
        const message = `no option '${name}'. Did you mean '${ours}'?`;
        expect(validate(spec).problems[0].message).to.equal(message);
        expect(() => loadSpec(JSON.stringify(spec))).to.throw(message);
      }
    });
  }
});
