import { expect } from 'chai';
import { testRunner, type TestRunner } from 'stemflow/testing';
import { Order } from '../../examples/shipments/order';
import { Shipment } from '../../examples/shipments/shipment';
import { runExample } from '../support/run-example';

describe('the shipments example', function () {
  this.timeout(120_000);
  let runner: TestRunner;
  beforeEach(async () => (runner = await testRunner({ workflows: [Order, Shipment] })));
  afterEach(() => runner.close());

  const shipment = (executionId: string) => runner.execution(Shipment, { executionId });
  const statesOf = async (...executions) => {
    await runner.settle();
    return Promise.all(executions.map(async (each) => (await each.get()).activeStates.join()));
  };
  async function ordered(...ids: string[]) {
    const order = runner.execution(Order);
    await order.start({ context: { parcels: ids.map((id) => ({ id })) } });
    await runner.settle();
    return order;
  }

  it('tells of an order that completes, and of one that fails', () => {
    const { status, stdout, stderr } = runExample('shipments');
    expect({ status, stderr }).to.deep.equal({ status: 0, stderr: '' });
    expect(stdout).to.include('p-2 is delivered: o-1 is shipping\np-1 is delivered: o-1 is completed\n');
    expect(stdout).to.match(/o-2 is failed .*lost in the depot/);
  });

  it('completes an order with its parcels in order, over a crash', async () => {
    const order = await ordered('a', 'b');
    await shipment('b').send('deliver', { signedBy: 'Bo' });
    await runner.crash();
    await shipment('a').send('deliver', { signedBy: 'Ann' });
    expect((await order.result()).parcels.map(({ signedBy }) => signedBy)).to.deep.equal(['Ann', 'Bo']);
  });

  it('does not complete an order whose only shipment was cancelled, though a delivery was queued', async () => {
    const order = await ordered('a');
    await shipment('a').enqueue('deliver', { signedBy: 'Ann' });
    await shipment('a').cancel();
    expect(await statesOf(order)).to.deep.equal(['failed']);
  });

  it('does not complete an order whose only shipment came back', async () => {
    const order = await ordered('a');
    for (const event of ['recall', 'receive']) await shipment('a').send(event);
    expect(await statesOf(order)).to.deep.equal(['failed']);
  });

  it('recalls the other shipments when one is cancelled, and fails once they are back', async () => {
    const order = await ordered('a', 'b');
    await shipment('b').cancel();
    expect(await statesOf(order, shipment('a'))).to.deep.equal(['shipping', 'returning']);
    await shipment('a').send('receive');
    expect(await statesOf(order)).to.deep.equal(['failed']);
  });

  it('recalls the shipments of an order that is withdrawn', async () => {
    const order = await ordered('a');
    await order.send('withdraw');
    expect(await statesOf(order, shipment('a'))).to.deep.equal(['withdrawn', 'returning']);
  });
});
