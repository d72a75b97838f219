// The script of every child process. Its one argument is a `Role`, as JSON.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { PATIENCE } from '../../support/wait';
import type { Role } from './child';
import { PARENT } from './family';
import { ALARM, LEDGER, openLedgers, operationAt } from './ledger';
import { SAGA } from './saga';

const role: Role = JSON.parse(process.argv[2]);
const tell = (message: object) => new Promise((resolve) => process.send(message, resolve));
const briefly = () => sleep(Math.random() * 2);
const orphaned = () => process.exit(1);

async function despiteOutage<T>(attempt: () => Promise<T>): Promise<T> {
  for (const deadline = Date.now() + PATIENCE; ;) {
    try {
      return await attempt();
    } catch (error) {
      if (error.code !== 'store_failed') throw error;
      if (Date.now() > deadline) throw new Error(`The store was still down after ${PATIENCE} ms.`, { cause: error });
      await sleep(100);
    }
  }
}

/** Says whether an earlier try, whose answer was lost, had already done it. */
async function perform(runner, { method, executionId, name, context = {} }): Promise<boolean> {
  const started = { start: ALARM, saga: SAGA, parent: PARENT }[method];
  try {
    const result = await (started
      ? runner.execution(started, { executionId }).start({ context })
      : runner.execution(LEDGER, { executionId })[method]('post', name, { idempotencyKey: name }));
    if (result.status === 'error') throw result.error;
    return result.repeated === true;
  } catch (error) {
    if (error.code === 'already_started') return true;
    throw error;
  }
}

async function send() {
  const runner = await despiteOutage(() => openLedgers(role.location, briefly));
  await tell({ type: 'ready' });
  for (let n = role.from; ; n++) {
    const repeated = await despiteOutage(() => perform(runner, operationAt(role.name, n)));
    await tell({ type: 'acknowledged', n, repeated });
    await sleep(10);
  }
}

async function work(pause: () => unknown) {
  const runner = await despiteOutage(() => openLedgers(role.location, pause, role.options, role.hotels));
  await despiteOutage(() => runner.work({ concurrency: 4, invocations: 4, onError: () => tell({ type: 'failure' }) }));
  await tell({ type: 'ready' });
  await once(process, 'message');
  await runner.close();
  await sleep(200);
  await tell({ type: 'closed', open: process.getActiveResourcesInfo().filter((kind) => /TCP|Timeout/.test(kind)) });
}

/** Opens on a word from the parent, so that several do at the same moment. */
async function migrate() {
  await tell({ type: 'ready' });
  await once(process, 'message');
  const runner = await openLedgers(role.location);
  await runner.work();
  await runner.execution(LEDGER, { executionId: role.name }).start({ context: {} });
  await runner.close();
}

const JOBS = {
  send,
  migrate,
  work: () => work(briefly),
  hang: () => work(() => tell({ type: 'holding' }).then(() => new Promise(() => undefined))),
};

process.on('disconnect', orphaned);
void JOBS[role.job]().then(() => process.off('disconnect', orphaned).disconnect());
