import { testRunner } from 'stemflow/testing';
import { container } from 'tsyringe';
import { Billing, Subscription } from './subscription';

async function main(): Promise<void> {
  let charges = 0;
  const billing: Billing = {
    charge: async () => (++charges === 2 ? 'declined' : 'paid'),
    remind: async (email) => console.log(`  a reminder to ${email}`),
  };
  const runner = await testRunner({
    workflows: [Subscription],
    container: container.createChildContainer().registerInstance(Billing, billing),
    now: new Date('2030-01-17'),
  });
  runner.engine.on('transition', ({ at, to }) => console.log(`${new Date(at).toISOString().slice(0, 10)} ${to}`));

  const subscription = runner.execution(Subscription);
  await subscription.start({
    context: { email: 'ada@example.com', trialEnds: new Date('2030-01-31'), monthsPaid: 0, declines: 0 },
  });
  await runner.advance('80d');
  await subscription.send('cancel');
  await runner.advance('60d');
  await runner.close();
}

void main();
