import { until } from '../../support/wait';
import { Child } from './child';
import { LEDGER, LEDGER_IDS, openLedgers } from './ledger';
import type { Site } from './sites';

const HELD = LEDGER_IDS.slice(0, 3);

/**
 * Kills a worker that has just begun an event of each of several executions, beside an idle one. Gives the milliseconds
 * until the last of those events is committed, and the postings that were made.
 */
export async function takeoverTime({ location, query }: Site) {
  const runner = await openLedgers(location);
  const children = [new Child({ job: 'hang', location })];
  try {
    const [victim] = children;
    await victim.says('ready');
    for (const executionId of HELD) {
      const ledger = runner.execution(LEDGER, { executionId });
      await ledger.start({ context: {} });
      await ledger.enqueue('post', 'held');
    }
    await victim.says('holding', HELD.length);
    children.push(new Child({ job: 'work', location }));
    await children[1].says('ready');

    const postings = () => query('SELECT execution, position FROM postings ORDER BY execution');
    if ((await postings()).length > 0) throw new Error('An execution was taken from a worker that was alive.');
    const killedAt = performance.now();
    await victim.kill();
    await until(async () => (await postings()).length >= HELD.length);
    return { milliseconds: performance.now() - killedAt, postings: await postings() };
  } finally {
    await Promise.all([runner.close(), ...children.map((child) => child.kill())]);
  }
}
