import { expect } from 'chai';
import { testRunner } from 'stemflow/testing';
import { container } from 'tsyringe';
import { Billing, Subscription } from '../../examples/subscription/subscription';
import { runExample } from '../support/run-example';

describe('the subscription example', function () {
  this.timeout(120_000);
  let runner;
  afterEach(() => runner?.close());

  /** The trial ends on 31 January. The card gives `answers` in order, and then pays. `calls` has the day of each. */
  async function subscribe(...answers) {
    const calls = [];
    const note = (what) => calls.push(`${new Date(runner.clock.now()).toISOString().slice(5, 10)} ${what}`);
    const billing = {
      async charge() {
        const answer = answers.shift() ?? 'paid';
        note(answer);
        if (answer === 'down') throw new Error('The bank is down.');
        return answer;
      },
      remind: async () => void note('reminded'),
    };
    const fakes = container.createChildContainer().registerInstance(Billing, billing);
    runner = await testRunner({ workflows: [Subscription], container: fakes, now: new Date('2030-01-30') });
    const subscription = runner.execution(Subscription);
    await subscription.start({
      context: { email: 'a@example.com', trialEnds: new Date('2030-01-31'), monthsPaid: 0, declines: 0 },
    });
    return { subscription, calls, state: async () => (await subscription.get()).currentState };
  }

  it("renews on the day of the trial's end, or on the last day of a shorter month", async () => {
    const { calls } = await subscribe();
    await runner.advance('95d');
    expect(calls).to.eql(['01-31 paid', '02-28 paid', '03-31 paid', '04-30 paid']);
  });

  it('reminds twice, and ends at the third decline', async () => {
    const { calls, state } = await subscribe('declined', 'declined', 'declined');
    await runner.advance('60d');
    expect(calls).to.eql(['01-31 declined', '01-31 reminded', '02-03 declined', '02-03 reminded', '02-06 declined']);
    expect(await state()).to.equal('ended');
  });

  it('charges a new card at once, and keeps the day of renewal', async () => {
    const { subscription, calls } = await subscribe('declined');
    await runner.advance('2d');
    await subscription.send('cardChanged');
    await runner.advance('30d');
    expect(calls.slice(2)).to.eql(['02-01 paid', '02-28 paid']);
  });

  it('lets a cancellation wait for a charge, and then runs to the end of the paid month', async () => {
    const { subscription, calls, state } = await subscribe('down');
    await runner.advance('1d');
    expect(await subscription.send('cancel')).to.include({ deferred: true });
    await runner.advance('27d');
    expect(await state()).to.equal('ending');
    await runner.advance('1d');
    expect([await state(), calls]).to.eql(['ended', ['01-31 down', '01-31 paid']]);
  });

  it('prints the months of one customer', () => {
    const { stdout, stderr } = runExample('subscription');
    expect([stderr, ...stdout.trimEnd().split('\n').slice(-2)]).to.eql(['', '2030-04-07 ending', '2030-04-30 ended']);
  });
});
