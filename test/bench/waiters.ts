import { fork } from 'node:child_process';
import { on } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PostgresStore } from '../../dist/durable/postgres';
import { sharedPostgres } from '../support/postgres-server';
import { within } from '../support/wait';
import { counter, newContext, openRunner } from './durable-work.cjs';
import { limitRow, median, type Suite } from './measure';

const CHANGES = 41;
const LIMIT_MILLISECONDS = 100;

/** The median time from the call of `send` here until a waiter in another process has the runtime. */
async function delayBeside(idle: number) {
  const url = await (await sharedPostgres()).newDatabase();
  const runner = await openRunner(new PostgresStore(url));
  const named = (executionId: string) => runner.execution(counter, { executionId });
  const ids = ['followed', ...Array.from({ length: idle }, (_, n) => `idle-${n}`)];
  await Promise.all(ids.map((id) => named(id).start({ context: newContext() })));

  const waiter = fork(join(__dirname, 'probes/waiter.cjs'), [url, `${idle}`], { execArgv: [] });
  const messages = on(waiter, 'message');
  const next = async () => (await within(messages.next(), "the waiter's next message")).value[0];
  try {
    await next();
    const delays = [];
    for (let count = 1; count <= CHANGES; count++) {
      waiter.send(count);
      await next();
      // Otherwise each change would come at the same point between two polls.
      await sleep(Math.random() * 100);
      const sentAt = Number(process.hrtime.bigint()) / 1e6;
      await named('followed').send('flip');
      delays.push((await next()) - sentAt);
    }
    return median(delays);
  } finally {
    waiter.kill();
    await runner.close();
  }
}

export const waiters: Suite = async () => [
  limitRow('PostgreSQL, a waiter in another process hears, median', await delayBeside(0), LIMIT_MILLISECONDS),
  limitRow('PostgreSQL, the same among 1,000 waiters', await delayBeside(999), LIMIT_MILLISECONDS),
];
