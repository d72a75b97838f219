import { expect } from 'chai';
import { Client, defaults, Pool, types } from 'pg';
import { idsOf, upTo } from '../../support/store-rig';
import { until } from '../../support/wait';
import {
  expectEventsToBeHandled,
  fleetRig,
  newDatabase,
  NO_SWEEP,
  seenBy,
  sessionsWaitingFor,
  sql,
  TALLY,
  whenSeen,
  whileHolding,
} from './fleet-rig';

describe("the application's settings of PostgreSQL and pg", () => {
  const open = fleetRig();
  const undo = [];
  let url: string;
  beforeEach(async () => (url = await newDatabase()));
  afterEach(() => Promise.all(undo.splice(0).map((each) => each())));

  const setDefault = (setting) => sql(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET ${setting}`);

  function poolWith(options) {
    const pool = new Pool({ connectionString: url, ...options });
    undo.push(() => pool.end());
    return pool;
  }

  /** The values that a setting had on the connections that added jobs. */
  async function seenByJobs(connection, setting) {
    const node = await open(connection, NO_SWEEP);
    await sql(url, `ALTER TABLE bullmq.job ADD seen text DEFAULT current_setting('${setting}', true)`);
    await (await node.start()).enqueue('add', 1);
    return (await sql(url, 'SELECT DISTINCT seen FROM bullmq.job')).map(({ seen }) => seen);
  }

  for (const level of ['repeatable read', 'serializable']) {
    describe(`with a default level of ${level}`, () => {
      beforeEach(() => setDefault(`default_transaction_isolation = '${level}'`));

      it('let runners make the schemas together, and lose none of many calls at once', async () => {
        const nodes = await Promise.all(upTo(3).map(() => open(url)));
        await nodes[0].work();
        const started = await Promise.all(
          upTo(60).map((n) => nodes[n % 3].execution(`e${n}`).start({ context: { seen: [] } })),
        );
        expect(started.map(({ status }) => status)).to.eql(upTo(60).map(() => 'ok'));
        await Promise.all(upTo(30).map((n) => nodes[n % 3].execution('e0').enqueue('add', n)));
        expect(await whenSeen(nodes[0].execution('e0'), 30)).to.have.members(upTo(30));
        expect(nodes[0].errors).to.eql([]);
      });

      it('do not make a handler run again when only the queue has changed under its commit', async () => {
        let runs = 0;
        const execution = await (await open(url, { onEvent: () => runs++ })).start();
        const { sent } = await whileHolding(url, 'UPDATE stemflow.executions SET queued = queued', async () => {
          const sent = execution.send('add', 1);
          await until(() => sessionsWaitingFor(url, 'Lock'));
          return { sent };
        });
        expect([(await sent).status, runs, await seenBy(execution)]).to.eql(['ok', 1, [1]]);
      });

      it("leave BullMQ's queries at read committed", async () => {
        expect(await seenByJobs(url, 'transaction_isolation')).to.eql(['read committed']);
      });
    });
  }

  it('may end idle sessions, but for those of BullMQ', async () => {
    await setDefault("idle_session_timeout = '1h'");
    expect(await seenByJobs(url, 'idle_session_timeout')).to.eql(['0']);
  });

  it("reach BullMQ's connections from PGOPTIONS", async () => {
    process.env.PGOPTIONS = '-c app.name=shop';
    undo.push(() => delete process.env.PGOPTIONS);
    expect(await seenByJobs(url, 'app.name')).to.eql(['shop']);
  });

  it("reach BullMQ's connections from options in the URL that have a space", async () => {
    expect(await seenByJobs(`${url}?options=-c app.name=shop`, 'app.name')).to.eql(['shop']);
  });

  const spoil = (text) => ({ spoiled: text });
  const TYPE_IDS = Object.values(types.builtins);
  const FORMATS = {
    'global parsers'() {
      for (const id of TYPE_IDS) {
        const before = types.getTypeParser(id);
        undo.push(() => types.setTypeParser(id, before));
        types.setTypeParser(id, spoil);
      }
      return url;
    },
    'global binary results'() {
      defaults.binary = true;
      undo.push(() => (defaults.binary = false));
      return url;
    },
    "a pool's parsers": () => poolWith({ types: { getTypeParser: () => spoil } }),
    "a pool's binary results": () => poolWith({ binary: true }),
    "a client's parsers": () =>
      poolWith({ onConnect: (client) => TYPE_IDS.forEach((id) => client.setTypeParser(id, spoil)) }),
  };
  for (const [format, connection] of Object.entries(FORMATS)) {
    it(`may be ${format}`, () => expectEventsToBeHandled(open, connection()));
  }

  it('still apply to the rows of tx.query, and to the pool afterwards', async () => {
    const pool = poolWith({ max: 1, binary: true, types: { getTypeParser: (_, format) => () => format } });
    let rows;
    const onEvent = (step) => step.inTransaction(async (tx) => ({ rows } = await tx.query('SELECT $1::int AS n', [1])));
    const node = await open(pool, { onEvent });
    await (await node.start()).send('add', 1);
    expect(idsOf(await node.runner.list(TALLY, { state: 'idle' }))).to.eql(['e']);
    expect([rows, (await pool.query('SELECT $1::int AS n', [1])).rows]).to.eql([[{ n: 'binary' }], [{ n: 'binary' }]]);
  });

  it('leave a send with no write as one prepared statement, and a list as one snapshot', async () => {
    const names = [];
    class Recording extends Client {
      query(...args): any {
        names.push(args[0].name);
        return (super.query as any)(...args);
      }
    }
    let recorded;
    const node = await open(poolWith({ Client: Recording }), {
      directUrl: url,
      onEvent: () => (recorded = names.length),
    });
    await (await node.start()).send('add', 1);
    await node.runner.list(TALLY, { state: 'idle' });
    // The commit, the page, and the invocations of the page.
    expect(names.slice(recorded).map((name) => typeof name)).to.eql(['string', 'string', 'string']);
  });
});
