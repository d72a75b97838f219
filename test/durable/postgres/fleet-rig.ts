import { inspect } from 'node:util';
import { expect } from 'chai';
import { Client } from 'pg';
import { Engine, Runner } from 'stemflow';
import { PostgresStore } from 'stemflow/postgres';
import { container } from 'tsyringe';
import { PASSWORD, sharedPostgres } from '../../support/postgres-server';
import { until } from '../../support/wait';

/** `add` appends its payload to `seen`; `arm` starts a timer that appends 'rang'. Both first call the runner's `onEvent`. */
export function tally(id = 'tally', delay = 50) {
  return {
    id,
    profile: 'fsm',
    initialState: 'idle',
    states: { idle: {}, armed: { timer: { delay, to: 'idle', action: 'note' } } },
    transitions: { add: { action: 'note' }, arm: { from: 'idle', to: 'armed' } },
  };
}

export const TALLY = tally();
/** So long that only the sweep at a worker's start runs. */
export const NO_SWEEP = { sweepInterval: '1h' };

/** Opens runners, as separate processes would, and closes them after each test. Call it inside `describe`. */
export function fleetRig() {
  const runners = [];
  afterEach(() => Promise.all(runners.splice(0).map((runner) => runner.close())));

  return async function open(connection, settings: any = {}) {
    const { onEvent, workflows = [TALLY], retry, clock, eventTimeout, ...options } = settings;
    const services = container.createChildContainer();
    services.register('note', {
      useValue: async ({ seen }, step) => {
        await onEvent?.(step);
        return { seen: [...seen, step.payload ?? 'rang'] };
      },
    });
    const engine = new Engine({ container: services, tenantId: 'acme', freeze: true, clock });
    const store = new PostgresStore(connection, options);
    const runner = await Runner.open({ engine, store, workflows, retry, eventTimeout });
    runners.push(runner);

    const errors = [];
    const execution = (executionId = 'e', workflow = workflows[0]) => runner.execution(workflow, { executionId });
    return {
      runner,
      store,
      errors,
      execution,
      work: (concurrency = 4) => runner.work({ concurrency, onError: (error) => errors.push(error) }),
      async start(executionId = 'e', workflow = workflows[0]) {
        await execution(executionId, workflow).start({ context: { seen: [] } });
        return execution(executionId, workflow);
      },
    };
  };
}

export async function newDatabase() {
  return (await sharedPostgres()).newDatabase();
}

/** Runs SQL on a connection of its own. */
export async function sql(url: string, text: string, values?: unknown[]) {
  const client = new Client(url);
  await client.connect();
  return (await client.query(text, values).finally(() => client.end())).rows;
}

export const OTHER_SESSIONS = `
  FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid() AND backend_type = 'client backend'`;

export async function cutConnections(url: string) {
  await sql(url, `SELECT pg_terminate_backend(pid) ${OTHER_SESSIONS}`);
}

export async function seenBy(execution) {
  return (await execution.get()).context.seen;
}

/** What an execution has seen, once that is `count` things. */
export async function whenSeen(execution, count: number) {
  await until(async () => (await seenBy(execution).catch(() => [])).length >= count, `${count} things to be seen`);
  return seenBy(execution);
}

/** Has a send, a queued event and a timer handled with no failure, and closes the runner. */
export async function expectEventsToBeHandled(open, connection, settings = {}) {
  const node = await open(connection, settings);
  await node.work();
  const execution = await node.start(crypto.randomUUID());
  await execution.send('add', 1);
  await execution.enqueue('add', 2);
  await execution.enqueue('arm');
  expect(await whenSeen(execution, 3)).to.deep.equal([1, 2, 'rang']);
  expect(await execution.summary()).to.include({ done: false, queued: 0 });
  await node.runner.close();
  expect(node.errors).to.deep.equal([]);
}

/** How many sessions are waiting for a `'Lock'`, or for the `'Timeout'` of `pg_sleep`. */
export async function sessionsWaitingFor(url: string, kind: 'Lock' | 'Timeout') {
  return (await sql(url, `SELECT ${OTHER_SESSIONS} AND wait_event_type = $1`, [kind])).length;
}

/** Runs `work` while another session's transaction is open after `statement`. Afterwards that commits. */
export async function whileHolding<T>(url: string, statement: string, work: () => Promise<T>) {
  const holder = new Client(url);
  await holder.connect();
  await holder.query(`BEGIN; ${statement}`);
  return work().finally(() => holder.query('COMMIT').finally(() => holder.end()));
}

export function rejection(promise: Promise<unknown>) {
  return promise.then(
    () => expect.fail('It did not reject.'),
    (error) => error,
  );
}

export function expectNoPassword(value: unknown, password = PASSWORD) {
  expect(inspect(value, { depth: null, showHidden: true }).includes(password), 'shows the password').to.equal(false);
}

export function expectStoreFailure(error, message: RegExp) {
  expect(error.code).to.equal('store_failed');
  expect(error.message).to.match(message);
  expectNoPassword(error);
}

/** From now on only a sweep's job can be added, as if each sender died just after its commit. */
export function refuseJobs(url: string) {
  return sql(url, "ALTER TABLE bullmq.job ADD CONSTRAINT refused CHECK (name = 'sweep') NOT VALID");
}

export function acceptJobs(url: string) {
  return sql(url, 'ALTER TABLE bullmq.job DROP CONSTRAINT refused');
}
