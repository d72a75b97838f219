import { WorkerProcess } from '../shared/worker-process';
import { Bank, type Charge } from './bank';
import { openRunner, WORKER } from './open-runner';
import { Shop } from './shop';

const FATAL_CHARGE = 3;

/** Kills a worker at the worst moment: the bank has taken the money, and the order does not know. */
export async function killAndResume(file: string): Promise<void> {
  const runner = await openRunner(file);
  const shop = new Shop(runner, 'shop');
  const bank = new Bank();
  let second: WorkerProcess<Charge> | undefined;
  try {
    await shop.placeOrders();
    const first = new WorkerProcess<Charge>('worker 1', WORKER, file, (worker, charge) => {
      const receipt = bank.charge(worker, charge);
      if (bank.charges === FATAL_CHARGE) first.kill();
      return receipt;
    });
    await first.ended;
    console.log(`Worker 1 ended by ${first.signal ?? 'itself'}. The file holds:`);
    await shop.printOrders();

    console.log("Worker 2 resumes. The order that was cut off waits a few seconds for worker 1's lease to run out.");
    second = new WorkerProcess<Charge>('worker 2', WORKER, file, (worker, charge) => bank.charge(worker, charge));
    await shop.whenHandled(() => second?.requireAlive());
    console.log(`The bank made ${bank.charges} charges. The file holds:`);
    await shop.printOrders();
  } finally {
    await second?.stop();
    await runner.close();
  }
}
