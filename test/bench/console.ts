import 'reflect-metadata';
import Database from 'libsql';
import { join } from 'node:path';
import { Client } from 'pg';
import { container } from 'tsyringe';
import { Engine, Runner } from '../../dist';
import { createConsole } from '../../dist/console';
import { PostgresStore } from '../../dist/durable/postgres';
import { SqliteStore } from '../../dist/durable/sqlite';
import { sharedPostgres } from '../support/postgres-server';
import { newContext } from './durable-work.cjs';
import { limitRow, median, type Row, type Suite } from './measure';
import { scratchDirectory } from './scratch-directory';

const [SIZE, TENANTS, LOG_SIZE] = [100_000, 1000, 100_000];
const PAGE_MILLISECONDS = 300;
/** After five runs PostgreSQL may change to a generic plan, and the median must see that. */
const [UNTIMED_RUNS, RUNS] = [5, 5];

const order = {
  id: 'order',
  profile: 'fsm',
  initialState: 'open',
  states: { open: {}, paid: {}, returned: {}, shipped: { type: 'final' } },
  transitions: {
    pay: { to: 'paid', action: 'fail' },
    ship: { to: 'shipped' },
    giveBack: { to: 'returned' },
    reopen: { to: 'open' },
  },
};
const booking = { id: 'booking', profile: 'flow', route: [['stage', 'fail']] };

/** How many copies there are of each real execution. `paying` is parked at an event, and `booking` at an invocation. */
const MIXES = {
  usual: { open: 26_000, shipped: 70_000, paying: 3000, booking: 1000 },
  parked: { open: 0, shipped: 0, paying: SIZE / 2, booking: SIZE / 2 },
};

const numbers = (count: number) =>
  `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`;
/** Each error has a number of its own, and one in a hundred is of another group. */
const varied = (trouble: string, n: string) =>
  `replace(${trouble}, 'order 0', 'order ' || ${n} || CASE WHEN ${n} % 100 = 1 THEN ' again' ELSE '' END)`;
const OF_EXECUTION = 'workflow, revision, states, done, queued, handled, updated_at, checkpoint, trails';
const OF_INVOCATION = 'state, number, version, position';

/** A third of the copies go to one tenant. Ids are scattered, so that the order of an index is not that of the table. */
function fill(prefix: string, mix: Record<string, number>) {
  const [executions, invocations, log] = ['executions', 'invocations', 'log'].map((name) => prefix + name);
  const copies = Object.entries(mix).filter(([, count]) => count > 0);
  return [
    ...copies.map(
      ([name, count]) => `${numbers(count)}
        INSERT INTO ${executions} (tenant_id, execution_id, trouble, ${OF_EXECUTION})
        SELECT CASE WHEN i % 3 = 0 THEN 'large' ELSE 't' || (i % ${TENANTS}) END, (i * 7919 % 100003) || '-${name}',
          ${varied('trouble', 'i')}, ${OF_EXECUTION}
        FROM n, ${executions} WHERE tenant_id = 'real' AND execution_id = '${name}'`,
    ),
    `INSERT INTO ${invocations} (uuid, execution, tenant_id, workflow, execution_id, trouble, ${OF_INVOCATION})
      SELECT 'copy' || e.id, e.id, e.tenant_id, e.workflow, e.execution_id, ${varied('i.trouble', 'e.id')}, ${OF_INVOCATION}
      FROM ${invocations} i CROSS JOIN ${executions} e WHERE e.workflow = 'booking' AND e.tenant_id <> 'real'`,
    `${numbers(LOG_SIZE - 1)} INSERT INTO ${log} (execution, number, entry)
      SELECT execution, i + 1, entry FROM n, ${log} WHERE execution = (SELECT id FROM ${executions} WHERE execution_id = 'huge')`,
    `UPDATE ${executions} SET revision = ${LOG_SIZE} WHERE execution_id = 'huge'`,
  ];
}

const STORES = {
  async SQLite(mix: Record<string, number>) {
    const path = join(scratchDirectory(), 'stemflow.db');
    const multiply = () =>
      new Database(path).exec([...fill('stemflow_', mix), 'PRAGMA wal_checkpoint(TRUNCATE)'].join(';'));
    return { store: new SqliteStore(path), multiply };
  },
  async PostgreSQL(mix: Record<string, number>) {
    const url = await (await sharedPostgres()).newDatabase();
    const multiply = async () => {
      const client = new Client(url);
      await client.connect();
      for (const sql of [...fill('stemflow.', mix), 'VACUUM ANALYZE', 'CHECKPOINT']) await client.query(sql);
      await client.end();
    };
    return { store: new PostgresStore(url), multiply };
  },
};

async function populated(kind: keyof typeof STORES, mix: Record<string, number>) {
  const { store, multiply } = await STORES[kind](mix);
  const services = container.createChildContainer();
  services.register('fail', {
    useValue: () => {
      throw new Error("The payment service gave a timeout for order 0 of 'somebody'.");
    },
  });
  const engine = new Engine({ container: services, tenantId: 'real' });
  const runner = await Runner.open({ engine, store, workflows: [order, booking], retry: { attempts: 1 } });
  const named = (executionId: string) => runner.execution(order, { executionId });
  for (const name of ['open', 'shipped', 'paying']) await named(name).start({ context: newContext() });
  await named('huge').start({ context: { lines: Array.from({ length: 9000 }, () => 'x'.repeat(1000)) } });
  await named('shipped').send('ship');
  await named('paying').enqueue('pay');
  await runner.execution(booking, { executionId: 'booking' }).start({ input: newContext() });
  await runner.handleDue();
  await multiply();
  return runner;
}

