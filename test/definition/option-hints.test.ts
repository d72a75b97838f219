import { expect } from 'chai';
import { validate } from 'stemflow';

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
});
