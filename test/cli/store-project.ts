import { expect } from 'chai';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { Engine, Event, Machine, Runner, State, Workflow } from 'stemflow';
import { PostgresStore } from 'stemflow/postgres';
import { SqliteStore } from 'stemflow/sqlite';
import { sharedPostgres } from '../support/postgres-server';
import { sized } from '../support/size';
import { PATIENCE, until, within } from '../support/wait';
import { Project } from './project';
import { IMPORTS } from './samples';

type StoreKind = 'SQLite' | 'PostgreSQL';

/** On PostgreSQL each command takes about twice as long, since it loads pg and BullMQ. */
export const STORES = sized<StoreKind[]>({ quick: ['SQLite'], full: ['SQLite', 'PostgreSQL'] });

/** `work` throws the payload's `error`, if it has one. */
@Machine({ id: 'job', initial: 'open' })
export class Job extends Workflow {
  @State({ timer: { delay: '1d', to: 'closed' } }) open!: State;
  @State({ type: 'final' }) closed!: State;
  @Event({ from: 'open', to: 'open', action: 'perform' }) work!: Event;
  @Event({ from: 'open', to: 'closed' }) close!: Event;

  perform(_context, { payload }) {
    if (payload?.error) throw new Error(payload.error);
  }
}

/** The same machine for a worker, with a service. With `hold`, an event runs until there is a file `release`. */
const FILES = {
  'job.ts': `${IMPORTS}
import { inject } from 'tsyringe';
@Machine({ id: 'job', initial: 'open' })
export class Job extends Workflow {
  constructor(@inject('tool') private readonly tool: (payload: unknown) => Promise<void>) { super(); }
  @State({ timer: { delay: '1d', to: 'closed' } }) open!: State;
  @State({ type: 'final' }) closed!: State;
  @Event({ from: 'open', to: 'open', action: 'perform' }) work!: Event;
  @Event({ from: 'open', to: 'closed' }) close!: Event;
  async perform(_context, { payload }) { await this.tool(payload); }
}`,
  'setup.ts': `import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
export default (container) => void container.registerInstance('tool', async (payload) => {
  if (payload?.error && !existsSync('mended')) throw new Error(payload.error);
  if (!payload?.hold) return;
  console.log('holding');
  for (const deadline = Date.now() + ${PATIENCE}; !existsSync('release'); await sleep(10)) {
    if (Date.now() > deadline) throw new Error('The event was never released.');
  }
  console.log('released');
});
export const teardown = () => console.log('torn down');`,
};

/** A project with the drivers installed and a store of its own, which the environment names. */
export class StoreProject extends Project {
  location: string;
  runner: Runner;
  private readonly children = [];

  /** `files` replace those of `Job`, and `workflows` join it in the runner, with the tokens of `container`. */
  static async open(kind: StoreKind, { files = {}, workflows = [], container = undefined } = {}) {
    const project = new StoreProject({ ...FILES, ...files }).installCopy('.', 'libsql', 'pg', 'bullmq');
    const location = await project.newLocation(kind);
    const store = kind === 'SQLite' ? new SqliteStore(location) : new PostgresStore(location);
    const engine = new Engine({ freeze: true, tenantId: 'acme', container });
    project.location = location;
    project.runner = await Runner.open({ engine, store, workflows: [Job, ...workflows], retry: { attempts: 1 } });
    return project;
  }

  /** A place where no store has been opened. */
  async newLocation(kind: StoreKind) {
    return kind === 'SQLite' ? this.path(`${crypto.randomUUID()}.db`) : (await sharedPostgres()).newDatabase();
  }

  async started(executionId: string, context = {}) {
    const job = this.runner.execution(Job, { executionId });
    await job.start({ context });
    return job;
  }

  /** An execution that is parked at `work`, with `close` behind it. */
  async parked(executionId: string, error = 'out of order') {
    const job = await this.started(executionId);
    await job.enqueue('work', { error });
    await job.enqueue('close');
    await this.runner.handleDue();
    return job;
  }

  run(args: string | string[], env = {}) {
    const options = { ...this.options(env), encoding: 'utf8', timeout: PATIENCE } as const;
    const { status, stdout, stderr } = spawnSync(process.execPath, this.argv(args), options);
    return { status, stdout, stderr };
  }

  /** Starts a command that goes on, which `close` ends. `output` is both of its streams. */
  launch(args: string, env = {}) {
    const child = spawn(process.execPath, this.argv(args), this.options(env));
    const code = once(child, 'close').then(([code]) => code);
    const ended = () => within(code, `the end of a command that said: ${launched.output}`);
    const launched = { child, output: '', stdout: '', ended };
    this.children.push(launched);
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (launched.output += text));
    child.stdout.on('data', (text) => (launched.stdout += text));
    return launched;
  }

  /** Starts a worker, and waits until it says that it is ready. */
  async worker(args = '', env = {}, ids = 'job') {
    const worker = this.launch(`worker job.ts -s setup.ts ${args}`.trim(), env);
    const { child } = worker;
    await until(() => /^Ready.*\n/m.test(worker.output) || child.exitCode !== null, "a worker's start");
    expect(worker.output).to.include(`Ready: working on ${ids} in the `);
    return worker;
  }

  async close() {
    for (const { child } of this.children) child.kill('SIGKILL');
    await Promise.all([this.runner.close(), ...this.children.map(({ ended }) => ended())]);
  }

  private argv(args: string | string[]) {
    return [this.path('node_modules/stemflow/dist/cli/main.js'), ...(Array.isArray(args) ? args : args.split(' '))];
  }

  private options(env: object) {
    return {
      cwd: this.directory,
      env: { ...process.env, STEMFLOW_STORE: this.location, STEMFLOW_TENANT: 'acme', ...env },
    };
  }
}

/** A printed table by row and column, with `TIME` for each time. */
export const cellsOf = (table: string) =>
  table
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, 'TIME')
    .trimEnd()
    .split('\n')
    .map((line) => line.trimStart().split(/ {2,}/));
