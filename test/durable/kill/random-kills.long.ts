import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { PostgresServer } from '../../support/postgres-server';
import { killRun } from './kill-run';
import { postgresSite, sqliteSite } from './sites';

/** `npm run test:kill` sets it to 200. */
const KILLS = Number(process.env.KILLS ?? 8);

describe(`${KILLS} kills of senders and workers`, function () {
  this.timeout(90_000 + KILLS * 3000);

  function conclude(outcome) {
    expect(outcome.senderKills + outcome.workerKills).to.equal(KILLS);
    expect(
      Math.min(outcome.sent, outcome.queued, outcome.timers, outcome.booked, outcome.failed, outcome.children),
    ).to.be.above(0);
    if (process.env.KILLS) console.log(`    ${JSON.stringify(outcome)}`);
  }

  it('lose, repeat and reorder nothing on SQLite', async () => {
    conclude(await killRun(await sqliteSite(), KILLS));
  });

  it('lose, repeat and reorder nothing on PostgreSQL, which crashes half way', async () => {
    const server = await PostgresServer.start();
    try {
      const outcome = await killRun(await postgresSite(server), KILLS, async () => {
        server.crash();
        await sleep(500);
        server.resume();
      });
      conclude(outcome);
    } finally {
      server.destroy();
    }
  });
});
