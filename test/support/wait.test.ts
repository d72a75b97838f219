import { expect } from 'chai';
import { gate, rejectionOf } from './actor-rig';
import { until, within } from './wait';

describe("the tests' waits", () => {
  it('quote a condition that never holds, and point at the TypeScript that waited', async () => {
    const { message, stack } = await rejectionOf(until(() => Date.now() < 0, undefined, 30));
    expect(message).to.equal('Waited 30 ms in vain for () => Date.now() < 0');
    expect(stack).to.include(`${__filename}:7:`);
  });

  it('give up on a condition or a promise that never settles', async () => {
    for (const wait of [() => until(() => gate().passed, 'a gate', 30), () => within(gate().passed, 'a gate', 30)]) {
      expect((await rejectionOf(wait())).message).to.equal('Waited 30 ms in vain for a gate');
    }
  });
});
