import { expect } from 'chai';
import Libsql from 'libsql';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from 'pg';
import { ManualClock, Runner, WorkflowError } from 'stemflow';
import { PostgresStore } from 'stemflow/postgres';
import { SqliteStore } from 'stemflow/sqlite';
import { rejectionOf } from './actor-rig';
import { engineWith } from './checkpoint-rig';
import { sharedPostgres } from './postgres-server';
import { sized } from './size';

/** An empty database: how to make a store on it, and how to run SQL beside the store. */
function sqliteDatabase() {
  const directory = mkdtempSync(join(tmpdir(), 'stemflow-sqlite-'));
  const path = join(directory, 'test.db');
  let beside;
  return {
    kind: 'sqlite',
    path,
    table: (name) => `stemflow_${name}`,
    store: (options = {}) => new SqliteStore(path, { pollInterval: 10, ...options }),
    exec: async (sql) => void (beside ??= new Libsql(path)).exec(sql),
    rows: async (sql) => (beside ??= new Libsql(path)).prepare(sql).all(),
    async dispose() {
      beside?.close();
      rmSync(directory, { recursive: true, force: true });
    },
  };
}

let url;
let schemas = 0;

async function postgresDatabase() {
  url ??= await (await sharedPostgres()).newDatabase();
  const schema = `suite_${++schemas}`;
  const beside = new Client(url);
  await beside.connect();
  return {
    kind: 'postgres',
    url,
    schema,
    table: (name) => `${schema}.${name}`,
    store: () => new PostgresStore(url, { schema, sweepInterval: 200 }),
    exec: async (sql) => void (await beside.query(sql)),
    rows: async (sql) => (await beside.query(sql)).rows,
    dispose: () => beside.end(),
  };
}

/** `note` adds its payload to the context's `seen`, `go` leads from `a` to `b` through `hook`, and `end` finishes. */
export function notebook({ states = {}, events = {}, ...rest } = {}) {
  return {
    id: 'notebook',
    profile: 'fsm',
    initialState: 'a',
    states: { a: {}, b: {}, c: {}, over: { type: 'final' }, ...states },
    transitions: {
      note: { action: ['hook', 'note'] },
      go: { from: 'a', to: 'b', action: 'hook' },
      end: { to: 'over' },
      ...events,
    },
    ...rest,
  };
}

export const note = ({ seen = [] }, { payload }) => ({ seen: [...seen, payload] });

/** Gives each test of the enclosing suite a database of its own, and closes the runners that it opens. */
function useRig(newDatabase) {
  let runners;
  const rig = {
    database: undefined,
    clock: undefined,
    /** `one` is the execution `x` of `spec`. */
    async open({
      spec = notebook(),
      others = [],
      hook = () => undefined,
      code = {},
      options = {},
      retry,
      eventTimeout,
      retention,
      store,
    } = {}) {
      const engine = engineWith({ hook, note, ...code }, { clock: rig.clock, ...options });
      const runner = await Runner.open({
        engine,
        store: store ?? rig.database.store(),
        workflows: [spec, ...others],
        retry,
        eventTimeout,
        retention,
      });
      runners.push(runner);
      const named = (executionId, tenantId = 'acme') => runner.execution(spec, { executionId, tenantId });
      return { engine, runner, spec, named, one: named('x') };
    },
    async started(setup = {}) {
      const opened = await rig.open(setup);
      expect((await opened.one.start({ context: {} })).error).to.equal(undefined);
      return opened;
    },
  };
  beforeEach(async () => {
    runners = [];
    rig.clock = new ManualClock(1_000_000);
    rig.database = await newDatabase();
  });
  afterEach(async () => {
    await Promise.all(runners.map((runner) => runner.close()));
    await rig.database.dispose();
  });
  return rig;
}

export function onSqlite(title, suite) {
  describe(`${title}, on SQLite`, () => suite(useRig(sqliteDatabase)));
}

export function onPostgres(title, suite) {
  describe(`${title}, on PostgreSQL`, () => suite(useRig(postgresDatabase)));
}

/** Each test on PostgreSQL makes a schema, so `npm test` leaves that half to `npm run test:long`. */
export function onEachStore(title, suite) {
  onSqlite(title, suite);
  if (sized({ quick: false, full: true })) onPostgres(title, suite);
}

/** For the few suites that `npm test` runs on PostgreSQL too. */
export function alwaysOnEachStore(title, suite) {
  onSqlite(title, suite);
  onPostgres(title, suite);
}

/** Asserts that a promise rejects with a `WorkflowError` of this code, and gives it. */
export async function rejected(promise, code) {
  const error = await rejectionOf(promise);
  expect(error, error.stack).to.be.instanceOf(WorkflowError);
  expect(error.code, error.message).to.equal(code);
  return error;
}

export async function logOf(execution) {
  const entries = [];
  for await (const entry of execution.log()) entries.push(entry);
  return entries;
}

/** The log after the start, as `source event status`. */
export const linesOf = async (execution) =>
  (await logOf(execution)).slice(1).map(({ source, event, status }) => `${source} ${event} ${status}`);

export const seenBy = async (execution) => (await execution.get()).context.seen ?? [];

export const stateOf = async (execution) => (await execution.get()).currentState;

export const idsOf = ({ items }) => items.map(({ executionId }) => executionId);

export const upTo = (count) => Array.from({ length: count }, (_, index) => index);

export function boom() {
  throw new Error('boom');
}