/** Otherwise the console would answer from the checkpoint that it has kept. */
async function changeHuge(runner: Runner, run: number) {
  const { error } = await runner.execution(order, { executionId: 'huge' }).send(run % 2 === 0 ? 'giveBack' : 'reopen');
  if (error) throw error;
}

/** A page: who looks, and its requests, each with a test of the answer. */
type Page = [tenants: string[] | 'all', requests: Record<string, (view) => boolean>, prepare?: typeof changeHuge];

const USERS = {
  'all tenants': 'all',
  '500 tenants': ['large', ...Array.from({ length: 499 }, (_, n) => `t${n}`)],
  'a large tenant': ['large'],
} satisfies Record<string, Page[0]>;

const has = (count: number) => (view) => view.items.length === count;
const workflowPage = (filters: string, count: number, workflow = 'order') => ({
  [`workflow?workflow=${workflow}`]: (view) => view.parked > 0,
  [`diagram?workflow=${workflow}`]: (view) => view.svg.startsWith('<svg'),
  [`executions?workflow=${workflow}&${filters}`]: has(count),
});
const executionPage = (id: string) => ({
  [`execution?workflow=order&tenant=real&id=${id}`]: (view) => view.id === id,
  'diagram?workflow=order': (view) => view.svg.startsWith('<svg'),
  [`log?workflow=order&tenant=real&id=${id}`]: (view) => view.entries.length > 0,
  [`value?workflow=order&tenant=real&id=${id}&of=context&path=[]`]: (view) => view.members.length > 0,
});

function pagesOf(mix: keyof typeof MIXES, rareGroup: string): Record<string, Page> {
  const isUsual = mix === 'usual';
  const pages: Record<string, Page> = {};
  for (const [user, tenants] of Object.entries(USERS)) {
    const ofUser = {
      workflows: { workflows: (views) => views.every(({ parked }) => parked > 0) },
      'a workflow': workflowPage('', 25),
      'a workflow, an empty state': workflowPage('state=returned', 0),
      'a workflow, a state and a status that none has both of': workflowPage('state=open&status=finished', 0),
      'a workflow, running': workflowPage('status=running', isUsual ? 25 : tenants === 'all' ? 2 : 0),
      'a workflow, parked': workflowPage('status=parked', 25),
      'a workflow, an unknown id': workflowPage('id=nobody', 0),
      'a flow, finished': workflowPage('status=finished', 0, 'booking'),
      parked: { parked: (view) => view.groups.length > 0 && (view.ungrouped === 0) === isUsual },
      'a small parked group': { [`parked-group?key=${rareGroup}`]: (view) => view.items.length > 0 },
    };
    for (const [name, requests] of Object.entries(ofUser)) pages[`${name}, ${user}`] = [tenants, requests];
  }
  if (!isUsual) return pages;
  return {
    ...pages,
    'an execution': ['all', executionPage('paying')],
    'an execution with 9 MB of context and 100,000 log entries': ['all', executionPage('huge'), changeHuge],
  };
}

async function get(runner: Runner, tenants: Page[0], request: string) {
  const handler = createConsole({ runner, authorize: () => ({ user: 'bench', tenants }) });
  const response = await handler(new Request(`http://console/api/${request}`));
  if (!response.ok) throw new Error(`${request} gave ${response.status}: ${await response.text()}`);
  return response.json();
}

/** The time until all of a page's requests, sent together as a browser does, are answered. */
async function timeOf(runner: Runner, [tenants, requests, prepare]: Page) {
  const times = [];
  for (let run = 0; run < UNTIMED_RUNS + RUNS; run++) {
    await prepare?.(runner, run);
    const start = performance.now();
    await Promise.all(
      Object.entries(requests).map(async ([request, isRight]) => {
        if (!isRight(await get(runner, tenants, request))) throw new Error(`${request} gave a wrong answer.`);
      }),
    );
    times.push(performance.now() - start);
  }
  return median(times.slice(UNTIMED_RUNS));
}

export const consolePages: Suite = async () => {
  const rows: Row[] = [];
  for (const kind of ['SQLite', 'PostgreSQL'] as const) {
    for (const mix of ['usual', 'parked'] as const) {
      const runner = await populated(kind, MIXES[mix]);
      const { groups } = await get(runner, 'all', 'parked');
      const rare = groups.find(({ error }) => error.message.includes('again'));
      const stored = mix === 'usual' ? '4,000 of 100,000 parked' : 'all 100,000 parked';
      for (const [name, page] of Object.entries(pagesOf(mix, rare.key)))
        rows.push(limitRow(`${kind}, ${stored}: ${name}`, await timeOf(runner, page), PAGE_MILLISECONDS));
      await runner.close();
    }
  }
  return rows;
};
