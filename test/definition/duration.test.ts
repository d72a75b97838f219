import { expect } from 'chai';
import { validate } from 'stemflow';

describe('a delay', () => {
  const verdictOn = (delay) =>
    validate({ id: 'a', profile: 'fsm', initialState: 'a', states: { a: { timer: { delay } } } });

  it("of '1M' is refused, since it would be a minute where a month is meant", () => {
    expect(verdictOn('1M').problems[0].code).to.equal('bad_duration');
    expect(verdictOn('1m').ok).to.equal(true);
  });
});
