// The work that the durable benchmarks do, in JavaScript so that worker processes start without a compiler.
const { Engine, Runner } = require('../../dist');
const { container } = require('tsyringe');

const KEYS = 200;
/** About 1 KB. */
const newContext = () => ({
  count: 0,
  lines: Array.from({ length: 16 }, (_, n) => ({ sku: `SKU-${1000 + n}`, note: 'x'.repeat(32) })),
});

const services = container.createChildContainer();
services.register('increment', { useValue: ({ count }) => ({ count: count + 1 }) });
const counter = {
  id: 'counter',
  profile: 'fsm',
  initialState: 'off',
  states: { off: {}, on: {}, waiting: { timer: { delay: '90d', to: 'off' } } },
  transitions: {
    flip: {
      transitions: [
        { from: 'off', to: 'on', action: 'increment' },
        { from: 'on', to: 'off', action: 'increment' },
      ],
    },
    pause: { to: 'waiting' },
  },
};

function openRunner(store) {
  return Runner.open({ engine: new Engine({ container: services, tenantId: 'bench' }), store, workflows: [counter] });
}

/** Starts `KEYS` executions, and gives each a full history, as it would have after a while. */
async function startExecutions(runner) {
  const executions = Array.from({ length: KEYS }, (_, n) => runner.execution(counter, { executionId: `e${n}` }));
  await Promise.all(
    executions.map(async (execution) => {
      await execution.start({ context: newContext() });
      for (let n = 0; n < 100; n++) await execution.send('flip');
    }),
  );
  return executions;
}

/** Calls `work(key)` `rounds` times from `senders` loops, each with keys of its own. Gives how many said true. */
async function inParallel(senders, rounds, work) {
  let [started, done] = [0, 0];
  const keysEach = Math.floor(KEYS / senders);
  const loop = async (_, sender) => {
    for (let n = 0; started++ < rounds; n++) if (await work(sender * keysEach + (n % keysEach))) done++;
  };
  await Promise.all(Array.from({ length: senders }, loop));
  return done;
}

function flipped(text) {
  const state = JSON.parse(text);
  state.count++;
  return JSON.stringify(state);
}

const BARE_TABLES = `
  CREATE TABLE bare (id integer PRIMARY KEY, revision integer NOT NULL, state text NOT NULL);
  CREATE TABLE bare_log (id integer NOT NULL, number integer NOT NULL, entry text NOT NULL, PRIMARY KEY (id, number))`;
const bareEntry = () => JSON.stringify({ event: 'flip', at: Date.now() });

async function createBarePostgres(pool) {
  await pool.query(BARE_TABLES);
  await pool.query('INSERT INTO bare SELECT generate_series(0, $1), 0, $2', [KEYS, JSON.stringify(newContext())]);
}

/** One read, then one update and one log insert in one prepared statement. */
async function barePostgresEvent(pool, id) {
  const { rows } = await pool.query({ name: 'read', text: 'SELECT state FROM bare WHERE id = $1', values: [id] });
  const text = `
    WITH changed AS (UPDATE bare SET state = $2, revision = revision + 1 WHERE id = $1 RETURNING id, revision)
    INSERT INTO bare_log SELECT id, revision, $3 FROM changed`;
  return (await pool.query({ name: 'write', text, values: [id, flipped(rows[0].state), bareEntry()] })).rowCount === 1;
}

/** The same on SQLite, with the store's durability and a commit each. */
function bareSqlite(database) {
  database.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; ${BARE_TABLES}`);
  for (let id = 0; id < KEYS; id++)
    database.prepare('INSERT INTO bare VALUES (?, 0, ?)').run([id, JSON.stringify(newContext())]);
  const read = database.prepare('SELECT revision, state FROM bare WHERE id = ?');
  const update = database.prepare('UPDATE bare SET state = ?, revision = ? WHERE id = ?');
  const log = database.prepare('INSERT INTO bare_log VALUES (?, ?, ?)');
  return database.transaction((id) => {
    const { revision, state } = read.get([id]);
    update.run([flipped(state), revision + 1, id]);
    return log.run([id, revision + 1, bareEntry()]).changes === 1;
  });
}

module.exports = {
  barePostgresEvent,
  bareSqlite,
  counter,
  createBarePostgres,
  inParallel,
  KEYS,
  newContext,
  openRunner,
  startExecutions,
};
