import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { WorkflowError, type DurableExecution } from 'stemflow';
import { WorkerProcess } from '../shared/worker-process';
import { Bookings, type Request } from './bookings';
import { openRunner } from './open-runner';
import { Trip } from './trip';

const WORKER = join(__dirname, 'worker.ts');
const LONGEST_WAIT_MS = 60_000;

const bookings = new Bookings();

/** A worker whose request to book `item` is carried out and never answered. */
function workerStuckAt(item: Request['item'], name: string, file: string): WorkerProcess<Request> {
  return new WorkerProcess<Request>(name, WORKER, file, async (worker, request) => {
    const reference = bookings.handle(worker, request);
    return request.action === 'book' && request.item === item ? new Promise(() => undefined) : reference;
  });
}

async function until(worker: WorkerProcess<Request>, condition: () => boolean | Promise<boolean>): Promise<void> {
  for (const deadline = Date.now() + LONGEST_WAIT_MS; !(await condition()); await sleep(50)) {
    worker.requireAlive();
    if (Date.now() > deadline) throw new Error(`${worker.name} has got nowhere in ${LONGEST_WAIT_MS} ms.`);
  }
}

async function printTrip(trip: DurableExecution<Trip>): Promise<void> {
  const { states = [], invocations = [] } = (await trip.summary()) ?? {};
  const stages = invocations.flatMap((each) => each.stages).map(({ component }) => `, at the stage ${component}`);
  console.log(
    `The trip is ${states.join()}${stages.join('')}. The agency holds: ${bookings.held.join(', ') || 'nothing'}.`,
  );
}

async function killResumeAndCancel(file: string): Promise<void> {
  const runner = await openRunner(file);
  const trip = runner.execution(Trip, { tenantId: 'acme', executionId: 'lisbon' });
  let worker = workerStuckAt('hotel', 'worker 1', file);
  try {
    await trip.start({ context: { city: 'Lisbon', references: [] } });
    // The worst moment: the room is booked, and the trip does not know.
    await until(worker, () => bookings.held.includes('hotel'));
    worker.kill();
    await worker.ended;
    console.log(`Worker 1 ended by ${worker.signal ?? 'itself'}.`);
    await printTrip(trip);

    console.log("Worker 2 resumes, once worker 1's lease has run out. That takes a few seconds.");
    worker = workerStuckAt('car', 'worker 2', file);
    await until(worker, () => bookings.held.includes('car'));
    await printTrip(trip);

    console.log('The car is not confirmed, so the traveller cancels.');
    await trip.send('cancel');
    // The trip has ended at once. Its invocation stays in the summary until it is compensated.
    await until(worker, async () => (await trip.summary())?.invocations === undefined);
    await printTrip(trip);
  } finally {
    await worker.stop();
    await runner.close();
  }
}

const folder = mkdtempSync(join(tmpdir(), 'trip-'));
killResumeAndCancel(join(folder, 'trips.db'))
  .catch((error: unknown) => {
    console.error(error instanceof WorkflowError ? error.message : error);
    process.exitCode = 1;
  })
  .finally(() => rmSync(folder, { recursive: true, force: true }));
