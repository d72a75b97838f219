import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../../support/wait';
import { audit } from './audit';
import { Child, type Role } from './child';
import { MAILBOX, MAILBOX_IDS } from './family';
import { LEDGER, LEDGER_IDS, openLedgers } from './ledger';
import type { Site } from './sites';

const SENDERS = ['a', 'b'];
const WORKERS = 2;

/**
 * Runs senders and workers, kills and restarts them `kills` times, calls `halfWay` once, lets the workers catch up and
 * audits the store. Nothing is seeded, since where a kill lands is up to the scheduler anyway.
 */
export async function killRun(site: Site, kills: number, halfWay?: () => Promise<void>) {
  const { location, hotels } = site;
  const runner = await openLedgers(location);
  for (const executionId of LEDGER_IDS) await runner.execution(LEDGER, { executionId }).start({ context: {} });

  for (const executionId of MAILBOX_IDS) await runner.execution(MAILBOX, { executionId }).start({ context: {} });

  const roles: Role[] = [
    ...SENDERS.map((name) => ({ job: 'send' as const, location, name, from: 0 })),
    ...Array.from({ length: WORKERS }, () => ({ job: 'work' as const, location, hotels })),
  ];
  const children = roles.map((role) => new Child(role));
  const acknowledged = Object.fromEntries(SENDERS.map((name) => [name, 0]));
  const tally = { senderKills: 0, workerKills: 0, repeats: 0 };

  /** Gives the role of its successor: a sender goes on from the first operation that it had no answer to. */
  async function kill(child: Child): Promise<Role> {
    await child.kill();
    const { role } = child;
    if (role.job !== 'send') return role;
    const answers = child.said('acknowledged');
    tally.repeats += answers.filter(({ repeated }) => repeated).length;
    return { ...role, from: (acknowledged[role.name] += answers.length) };
  }

  try {
    const senders = () => children.slice(0, SENDERS.length);
    await Promise.all(senders().map((sender) => sender.says('acknowledged', 10)));
    let round: number[] = [];
    for (let n = 0; n < kills; n++) {
      if (n === kills >> 1) await halfWay?.();
      // In rounds, so that even a short run kills each kind.
      if (round.length === 0) round = [...children.keys()];
      const [index] = round.splice(Math.floor(Math.random() * round.length), 1);
      if (Math.random() < 0.9) await children[index].says('ready');
      await sleep(Math.random() * 300);
      children[index] = new Child(await kill(children[index]));
      tally[index < SENDERS.length ? 'senderKills' : 'workerKills']++;
    }
    for (const sender of senders()) await sender.says('acknowledged');
    await Promise.all(senders().map(kill));

    await untilAtRest(site);
    return { ...tally, ...(await audit(runner, site, acknowledged)) };
  } finally {
    await Promise.all([runner.close(), ...children.map((child) => child.kill())]);
  }
}

/** Waits for as long as the workers make progress. */
async function untilAtRest({ location, query }: Site) {
  const prefix = location.startsWith('postgres:') ? 'stemflow.' : 'stemflow_';
  const sql = `
    SELECT (SELECT count(*) FROM ${prefix}invocations) + (SELECT count(due_at) FROM ${prefix}executions) AS busy,
      (SELECT count(*) FROM ${prefix}log) + (SELECT count(*) FROM bookings) AS progress`;
  for (let [last] = await query(sql); Number(last.busy) > 0;) {
    const before = JSON.stringify(last);
    await until(
      async () => JSON.stringify(([last] = await query(sql))[0]) !== before,
      `the workers to go on from ${before}`,
    );
  }
}
