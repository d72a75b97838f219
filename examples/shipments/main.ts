import { testRunner } from 'stemflow/testing';
import { Order } from './order';
import { Shipment } from './shipment';

async function main(): Promise<void> {
  const runner = await testRunner({ workflows: [Order, Shipment] });
  const order = (executionId: string) => runner.execution(Order, { executionId });
  const shipment = (executionId: string) => runner.execution(Shipment, { executionId });

  async function report(what: string, orderId: string): Promise<void> {
    await runner.settle();
    const runtime = await order(orderId).get();
    const problem = runtime?.context.problem;
    console.log(`${what}: ${orderId} is ${runtime?.activeStates.join()}${problem ? ` (${problem})` : ''}`);
  }

  try {
    await order('o-1').start({ context: { parcels: [{ id: 'p-1' }, { id: 'p-2' }] } });
    await report('two parcels set out', 'o-1');
    for (const id of ['p-2', 'p-1']) {
      await shipment(id).send('deliver', { signedBy: 'Ann' });
      await report(`${id} is delivered`, 'o-1');
    }

    await order('o-2').start({ context: { parcels: [{ id: 'p-3' }] } });
    await report('one parcel sets out', 'o-2');
    await shipment('p-3').cancel('lost in the depot');
    await report('p-3 is cancelled', 'o-2');
  } finally {
    await runner.close();
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
