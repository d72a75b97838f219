import { WorkerProcess } from '../shared/worker-process';
import { Bank, type Charge } from './bank';
import { openRunner, WORKER } from './open-runner';
import { Shop } from './shop';

/** Two processes share the orders, as they would from two machines. */
export async function shareBetweenWorkers(url: string): Promise<void> {
  const runner = await openRunner(url);
  // A new tenant for each run, since the database keeps the orders of earlier ones.
  const shop = new Shop(runner, `shop-${crypto.randomUUID().slice(0, 8)}`);
  const bank = new Bank();
  const workers = ['worker 1', 'worker 2'].map(
    (name) => new WorkerProcess<Charge>(name, WORKER, url, (worker, charge) => bank.charge(worker, charge)),
  );
  try {
    await Promise.all(workers.map(({ ready }) => ready));
    await shop.placeOrders();
    await shop.whenHandled(() => workers.forEach((worker) => worker.requireAlive()));
    console.log(`The bank made ${bank.charges} charges. The database holds:`);
    await shop.printOrders();
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()));
    await runner.close();
  }
}
